package chain

import (
	"cmp"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/riskmon/riskmon/engine/book"
	"github.com/riskmon/riskmon/engine/cdm"
	"github.com/riskmon/riskmon/engine/hram"
	"github.com/riskmon/riskmon/engine/scenario"
	"github.com/riskmon/riskmon/engine/state"
	"github.com/riskmon/riskmon/engine/tdsa"
	"github.com/riskmon/riskmon/events"
)

// arrearsMemory is the months of the labour market that today's published arrears are taken to reflect.
const arrearsMemory = 12

// readHouseholdConditions takes monthly series only, so that the population is run in a few times a month.
// The labour market is the past year's. Run in at today's, the population would take a recent
// jump in unemployment for normal, and the arrears that it has yet to cause would never appear.
func readHouseholdConditions(v *state.View, rep *report) (hram.Conditions, error) {
	mean := func(id string, months int) float64 {
		series, err := v.Fresh(id)
		if err != nil {
			rep.problem("", err)
		}
		if series.Len() == 0 {
			return 0
		}
		return stat.Mean(series.Values[max(0, series.Len()-months):], nil)
	}
	c := hram.Conditions{
		Unemployment: mean("ca.unemployment", arrearsMemory) * percent, ShortRate: mean("ca.short_rate", 1) * percent,
		SpellWeeks: mean("ca.unemployment_weeks", arrearsMemory), PostedRate: mean("ca.mortgage_rate", 1) * percent,
	}
	if c.Unemployment == 0 {
		return c, &state.Unusable{Code: events.MissingInput, Message: "ca.unemployment has not been fed"}
	}
	return c, nil
}

// readArrears returns up to ten years of mortgage arrears at intervals of three months, ending with the newest.
func readArrears(v *state.View, _ *report) ([]float64, error) {
	series, err := v.Fresh("ca.mortgage_arrears")
	if err != nil {
		return nil, err
	}
	var arrears []float64
	newest := series.Periods[series.Len()-1].Month()
	for month := newest - 120; month <= newest; month += 3 {
		if i := series.IndexAt(events.MonthStart(month+1) - 1); i >= 0 {
			arrears = append(arrears, series.Values[i]*percent)
		}
	}
	return arrears, nil
}

func hramStages(r *run, in Inputs, name string, path Part[scenario.Path]) Part[[]tdsa.Cycle] {
	c := &in.Calibration.Value
	population := stage(r, "hram/population", populationInput{in.Households, c.HRAM, c.Run.Seed}, preparePopulation)
	start := stage(r, "hram/start", settleInput{population, in.HouseholdConditions}, settlePopulation)
	return stage(r, "hram/"+name, householdInput{start, Optional[[]float64]{in.Arrears}, path, name}, stressHouseholds)
}

type populationInput struct {
	Households Part[[]book.Household]
	Params     hram.Params
	Seed       uint64
}

func preparePopulation(in populationInput, _ *report) (*hram.Population, error) {
	return hram.Prepare(in.Params, in.Households.Value, in.Seed)
}

type settleInput struct {
	Population Part[*hram.Population]
	Conditions Part[hram.Conditions]
}

func settlePopulation(in settleInput, _ *report) (*hram.Start, error) {
	return in.Population.Value.Settle(in.Conditions.Value)
}

type householdInput struct {
	Start    Part[*hram.Start]
	Arrears  Optional[[]float64]
	Path     Part[scenario.Path]
	Scenario string
}

// stressHouseholds scales today's published arrears by the model's multiples. Consumer debt has
// no published history, so it takes its place in the cycle from mortgages.
func stressHouseholds(in householdInput, rep *report) ([]tdsa.Cycle, error) {
	start := in.Start.Value
	months, err := start.Run(in.Path.Value)
	if err != nil {
		return nil, err
	}
	mortgages, consumer := []float64{1}, []float64{1}
	for h := 3; h < len(months); h += 3 {
		// The mean of the quarter's months has less sampling noise than its last.
		a, b, c := start.Multiple(months, h-2), start.Multiple(months, h-1), start.Multiple(months, h)
		mortgages = append(mortgages, (a.Mortgage+b.Mortgage+c.Mortgage)/3)
		consumer = append(consumer, (a.Consumer+b.Consumer+c.Consumer)/3)
	}
	history := slices.Repeat([]float64{cmp.Or(start.Normal.Mortgage, start.Normal.Consumer)}, 2)
	if len(in.Arrears.Value) >= 2 {
		history = in.Arrears.Value
	}
	today := history[len(history)-1]

	rows := rep.rows(in.Scenario, events.System)
	reportHouseholds(rows, months)
	var cycles []tdsa.Cycle
	add := func(sector, metric string, multiples []float64, normal, level float64) {
		if normal == 0 {
			rep.status(sector, events.OutOfRange, "no household of the book is in arrears on "+sector+" in normal times, so there is no benchmark; feed more households")
			return
		}
		ratios := make([]float64, len(multiples))
		for q, multiple := range multiples {
			if ratios[q] = min(1, today*multiple); q%2 == 0 {
				rows.at(metric, 3*q, min(1, level*multiple))
			}
		}
		rows.add(metric+"_peak", min(1, level*slices.Max(multiples)))
		cycles = append(cycles, tdsa.Cycle{Sector: sector, Past: cdm.DefaultRates(history), Ahead: cdm.DefaultRates(ratios)})
	}
	add(book.Mortgages, "mortgage_arrears", mortgages, start.Normal.Mortgage, today)
	add(book.Consumer, "consumer_arrears", consumer, start.Normal.Consumer, start.Normal.Consumer)
	rows.add("mortgage_arrears_unanchored", start.Normal.Mortgage)
	return cycles, nil
}

func reportHouseholds(rows rowWriter, months []hram.Month) {
	sales := 0.0
	for h, month := range months {
		if h > 0 {
			sales += month.ForcedSales
		}
		if h%12 == 0 {
			rows.at("high_debt_service_share", h, month.HighService)
			rows.at("high_debt_share", h, month.HighDebt)
		}
	}
	rows.add("forced_sales", sales)
}
