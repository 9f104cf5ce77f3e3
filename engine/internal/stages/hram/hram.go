// Package hram takes the households through a scenario, and gives the banks their arrears.
package hram

import (
	"cmp"
	"slices"

	"github.com/riskmon/riskmon/engine/book"
	"github.com/riskmon/riskmon/engine/cdm"
	"github.com/riskmon/riskmon/engine/hram"
	"github.com/riskmon/riskmon/engine/internal/graph"
	"github.com/riskmon/riskmon/engine/internal/stages"
	"github.com/riskmon/riskmon/engine/internal/stages/books"
	"github.com/riskmon/riskmon/engine/internal/stages/standing"
	"github.com/riskmon/riskmon/engine/scenario"
	"github.com/riskmon/riskmon/engine/tdsa"
	"github.com/riskmon/riskmon/events"
)

var (
	// Conditions is the labour market and interest rates in which the population is run in.
	Conditions = graph.NewInput[hram.Conditions]("HouseholdConditions")
	// Arrears is the published mortgage arrears rate, by quarter.
	Arrears = graph.NewInput[[]float64]("Arrears")
)

// Model is the household model.
var Model = graph.Model{
	Name:    "hram",
	Title:   "Household Risk Assessment Model (HRAM)",
	Metrics: metrics(),
	Inputs:  []graph.Port{Conditions, Arrears},
	Gather: func(s *graph.Source) {
		Conditions.Set(s, books.ReadAtHome(s, "hram/conditions", readConditions))
		Arrears.Set(s, books.ReadAtHome(s, "hram/arrears", readArrears))
	},
	Compute: func(r *graph.Run) {
		for _, s := range standing.Scenarios(r) {
			Cycles(r, s)
		}
	},
}

// Cycles returns the default rates of mortgages and consumer debt along a scenario's path.
func Cycles(r *graph.Run, s stages.Scenario) graph.Part[[]tdsa.Cycle] {
	households := populationInput{books.Households.Of(r), *graph.Params[hram.Params](r), stages.Seed(r)}
	population := graph.Stage(r, "hram/population", households, preparePopulation)
	start := graph.Stage(r, "hram/start", settleInput{population, Conditions.Of(r)}, settlePopulation)
	in := stressInput{start, graph.Maybe(Arrears.Of(r)), s.Path, s.Name}
	return graph.Stage(r, "hram/"+s.Name, in, stressHouseholds)
}

type populationInput struct {
	Households graph.Part[[]book.Household]
	Params     hram.Params
	Seed       uint64
}

func preparePopulation(in populationInput, _ *graph.Report) (*hram.Population, error) {
	return hram.Prepare(in.Params, in.Households.Value, in.Seed)
}

type settleInput struct {
	Population graph.Part[*hram.Population]
	Conditions graph.Part[hram.Conditions]
}

func settlePopulation(in settleInput, _ *graph.Report) (*hram.Start, error) {
	return in.Population.Value.Settle(in.Conditions.Value)
}

type stressInput struct {
	Start    graph.Part[*hram.Start]
	Arrears  graph.Optional[[]float64]
	Path     graph.Part[scenario.Path]
	Scenario string
}

// stressHouseholds scales today's published arrears by the model's multiples. Consumer debt has
// no published history, so it takes its place in the cycle from mortgages.
func stressHouseholds(in stressInput, rep *graph.Report) ([]tdsa.Cycle, error) {
	start := in.Start.Value
	months, err := start.Run(in.Path.Value)
	if err != nil {
		return nil, err
	}
	mortgages, consumer := quarterlyMultiples(start, months)
	history := slices.Repeat([]float64{cmp.Or(start.Normal.Mortgage, start.Normal.Consumer)}, 2)
	if len(in.Arrears.Value) >= 2 {
		history = in.Arrears.Value
	}
	today := history[len(history)-1]

	rows := rep.Rows(in.Scenario, events.System)
	reportHouseholds(rows, months)
	var cycles []tdsa.Cycle
	add := func(sector, key string, multiples []float64, normal, level float64) {
		if normal == 0 {
			rep.Statusf(sector, events.OutOfRange, "no household of the book is in arrears on %s in normal times, "+
				"so there is no benchmark; feed more households", sector)
			return
		}
		ratios := make([]float64, len(multiples))
		for q, multiple := range multiples {
			ratios[q] = min(1, today*multiple)
			if q%2 == 0 {
				rows.At(key, 3*q, min(1, level*multiple))
			}
		}
		rows.Add(key+"_peak", min(1, level*slices.Max(multiples)))
		cycle := tdsa.Cycle{Sector: sector, Past: cdm.DefaultRates(history), Ahead: cdm.DefaultRates(ratios)}
		cycles = append(cycles, cycle)
	}
	add(book.Mortgages, "mortgage_arrears", mortgages, start.Normal.Mortgage, today)
	add(book.Consumer, "consumer_arrears", consumer, start.Normal.Consumer, start.Normal.Consumer)
	rows.Add("mortgage_arrears_unanchored", start.Normal.Mortgage)
	return cycles, nil
}

// quarterlyMultiples takes the mean of each quarter's months, which has less sampling noise than its last.
func quarterlyMultiples(start *hram.Start, months []hram.Month) (mortgages, consumer []float64) {
	mortgages, consumer = []float64{1}, []float64{1}
	for h := 3; h < len(months); h += 3 {
		a, b, c := start.Multiple(months, h-2), start.Multiple(months, h-1), start.Multiple(months, h)
		mortgages = append(mortgages, (a.Mortgage+b.Mortgage+c.Mortgage)/3)
		consumer = append(consumer, (a.Consumer+b.Consumer+c.Consumer)/3)
	}
	return mortgages, consumer
}

func reportHouseholds(rows graph.Rows, months []hram.Month) {
	sales := 0.0
	for h, month := range months {
		if h > 0 {
			sales += month.ForcedSales
		}
		if h%12 == 0 {
			rows.At("high_debt_service_share", h, month.HighService)
			rows.At("high_debt_share", h, month.HighDebt)
		}
	}
	rows.Add("forced_sales", sales)
}
