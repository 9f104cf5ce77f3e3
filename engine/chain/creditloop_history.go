package chain

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/riskmon/riskmon/engine/book"
	"github.com/riskmon/riskmon/engine/creditloop"
	"github.com/riskmon/riskmon/engine/scenario"
	"github.com/riskmon/riskmon/engine/state"
	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/schemas"
)

// loopVariable is one variable of the macro block, as a series and as part of a scenario.
type loopVariable struct {
	name, id string
	level    func(scenario.Economy) float64
	change   func(before, now float64) float64
}

func logChange(before, now float64) float64   { return math.Log(now / before) }
func plainChange(before, now float64) float64 { return now - before }

var loopVariables = []loopVariable{
	{"gdp_growth", "ca.gdp", func(e scenario.Economy) float64 { return e.Output }, logChange},
	{"unemployment_change", "ca.unemployment", func(e scenario.Economy) float64 { return e.Unemployment }, plainChange},
	{"short_rate_change", "ca.short_rate", func(e scenario.Economy) float64 { return e.ShortRate }, plainChange},
}

// loopDefaults is the default-rate panel. Only mortgages have a Canadian series.
var loopDefaults = []struct{ sector, id string }{
	{book.Mortgages, "ca.mortgage_arrears"},
	{book.Business, "us.delinquency.business"},
	{book.CommercialProperty, "us.delinquency.commercial_property"},
	{book.Consumer, "us.delinquency.consumer"},
	{book.Cards, "us.delinquency.cards"},
}

func (f *Front) gatherCreditLoop(r *run, in *Inputs) {
	in.LoopHistory = gather(f, r, "creditloop/history", f.readCreditHistory)
	// Staleness depends on the day and the history does not, so they are read apart.
	gather(f, r, "creditloop/ages", func(v *state.View, rep *report) (struct{}, error) {
		for _, id := range loopRequired() {
			if series, err := v.Fresh(id); err != nil && series.Len() > 0 {
				rep.problem(CA, err)
			}
		}
		return struct{}{}, nil
	})
}

func loopRequired() []string {
	ids := slices.Clone(canadianCredit)
	for _, variable := range loopVariables {
		ids = append(ids, variable.id)
	}
	return ids
}

// quarterly is a monthly or quarterly series, read by whole quarters numbered as month/3.
type quarterly struct {
	state.Series
	periods int
	scale   float64
}

func readQuarterly(v *state.View, id string) quarterly {
	entry, _ := v.Catalogue().Lookup(id)
	q := quarterly{v.Series(id), 3, unitScale(entry)}
	if entry.Frequency == schemas.Quarterly {
		q.periods = 1
	}
	return q
}

func (q quarterly) lastQuarter() int {
	return (q.Periods[q.Len()-1].Month()+3/q.periods)/3 - 1
}

func (q quarterly) mean(quarter int) (float64, bool) {
	from, to := q.IndexAt(monthEnd(3*quarter-1))+1, q.IndexAt(monthEnd(3*quarter+2))+1
	if to-from < q.periods {
		return 0, false
	}
	return q.scale * stat.Mean(q.Values[from:to], nil), true
}

func changes(levels []float64, change func(before, now float64) float64) []float64 {
	var out []float64
	for t := 1; t < len(levels); t++ {
		out = append(out, change(levels[t-1], levels[t]))
	}
	return out
}

// readCreditHistory ends every series at the last quarter that they all have.
func (f *Front) readCreditHistory(v *state.View, rep *report) (creditloop.History, error) {
	var history creditloop.History
	newest := math.MaxInt
	for _, id := range loopRequired() {
		series := readQuarterly(v, id)
		if series.Len() == 0 {
			return history, &state.Unusable{Code: events.MissingInput, Message: id + " has not been fed"}
		}
		newest = min(newest, series.lastQuarter())
	}
	// The sample waits one quarter for a default rate, and no longer.
	last := newest
	for _, source := range loopDefaults {
		if series := readQuarterly(v, source.id); series.Len() > 0 && series.lastQuarter() == newest-1 {
			last = newest - 1
		}
	}
	levels := func(id string) []float64 {
		return unbrokenRun(last, f.params.CreditLoop.MaxQuarters+1, readQuarterly(v, id).mean)
	}
	for _, variable := range loopVariables {
		history.Macro = append(history.Macro, creditloop.Series{Name: variable.name, Values: changes(levels(variable.id), variable.change)})
	}
	var total []float64
	for i, id := range canadianCredit {
		stock := levels(id)
		history.Lending = append(history.Lending, creditloop.Unit{Name: id, Values: changes(stock, logChange)})
		if i > 0 {
			n := min(len(total), len(stock))
			stock = stock[len(stock)-n:]
			floats.Add(stock, total[len(total)-n:])
		}
		total = stock
	}
	history.Credit = changes(total, logChange)
	for _, source := range loopDefaults {
		rates := levels(source.id)
		if len(rates) == 0 {
			rep.status(source.sector, events.MissingInput, fmt.Sprintf("%s has no value for the quarter from %s; the sector follows the others", source.id, events.MonthStart(3*last)))
			continue
		}
		history.Defaults = append(history.Defaults, creditloop.Unit{Name: source.sector, Values: rates})
	}
	return history, nil
}
