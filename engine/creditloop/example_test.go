package creditloop_test

import (
	"fmt"
	"log"
	"math"
	"slices"

	"github.com/riskmon/riskmon/engine/book"
	"github.com/riskmon/riskmon/engine/creditloop"
	"github.com/riskmon/riskmon/engine/illustrative"
	"github.com/riskmon/riskmon/engine/rng"
	"github.com/riskmon/riskmon/schemas"
)

// A recession costs banks capital. With the loop closed they lend less, which deepens it.
func Example() {
	var params creditloop.Params
	if err := schemas.Defaults("creditloop", &params); err != nil {
		log.Fatal(err)
	}
	blocks, _, err := params.Estimate(simulatedHistory(params.MaxQuarters))
	if err != nil {
		log.Fatal(err)
	}
	growth := slices.Concat(slices.Repeat([]float64{-0.015}, 6), make([]float64, 6))
	recession := []creditloop.Series{{Name: "gdp", Values: growth}}
	projection, err := params.Project(blocks, illustrative.Banks(2018), recession)
	if err != nil {
		log.Fatal(err)
	}
	open, closed := projection.Open[12], projection.Closed[12]
	fmt.Printf("illustrative GDP after three years: %.1f%% with the loop open, %.1f%% closed\n",
		100*(open.GDP-1), 100*(closed.GDP-1))
	// Output:
	// illustrative GDP after three years: -8.6% with the loop open, -13.2% closed
}

// simulatedHistory is an economy in which credit and GDP lift each other, and low growth brings defaults.
func simulatedHistory(quarters int) creditloop.History {
	random := rng.New(1, "example").Draw(0)
	var growth, credit, defaults []float64
	gdp, lending, logOdds := 0.005, 0.01, -4.0
	for range quarters {
		gdpNext := 0.001 + 0.4*gdp + 0.2*lending + 0.004*random.NormFloat64()
		lending = 0.003 + 0.5*lending + 0.4*gdp + 0.004*random.NormFloat64()
		gdp = gdpNext
		logOdds = -0.3 + 0.9*logOdds - 15*gdp + 0.02*random.NormFloat64()
		growth = append(growth, gdp)
		credit = append(credit, lending)
		defaults = append(defaults, 1/(1+math.Exp(-logOdds)))
	}
	return creditloop.History{
		Macro:    []creditloop.Series{{Name: "gdp", Values: growth}},
		Credit:   credit,
		Defaults: []creditloop.Unit{{Name: book.Business, Values: defaults}},
		Lending:  []creditloop.Unit{{Name: "all", Values: credit}},
	}
}
