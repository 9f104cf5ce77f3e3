package firesale_test

import (
	"fmt"

	"github.com/riskmon/riskmon/engine/firesale"
)

// One bank must raise cash. The other sells nothing, but holds the same bonds and loses too.
func Example() {
	var curves [firesale.Classes]firesale.Curve
	for class := range curves {
		curves[class] = firesale.Curve{Impact: 0.2, MaxFall: 0.5} // selling everything would cost 20%
	}
	holdings := []firesale.Holdings{{100}, {100}}
	market := firesale.NewMarket(curves, holdings, 0.05)

	market.Raise([]float64{40, 0})
	for bank := range holdings {
		fmt.Printf("bank %d raised %.0f and lost %.1f\n", bank, market.Raised(bank), market.Loss(bank))
	}
	// Output:
	// bank 0 raised 40 and lost 3.4
	// bank 1 raised 0 and lost 4.1
}
