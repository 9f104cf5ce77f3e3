// Package fsi computes both stress indices, and severity, in the signal lane.
package fsi

import (
	"fmt"
	"reflect"
	"slices"

	"github.com/riskmon/riskmon/engine/fsi"
	"github.com/riskmon/riskmon/engine/internal/graph"
	"github.com/riskmon/riskmon/engine/internal/stages"
	"github.com/riskmon/riskmon/engine/state"
	"github.com/riskmon/riskmon/events"
)

// History is both indices' monthly means.
var History = graph.NewInput[StressHistory]("Stress")

// Model is the stress index.
var Model = graph.Model{
	Name:    "fsi",
	Title:   "Financial stress index",
	Metrics: slices.Concat(metrics, severityMetrics, readingMetrics),
	Inputs:  []graph.Port{History, precedents},
	Signal:  signal,
	Gather:  gatherPrecedents,
	Compute: computePrecedents,
}

// MonthlyStress is an index's means over consecutive complete months.
type MonthlyStress struct {
	// FirstMonth is numbered as events.Date.Month does.
	FirstMonth int       `json:"first_month"`
	Means      []float64 `json:"means"`
}

// StressHistory is both indices up to the month before the market day's.
type StressHistory struct {
	US MonthlyStress `json:"us"`
	CA MonthlyStress `json:"ca"`
}

// Indices is today's two values. One is missing when too few of its segments are present.
type Indices struct{ US, CA graph.Part[float64] }

// Today returns the indices of the last signal.
func Today(s *graph.Source) Indices { return graph.Kept[memory](s).today }

type memory struct {
	track *stressTrack
	today Indices
}

// trackFor returns the walk through history, begun afresh if the last one no longer holds.
func (m *memory) trackFor(s *graph.Source) *stressTrack {
	params := graph.Params[fsi.Params](s.Run)
	if t := m.track; t != nil && (t.params == params || reflect.DeepEqual(t.params, params)) {
		t.params = params
		// A late event changes days that are already committed.
		backdatedTo := s.State.TakeBackdated(t.ids)
		if backdatedTo > t.next.AddBusinessDays(-1) && s.Day >= t.next {
			return t
		}
	}
	m.track = newStressTrack(params, s.State.Catalogue())
	s.State.TakeBackdated(nil)
	return m.track
}

func signal(s *graph.Source) {
	kept := graph.Kept[memory](s)
	t := kept.trackFor(s)
	t.commitBefore(s.State, s.Day)

	view := s.AuditedView("fsi")
	for i, feed := range t.feeds {
		feed.seen = view.Series(t.ids[i])
	}
	rep := graph.NewReport("fsi")
	rep.Weaken(view.Provenance())
	for i, feed := range t.feeds {
		n := feed.seen.Len()
		if n > 0 && !feed.fresh(s.Day) && !state.HasEnded(feed.entry, feed.seen.Periods[n-1], s.Day) {
			_, err := view.Fresh(t.ids[i])
			rep.Problem(t.ids[i], fmt.Errorf("%w; the index leaves it out", err))
		}
	}
	us, ca := t.countries[0], t.countries[1]
	if month := s.Day.Month(); month != t.monthsOf || t.months.Provenance != rep.Provenance() {
		t.monthsOf = month
		t.months = graph.NewPart(StressHistory{us.monthsBefore(month), ca.monthsBefore(month)}, rep.Provenance())
	}
	History.Set(s, t.months)
	kept.today.US = us.today(t.params, s.Day, rep)
	kept.today.CA = ca.today(t.params, s.Day, rep)
	for _, severity := range t.severities {
		severity.today(s.Day, rep)
	}
	s.Include(rep)
}

func (c *countryTrack) today(params *fsi.Params, day events.Date, rep *graph.Report) graph.Part[float64] {
	reading := c.index.Peek(c.measure(params, day))
	present := 0
	for i, segment := range c.segments {
		if reading.Present[i] {
			present++
			continue
		}
		rep.Statusf(c.name, events.MissingInput,
			"the %s segment is left out: it has no fresh series with %d days of history",
			segment.Name, params.WarmupDays)
	}
	rows := rep.Rows(stages.Observed, c.name)
	rows.Add("segments", float64(present))
	if !reading.Valid {
		cause := fmt.Sprintf("there is no %s stress index: %d segments have data and it needs %d",
			c.name, present, params.MinSegments)
		rep.Status(c.name, events.MissingInput, cause)
		return graph.Missing[float64](cause)
	}
	rows.Add("value", reading.Value)
	for i, segment := range c.segments {
		rows.Add("contribution_"+segment.Name, reading.Contributions[i])
		if reading.Present[i] {
			rows.Add("score_"+segment.Name, reading.Scores[i])
		}
	}
	return graph.NewPart(reading.Value, rep.Provenance())
}
