package hram

import (
	"gonum.org/v1/gonum/stat"

	"github.com/riskmon/riskmon/engine/hram"
	"github.com/riskmon/riskmon/engine/internal/graph"
	"github.com/riskmon/riskmon/engine/internal/stages"
	"github.com/riskmon/riskmon/engine/scenario"
	"github.com/riskmon/riskmon/engine/state"
)

// arrearsMemory is the months of the labour market that today's published arrears are taken to reflect.
const arrearsMemory = 12

// readConditions takes monthly series only, so that the population is run in a few times a month.
// The labour market is the past year's. Run in at today's, the population would take a recent
// jump in unemployment for normal, and the arrears that it has yet to cause would never appear.
func readConditions(v *state.View, rep *graph.Report, home scenario.Country) (hram.Conditions, error) {
	mean := func(name string, months int) float64 {
		series, err := v.Fresh(home.Series(name))
		if err != nil {
			rep.Problem("", err)
		}
		if series.Len() == 0 {
			return 0
		}
		return stat.Mean(series.Values[max(0, series.Len()-months):], nil)
	}
	c := hram.Conditions{
		Home:         home,
		Unemployment: mean("unemployment", arrearsMemory) * stages.Percent,
		ShortRate:    mean("short_rate", 1) * stages.Percent,
		SpellWeeks:   mean("unemployment_weeks", arrearsMemory),
		PostedRate:   mean("mortgage_rate", 1) * stages.Percent,
	}
	if c.Unemployment == 0 {
		return c, stages.Lacking("%s has not been fed", home.Series("unemployment"))
	}
	return c, nil
}

// readArrears returns the whole history of mortgage arrears at intervals of three months, ending with the newest.
func readArrears(v *state.View, _ *graph.Report, home scenario.Country) ([]float64, error) {
	series, err := v.Fresh(stages.ArrearsSeries(home))
	if err != nil {
		return nil, err
	}
	var arrears []float64
	newest := series.Periods[series.Len()-1].Month()
	quarters := (newest - series.Periods[0].Month()) / 3
	for month := newest - 3*quarters; month <= newest; month += 3 {
		if i := series.IndexAt(stages.MonthEnd(month)); i >= 0 {
			arrears = append(arrears, series.Values[i]*stages.Percent)
		}
	}
	return arrears, nil
}
