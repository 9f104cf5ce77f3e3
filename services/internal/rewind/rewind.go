// Package rewind steps through the history that a fold holds, so that past days can be computed afterwards.
package rewind

import (
	"context"
	"slices"
	"time"

	"github.com/riskmon/riskmon/engine/state"
	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/schemas"
	"github.com/riskmon/riskmon/services/bus"
	"github.com/riskmon/riskmon/services/fold"
	"github.com/riskmon/riskmon/services/kafkalog"
)

// History is all that one run knew, with the day on which each value became known.
type History struct {
	catalogue *schemas.Catalogue
	snapshot  state.Snapshot
}

// Of returns the history in a fold, which may then go on changing.
func Of(folded *state.State) *History { return &History{folded.Catalogue(), folded.Snapshot()} }

// Load folds a log up to a run. The timeline offers a checkpoint to start from.
func Load(ctx context.Context, log *kafkalog.Log, timeline *bus.Timeline, catalogue *schemas.Catalogue,
	run *events.RunRecord,
) (*History, error) {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	reader, err := fold.Open(ctx, log, timeline, catalogue, run)
	if err != nil {
		return nil, err
	}
	return Of(reader.State), nil
}

// FirstDay returns the day on which the first daily market value became known.
func (h *History) FirstDay() (first events.Date, ok bool) {
	for _, series := range h.snapshot.Series {
		entry, _ := h.catalogue.Lookup(series.Name)
		if series.Type != events.Observation || entry.Frequency != schemas.Daily || len(series.Vintages) == 0 {
			continue
		}
		if day := series.Vintages[0].KnownOn(); !ok || day < first {
			first, ok = day, true
		}
	}
	return first, ok
}

// Calibration returns the JSON of the parameters that differ from the defaults, or nil.
func (h *History) Calibration() []byte { return h.Start().State.View(0).Calibration() }

// Values returns every value of every series as an event, in the order in which they became known.
func (h *History) Values() []events.Event {
	var all []events.Event
	for i := range h.snapshot.Series {
		series := &h.snapshot.Series[i]
		for _, vintage := range series.Vintages {
			all = append(all, h.event(series, vintage))
		}
	}
	slices.SortStableFunc(all, byKnownAt)
	return all
}

func byKnownAt(a, b events.Event) int { return a.KnownAt.Compare(b.KnownAt) }

func (h *History) event(series *state.SeriesSnapshot, v state.Vintage) events.Event {
	e := events.Event{
		V: events.Version, Type: series.Type, Period: v.Period, KnownAt: time.UnixMicro(v.KnownAt).UTC(),
		Value: v.Value, TotalReturn: v.TotalReturn, Provenance: v.Provenance,
		Split: float64(v.Split), Distribution: float64(v.Distribution),
	}
	if v.Ahead > 0 {
		e.SentAt = e.KnownAt.UnixMilli() - int64(v.Ahead)
	}
	if series.Type != events.Observation {
		e.Entity = series.Name
		return e
	}
	e.Series = series.Name
	if entry, _ := h.catalogue.Lookup(series.Name); int(v.Rank) < len(entry.Sources) {
		e.Source = string(entry.Sources[v.Rank])
	}
	return e
}

// Walk is a fold that moves forward through a History.
type Walk struct {
	State *state.State

	history *History
	// taken counts, for each series, the vintages already folded.
	taken []int
}

// Start returns a walk that knows no market value yet. It has the run's books, calibration and
// confirmations from the start, since a fold keeps only those in force.
func (h *History) Start() *Walk {
	w := &Walk{State: state.New(h.catalogue), history: h, taken: make([]int, len(h.snapshot.Series))}
	filings := slices.Clone(h.snapshot.Events)
	slices.SortStableFunc(filings, byKnownAt)
	// Backdating keeps their order, which settles what a roster leaves out.
	backdated := events.NewDate(1900, time.January, 1).Time()
	w.State.Advance(backdated.AddDate(0, 0, 1))
	for i, filing := range filings {
		if filing.KnownAt.After(h.snapshot.AsOf) {
			break
		}
		if i > 0 && filing.KnownAt.After(filings[i-1].KnownAt) {
			backdated = backdated.Add(time.Millisecond)
		}
		switch filing.Type {
		case events.Retraction:
			// The values here are those that it left.
			continue
		case events.FDICFilings:
			// The fold keeps every quarter of these, so each comes on its day.
		default:
			filing.KnownAt = backdated
		}
		w.State.Add(&filing)
	}
	return w
}

// MoveTo folds what had become known by a time, which must not be before the last one.
func (w *Walk) MoveTo(asOf time.Time) {
	w.State.Advance(asOf)
	day := events.DateOf(asOf)
	for i := range w.history.snapshot.Series {
		series := &w.history.snapshot.Series[i]
		for ; w.taken[i] < len(series.Vintages) && series.Vintages[w.taken[i]].KnownOn() <= day; w.taken[i]++ {
			e := w.history.event(series, series.Vintages[w.taken[i]])
			w.State.Add(&e)
		}
	}
}
