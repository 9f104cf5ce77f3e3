package ceto_test

import (
	"fmt"
	"log"

	"github.com/riskmon/riskmon/engine/book"
	"github.com/riskmon/riskmon/engine/ceto"
	"github.com/riskmon/riskmon/engine/scenario"
	"github.com/riskmon/riskmon/schemas"
)

// Rates rise, the fund loses, investors leave, and dealers charge a premium for the bonds that it sells.
func Example() {
	var params ceto.Params
	if err := schemas.Defaults("ceto", &params); err != nil {
		log.Fatal(err)
	}
	fund := book.Fund{
		ID:          "example",
		Style:       book.Active,
		Assets:      200, // CAD billions
		Allocation:  book.Allocation{Cash: 0.02, Government: 0.38, Corporate: 0.6},
		Ratings:     scenario.ByRating{0, 0.2, 0.4, 0.4},
		Duration:    7,
		KeyRates:    scenario.ByKeyRate{0.1, 0.3, 0.4, 0.2},
		Sensitivity: 1, // a loss of 1% brings redemptions of 1%
	}
	demand, err := ceto.Redemptions(ceto.DemandInput{
		Funds:  []book.Fund{fund},
		Shock:  scenario.Shock{Rates: scenario.Parallel(0.01)},
		Policy: ceto.Policy{Selling: ceto.Vertical}, // every asset in proportion
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("loss %.1f, outflows %.1f, corporate bonds sold %.1f\n",
		demand.NAVLoss, demand.Outflows, demand.Sales.Corporate)

	for _, vix := range []float64{15, 60} {
		today := scenario.Conditions{VIX: vix, BillRate: 0.02, RepoSpread: 0.001}
		dealers, err := params.Market(2018, scenario.Market{Conditions: today})
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("premium with VIX at %.0f: %.0f bp\n", vix, dealers.Absorb(demand.Sales.Corporate).PremiumBps)
	}
	// Output:
	// loss 13.7, outflows 13.7, corporate bonds sold 8.2
	// premium with VIX at 15: 13 bp
	// premium with VIX at 60: 19 bp
}
