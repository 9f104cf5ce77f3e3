package ramm_test

import (
	"fmt"
	"log"
	"math"

	"github.com/riskmon/riskmon/engine/ramm"
	"github.com/riskmon/riskmon/engine/rng"
	"github.com/riskmon/riskmon/schemas"
)

// The model finds the level of stress above which it hurts growth more, and simulates the year ahead.
func Example() {
	var params ramm.Params
	if err := schemas.Defaults("ramm", &params); err != nil {
		log.Fatal(err)
	}
	data := simulatedCanada(600)
	samples, _ := ramm.Prepare(data, params.Estimation) // it does without the variables that are absent
	canada, err := ramm.Estimate(samples[ramm.CA], params.Estimation, 1)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("threshold: %.2f\n", canada.Threshold.P50)

	shocks := ramm.NewShocks(1, params.Simulation.Paths)
	outlook, err := ramm.Simulate(ramm.Model{ramm.CA: canada}, data, shocks, params.Simulation)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("simulated GDP in a year: %+.0f%% at baseline, %+.0f%% in the adverse scenario\n",
		100*(outlook.Baseline[12].CA.Output-1), 100*(outlook.Adverse[12].CA.Output-1))
	// Output:
	// threshold: 0.40
	// simulated GDP in a year: +3% at baseline, -3% in the adverse scenario
}

// simulatedCanada is an economy in which stress above 0.4 costs eight times as much growth.
func simulatedCanada(months int) ramm.Data {
	const first = 12 * 1981
	random := rng.New(1, "example").Draw(0)
	stress, gdp := []float64{0.3}, []float64{100}
	for t := range months - 1 {
		cost := 0.005
		if stress[t] > 0.4 {
			cost = 0.04
		}
		gdp = append(gdp, gdp[t]*math.Exp(0.005-cost*stress[t]+0.002*random.NormFloat64()))
		stress = append(stress, 0.3+0.8*(stress[t]-0.3)+0.05*random.NormFloat64())
	}
	data := ramm.Data{Month: first + months - 1}
	data.Series[ramm.CA] = []ramm.Series{
		{Variable: ramm.Stress, Name: "stress", First: first, Values: stress},
		{Variable: ramm.Output, Name: "gdp", First: first, Values: gdp},
	}
	return data
}
