// Package feed reports how fresh each series is.
package feed

import (
	"github.com/riskmon/riskmon/engine/internal/graph"
	"github.com/riskmon/riskmon/engine/internal/metric"
	"github.com/riskmon/riskmon/engine/internal/stages"
	"github.com/riskmon/riskmon/engine/state"
	"github.com/riskmon/riskmon/events"
)

// Ages has an entry for every series that has been fed.
var Ages = graph.NewInput[[]Age]("FeedAges")

// Model reports the series that are overdue.
var Model = graph.Model{
	Name:    "feed",
	Title:   "Feeds",
	Metrics: metrics,
	Inputs:  []graph.Port{Ages},
	Gather:  func(s *graph.Source) { Ages.Set(s, readAges(s.State)) },
	Compute: func(r *graph.Run) { graph.Stage(r, "feed", agesInput{Ages.Of(r)}, reportAges) },
}

var metrics = []metric.Metric{
	metric.New("days_overdue", "Days overdue", metric.Days,
		"How far a series is past its staleness limit, by the run's clock."),
	metric.New("series", "Series fed", metric.Count, "Series that have ever had a value."),
	metric.New("stale_series", "Stale series", metric.Count, "Series that are past their staleness limit."),
}

// Age is how long ago a series' newest period began, by the run's clock and
// not by its market day: when every feed stops, the market day stops too.
type Age struct {
	Series string `json:"series"`
	Days   int    `json:"days"`
	Limit  int    `json:"limit"`
}

func readAges(fold *state.State) graph.Part[[]Age] {
	today := events.DateOf(fold.AsOf())
	v := fold.View(today)
	var ages []Age
	for _, entry := range fold.Catalogue().All() {
		series := v.Series(entry.ID)
		if entry.Fund != "" {
			series = v.NAVs(entry.Fund)
		}
		if n := series.Len(); n > 0 {
			ages = append(ages, Age{entry.ID, int(today - series.Periods[n-1]), entry.StaleDays})
		}
	}
	return graph.NewPart(ages, v.Provenance())
}

type agesInput struct{ Ages graph.Part[[]Age] }

func reportAges(in agesInput, rep *graph.Report) (graph.None, error) {
	stale := 0
	for _, age := range in.Ages.Value {
		rep.Rows(stages.Observed, age.Series).Add("days_overdue", float64(max(age.Days-age.Limit, 0)))
		if age.Days > age.Limit {
			stale++
		}
	}
	rows := rep.Rows(stages.Observed, events.System)
	rows.Add("series", float64(len(in.Ages.Value)))
	rows.Add("stale_series", float64(stale))
	return graph.None{}, nil
}
