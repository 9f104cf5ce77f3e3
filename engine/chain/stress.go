package chain

import (
	"fmt"

	"github.com/riskmon/riskmon/engine/fsi"
	"github.com/riskmon/riskmon/events"
)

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

// stressParts is what later stages take from the index. Today's value is missing when too few segments are present.
type stressParts struct {
	US, CA  Part[float64]
	History Part[StressHistory]
}

func (f *Front) stressIndex(r *run) stressParts {
	// A late event changes days that are already committed, so the walk starts again.
	if t := f.stress; t == nil || f.state.TakeBackdated(t.ids) <= t.next.AddBusinessDays(-1) || f.day < t.next {
		f.stress = newStressTrack(&f.params.FSI, f.state.Catalogue())
		f.state.TakeBackdated(nil)
	}
	t := f.stress
	t.commitBefore(f.state, f.day)

	t.view = f.state.View(f.day)
	for i, feed := range t.feeds {
		feed.seen = t.view.Series(t.ids[i])
	}
	rep := newReport("fsi")
	rep.weaken(t.view.Provenance())
	for i, feed := range t.feeds {
		if feed.seen.Len() > 0 && !feed.fresh(f.day) {
			_, err := t.view.Fresh(t.ids[i])
			rep.problem(t.ids[i], fmt.Errorf("%w; the index leaves it out", err))
		}
	}
	if month := f.day.Month(); month != t.monthsOf || t.months.Provenance != rep.provenance {
		t.monthsOf = month
		t.months = NewPart(StressHistory{t.countries[0].monthsBefore(month), t.countries[1].monthsBefore(month)}, rep.provenance)
	}
	parts := stressParts{History: t.months}
	parts.US = t.countries[0].today(t.params, f.day, rep)
	parts.CA = t.countries[1].today(t.params, f.day, rep)
	r.include(rep)
	return parts
}

func (c *countryTrack) today(params *fsi.Params, day events.Date, rep *report) Part[float64] {
	reading := c.index.Peek(c.measure(params, day))
	rows, present := rep.rows(Observed, c.name), 0
	for i, segment := range c.segments {
		if reading.Present[i] {
			present++
		} else {
			rep.status(c.name, events.MissingInput, fmt.Sprintf("the %s segment is left out: it has no fresh series with %d days of history", segment.Name, params.WarmupDays))
		}
	}
	rows.add("segments", float64(present))
	if !reading.Valid {
		cause := fmt.Sprintf("there is no %s stress index: %d segments have data and it needs %d", c.name, present, params.MinSegments)
		rep.status(c.name, events.MissingInput, cause)
		return missing[float64](cause)
	}
	rows.add("value", reading.Value)
	for i, segment := range c.segments {
		rows.add("contribution_"+segment.Name, reading.Contributions[i])
		if reading.Present[i] {
			rows.add("score_"+segment.Name, reading.Scores[i])
		}
	}
	return NewPart(reading.Value, rep.provenance)
}
