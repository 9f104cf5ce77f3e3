package mfraf_test

import (
	"fmt"
	"log"

	"github.com/riskmon/riskmon/engine/illustrative"
	"github.com/riskmon/riskmon/engine/mfraf"
	"github.com/riskmon/riskmon/engine/scenario"
	"github.com/riskmon/riskmon/schemas"
)

// The same banks in a calm market and in a crisis. The second rounds appear only in the crisis.
func Example() {
	var params mfraf.Params
	if err := schemas.Defaults("mfraf", &params); err != nil {
		log.Fatal(err)
	}
	system, err := mfraf.NewSystem(params, 1, illustrative.Banks(2007), illustrative.Exposures(2007))
	if err != nil {
		log.Fatal(err)
	}
	// Hybrid mode draws credit losses from the default rates in the book. The draws serve any market.
	outlook := system.Hybrid()

	calm := scenario.Market{Conditions: scenario.Conditions{VIX: 12, BillRate: 0.03}}
	crisis := scenario.Market{
		Shock:      scenario.Shock{Spreads: scenario.ByRating{0.02, 0.02, 0.03, 0.04, 0.08, 0.1, 0.15}, Equity: -0.5},
		Conditions: scenario.Conditions{VIX: 70, BillRate: 0.03, FundingSpread: 0.03},
	}
	for _, market := range []scenario.Market{calm, crisis} {
		result, err := outlook.Run(mfraf.Input{Market: market})
		if err != nil {
			log.Fatal(err)
		}
		banks := result.System
		fmt.Printf("VIX %.0f: illustrative CET1 %.1f%% today, %.1f%% at the low; second rounds cost %.1f bn\n",
			market.Conditions.VIX, 100*banks.Start, 100*banks.Low, banks.SecondRoundLoss)
	}
	// Output:
	// VIX 12: illustrative CET1 8.1% today, 8.1% at the low; second rounds cost 0.0 bn
	// VIX 70: illustrative CET1 8.1% today, 6.8% at the low; second rounds cost 3.6 bn
}
