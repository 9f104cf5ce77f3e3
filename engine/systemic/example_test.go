package systemic_test

import (
	"fmt"

	"github.com/riskmon/riskmon/engine/systemic"
)

// A firm with a beta of 1.5 loses over half of its value when the market falls by 40%.
func ExampleParams_SRISK() {
	p := systemic.Params{CapitalRatio: 0.08, MarketFall: 0.4}
	lrmes := p.LRMES(1.5)
	srisk := p.SRISK(systemic.Balance{MarketValue: 40, Liabilities: 600}, lrmes)
	fmt.Printf("LRMES %.1f%%, SRISK %.1f\n", 100*lrmes, srisk)
	// Output: LRMES 53.5%, SRISK 30.9
}

// The median line ignores an outlier.
func ExampleFitQuantile() {
	y := []float64{3, 5, 70, 9, 11}
	x := [][]float64{{1, 1, 1, 1, 1}, {1, 2, 3, 4, 5}}
	line, status := systemic.FitQuantile(y, x, 0.5, nil)
	fmt.Printf("y = %.2f + %.2f·x, %s\n", line[0], line[1], status)
	// Output: y = 1.00 + 2.00·x, converged
}
