package tdsa_test

import (
	"fmt"
	"log"
	"slices"

	"github.com/riskmon/riskmon/engine/book"
	"github.com/riskmon/riskmon/engine/illustrative"
	"github.com/riskmon/riskmon/engine/scenario"
	"github.com/riskmon/riskmon/engine/tdsa"
	"github.com/riskmon/riskmon/schemas"
)

// Business defaults run at eight times their long-run mean for two years, and one bank's capital follows.
func ExampleProject() {
	var params tdsa.Params
	if err := schemas.Defaults("tdsa", &params); err != nil {
		log.Fatal(err)
	}
	rates := scenario.Economy{Unemployment: 0.06, ShortRate: 0.03, LongRate: 0.04, Spread: 0.02}
	path := scenario.Steady(scenario.Month{US: rates, CA: rates}, 24)
	business := tdsa.Cycle{
		Sector: book.Business,
		Past:   slices.Repeat([]float64{0.002}, 40), // default rates by quarter
		Ahead:  slices.Repeat([]float64{0.016}, 8),
	}
	projections, err := tdsa.Project(params, illustrative.Banks(2018)[:1], path, []tdsa.Cycle{business})
	if err != nil {
		log.Fatal(err)
	}
	for year := range 3 {
		q := projections[0].Quarters[4*year]
		fmt.Printf("year %d: illustrative CET1 ratio %.1f%%\n", year, 100*q.CET1/q.RWA)
	}
	// Output:
	// year 0: illustrative CET1 ratio 11.5%
	// year 1: illustrative CET1 ratio 10.2%
	// year 2: illustrative CET1 ratio 10.1%
}

// Basel's formula for a corporate loan with a default rate of 1%, a loss of 45% and 2.5 years to run.
func ExampleRiskWeight() {
	fmt.Printf("%.2f%%\n", 100*tdsa.RiskWeight(tdsa.Corporate, 0.01, 0.45, 2.5))
	// Output: 92.32%
}
