// Package screen reports the values that the fold doubts, and the filings that change nothing.
package screen

import (
	"slices"
	"time"

	"github.com/riskmon/riskmon/engine/internal/graph"
	"github.com/riskmon/riskmon/engine/internal/metric"
	"github.com/riskmon/riskmon/engine/internal/stages"
	"github.com/riskmon/riskmon/engine/state"
	"github.com/riskmon/riskmon/events"
)

// Every figure is a judgement.
const (
	// A doubt is reported for about as long as it bears on results: a value
	// that is left out for the shock window, and a step for the index's drawdowns.
	valueDays, stepDays = 100, 730
	outrankedFor        = 7 * 24 * time.Hour
	// mostFunds is the largest number of funds that each get a row while nothing is wrong with them.
	mostFunds = 100
)

var findingsInput = graph.NewInput[findings]("Screened")

// Model names the series that have suspect or frozen values.
var Model = graph.Model{
	Name:    "screen",
	Title:   "Suspect and frozen values",
	Metrics: metrics,
	Inputs:  []graph.Port{findingsInput},
	Gather:  func(s *graph.Source) { findingsInput.Set(s, read(s.State, s.Day)) },
	Compute: func(r *graph.Run) { graph.Stage(r, "screen", input{findingsInput.Of(r)}, report) },
}

var metrics = []metric.Metric{
	metric.New("open_doubts", "Suspect or frozen stretches", metric.Count,
		"Stretches of a series that are suspect or frozen, and that no later value or user has settled."),
	metric.New("doubted_series", "Series in doubt", metric.Count, "Series and NAVs that have such a stretch."),
}

type findings struct {
	// Entities get a row, so that an alert resolves as soon as its doubt is gone.
	Entities  []string          `json:"entities"`
	Doubts    []state.Doubt     `json:"doubts"`
	Outranked []state.Outranked `json:"outranked"`
}

func read(fold *state.State, day events.Date) graph.Part[findings] {
	f := findings{Outranked: fold.Outranked(fold.AsOf().Add(-outrankedFor))}
	v, listed := fold.View(day), map[string]bool{}
	for _, entry := range fold.Catalogue().All() {
		listed[entry.Fund] = true
		if v.Series(entry.ID).Len()+v.NAVs(entry.Fund).Len() > 0 {
			f.Entities = append(f.Entities, entry.ID)
		}
	}
	funds := slices.DeleteFunc(v.FundsWithNAVs(), func(id string) bool { return listed[id] })
	if len(funds) <= mostFunds {
		for _, id := range funds {
			v.NAVs(id)
			f.Entities = append(f.Entities, stages.FundEntity(id))
		}
	}
	for _, doubt := range fold.Doubts() {
		entry, _ := fold.Catalogue().Lookup(doubt.Series)
		days := valueDays
		if doubt.Kind == state.Shifted || doubt.Kind == state.NewBase {
			days = stepDays
		}
		if int(day-doubt.To) <= days+entry.StaleDays {
			f.Doubts = append(f.Doubts, doubt)
			f.Entities = append(f.Entities, entityOf(doubt))
		}
	}
	slices.Sort(f.Entities)
	f.Entities = slices.Compact(f.Entities)
	return graph.NewPart(f, v.Provenance())
}

func entityOf(d state.Doubt) string {
	if d.Series == d.Fund {
		return stages.FundEntity(d.Fund)
	}
	return d.Series
}

type input struct{ Findings graph.Part[findings] }

func report(in input, rep *graph.Report) (graph.None, error) {
	f := in.Findings.Value
	open := map[string]float64{}
	for _, doubt := range f.Doubts {
		code := events.Suspect
		if doubt.Kind == state.Frozen {
			code = events.Stale
		}
		rep.Status(entityOf(doubt), code, doubt.String())
		if doubt.Open {
			open[entityOf(doubt)]++
		}
	}
	for _, outranked := range f.Outranked {
		rep.Status(outranked.Entity, events.Outranked, outranked.String())
	}
	for _, entity := range f.Entities {
		rep.Rows(stages.Observed, entity).Add("open_doubts", open[entity])
	}
	rep.Rows(stages.Observed, events.System).Add("doubted_series", float64(len(open)))
	return graph.None{}, nil
}
