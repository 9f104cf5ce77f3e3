package hram_test

import (
	"fmt"
	"log"

	"github.com/riskmon/riskmon/engine/hram"
	"github.com/riskmon/riskmon/engine/illustrative"
	"github.com/riskmon/riskmon/engine/scenario"
	"github.com/riskmon/riskmon/schemas"
)

// Unemployment climbs from 6% to 12% in a year. Arrears follow, as savings run out.
func Example() {
	var params hram.Params
	if err := schemas.Defaults("hram", &params); err != nil {
		log.Fatal(err)
	}
	population, err := hram.Prepare(params, illustrative.Households(10_000), 1)
	if err != nil {
		log.Fatal(err)
	}
	// The households first live through today's conditions, so that some are already out of work.
	start, err := population.Settle(hram.Conditions{Unemployment: 0.06, ShortRate: 0.03})
	if err != nil {
		log.Fatal(err)
	}
	rates := scenario.Economy{Unemployment: 0.06, ShortRate: 0.03, LongRate: 0.04, Spread: 0.02}
	path := scenario.Steady(scenario.Month{US: rates, CA: rates}, 24)
	for month := range path {
		path[month].CA.Unemployment += 0.06 * min(1, float64(month)/12)
	}
	months, err := start.Run(path)
	if err != nil {
		log.Fatal(err)
	}
	for _, month := range []int{6, 12, 24} {
		fmt.Printf("month %d: illustrative mortgage arrears are %.1f times their level in a steady economy\n",
			month, start.Multiple(months, month).Mortgage)
	}
	// Output:
	// month 6: illustrative mortgage arrears are 1.2 times their level in a steady economy
	// month 12: illustrative mortgage arrears are 1.9 times their level in a steady economy
	// month 24: illustrative mortgage arrears are 2.4 times their level in a steady economy
}
