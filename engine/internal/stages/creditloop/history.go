package creditloop

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/riskmon/riskmon/engine/book"
	"github.com/riskmon/riskmon/engine/creditloop"
	"github.com/riskmon/riskmon/engine/internal/graph"
	"github.com/riskmon/riskmon/engine/internal/stages"
	"github.com/riskmon/riskmon/engine/internal/stages/books"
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

func loopVariables(home scenario.Country) []loopVariable {
	output := func(e scenario.Economy) float64 { return e.Output }
	unemployment := func(e scenario.Economy) float64 { return e.Unemployment }
	shortRate := func(e scenario.Economy) float64 { return e.ShortRate }
	return []loopVariable{
		{"gdp_growth", stages.OutputSeries(home), output, logChange},
		{"unemployment_change", home.Series("unemployment"), unemployment, plainChange},
		{"short_rate_change", home.Series("short_rate"), shortRate, plainChange},
	}
}

// defaultSource is the series of one sector's default rate.
type defaultSource struct{ sector, id string }

// loopDefaults returns the default-rate panel. Only mortgages have a Canadian series.
func loopDefaults(home scenario.Country) []defaultSource {
	return []defaultSource{
		{book.Mortgages, stages.ArrearsSeries(home)},
		{book.Business, "us.delinquency.business"},
		{book.CommercialProperty, "us.delinquency.commercial_property"},
		{book.Consumer, "us.delinquency.consumer"},
		{book.Cards, "us.delinquency.cards"},
	}
}

func gather(s *graph.Source) {
	sample := sampleSize{graph.Params[creditloop.Params](s.Run).MaxQuarters}
	History.Set(s, books.ReadAtHome(s, "creditloop/history", sample.read))
	// Staleness depends on the day and the history does not, so they are read apart.
	books.ReadAtHome(s, "creditloop/ages", reportStale)
}

func reportStale(v *state.View, rep *graph.Report, home scenario.Country) (graph.None, error) {
	for _, id := range loopRequired(home) {
		series, err := v.Fresh(id)
		if err != nil && series.Len() > 0 {
			rep.Problem(home.String(), err)
		}
	}
	return graph.None{}, nil
}

func loopRequired(home scenario.Country) []string {
	ids := stages.CreditSeries(home)
	for _, variable := range loopVariables(home) {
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
	q := quarterly{v.Series(id), 3, stages.UnitScale(entry)}
	if entry.Frequency == schemas.Quarterly {
		q.periods = 1
	}
	return q
}

func (q quarterly) lastQuarter() int {
	return (q.Periods[q.Len()-1].Month()+3/q.periods)/3 - 1
}

func (q quarterly) mean(quarter int) (float64, bool) {
	from, to := stages.CountBefore(q.Series, 3*quarter), stages.CountBefore(q.Series, 3*quarter+3)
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

// sampleSize is the most quarters that the history holds.
type sampleSize struct{ quarters int }

// read ends every series at the last quarter that they all have.
func (s sampleSize) read(v *state.View, rep *graph.Report, home scenario.Country) (creditloop.History, error) {
	var history creditloop.History
	newest := math.MaxInt
	for _, id := range loopRequired(home) {
		series := readQuarterly(v, id)
		if series.Len() == 0 {
			return history, stages.Lacking("%s has not been fed", id)
		}
		newest = min(newest, series.lastQuarter())
	}
	// The sample waits one quarter for a default rate, and no longer.
	last := newest
	for _, source := range loopDefaults(home) {
		if series := readQuarterly(v, source.id); series.Len() > 0 && series.lastQuarter() == newest-1 {
			last = newest - 1
		}
	}
	levels := func(id string) []float64 {
		return stages.UnbrokenRun(last, s.quarters+1, readQuarterly(v, id).mean)
	}
	for _, variable := range loopVariables(home) {
		values := changes(levels(variable.id), variable.change)
		history.Macro = append(history.Macro, creditloop.Series{Name: variable.name, Values: values})
	}
	var total []float64
	for i, id := range stages.CreditSeries(home) {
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
	for _, source := range loopDefaults(home) {
		rates := levels(source.id)
		if len(rates) == 0 {
			rep.Statusf(source.sector, events.MissingInput,
				"%s has no value for the quarter from %s; the sector follows the others",
				source.id, events.MonthStart(3*last))
			continue
		}
		history.Defaults = append(history.Defaults, creditloop.Unit{Name: source.sector, Values: rates})
	}
	return history, nil
}
