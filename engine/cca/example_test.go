package cca_test

import (
	"fmt"
	"log"

	"github.com/riskmon/riskmon/engine/cca"
)

// Shares are a call on a firm's assets, so their value and volatility reveal the assets and the risk of default.
func ExampleMerton() {
	for _, shares := range []struct{ value, volatility float64 }{{80, 0.25}, {30, 0.9}} {
		firm, err := cca.Merton(cca.MertonInput{
			Equity:           shares.value,
			EquityVolatility: shares.volatility,
			Barrier:          900, // the debt
			Rate:             0.03,
			Years:            1,
		})
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("shares of %.0f: assets %.0f, chance of default %.1f%%, creditors' expected loss %.1f\n",
			shares.value, firm.Assets, 100*firm.DefaultProbability, firm.Put)
	}
	// Output:
	// shares of 80: assets 953, chance of default 0.0%, creditors' expected loss 0.0
	// shares of 30: assets 899, chance of default 23.5%, creditors' expected loss 4.5
}
