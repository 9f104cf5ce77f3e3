package cdm_test

import (
	"fmt"
	"log"
	"math"

	"github.com/riskmon/riskmon/engine/cdm"
	"github.com/riskmon/riskmon/engine/rng"
	"github.com/riskmon/riskmon/engine/scenario"
	"github.com/riskmon/riskmon/schemas"
)

// The model learns how bad loans follow unemployment, and then meets a recession.
func Example() {
	var params cdm.Params
	if err := schemas.Defaults("cdm", &params); err != nil {
		log.Fatal(err)
	}
	params.Sectors = []cdm.Sector{{
		Name:    "business",
		Ratio:   "bad_share",
		Loans:   "loans",
		Drivers: []cdm.Driver{"us.unemployment"},
		Trend:   true,
	}}
	const firstQuarter, quarters = 4 * 1990, 120
	history := simulatedHistory(firstQuarter, quarters)
	model, err := cdm.Estimate(params, history, 1)
	if err != nil {
		log.Fatal(err)
	}
	rates := scenario.Economy{Unemployment: 0.06, ShortRate: 0.03, LongRate: 0.04, Spread: 0.02}
	path := scenario.Steady(scenario.Month{US: rates, CA: rates}, 36)
	for month := range path {
		path[month].US.Unemployment += 0.04 * min(1, float64(month)/12)
	}
	forecast, err := model.Project(cdm.Today{Month: 3 * (firstQuarter + quarters)}, path)
	if err != nil {
		log.Fatal(err)
	}
	ratio := forecast.Sector("business").Ratio
	fmt.Printf("simulated bad loans: %.1f%% today, %.1f%% in three years\n", 100*ratio[0], 100*ratio[12])
	// Output:
	// simulated bad loans: 1.6% today, 3.7% in three years
}

// simulatedHistory has bad loans of 2% at 6% unemployment, and a fifth more for each further point.
func simulatedHistory(first, quarters int) cdm.Data {
	random := rng.New(1, "example").Draw(0)
	unemployment := cdm.Series{Name: "us.unemployment", First: first}
	share := cdm.Series{Name: "bad_share", First: first}
	loans := cdm.Series{Name: "loans", First: first}
	logShare := math.Log(0.02)
	for quarter := range quarters {
		gap := 0.025*math.Sin(float64(quarter-quarters)/6) + 0.001*random.NormFloat64()
		logShare += 0.4*(math.Log(0.02)+20*gap-logShare) + 0.02*random.NormFloat64()
		unemployment.Values = append(unemployment.Values, 0.06+gap)
		share.Values = append(share.Values, math.Exp(logShare))
		loans.Values = append(loans.Values, 100*math.Exp(0.01*float64(quarter)+0.005*random.NormFloat64()))
	}
	return cdm.Data{unemployment, share, loans}
}
