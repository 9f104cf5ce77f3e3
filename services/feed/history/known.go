package history

import (
	"cmp"
	"errors"
	"slices"
	"time"

	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/schemas"
)

// Known is the newest value that the monitor holds for each period of each series.
// It tells new and revised values from repeats.
type Known struct {
	catalogue *schemas.Catalogue
	series    map[subject]map[events.Date]held
}

type subject struct {
	kind events.Type
	key  string
}

type held struct {
	// known is in Unix microseconds.
	known        int64
	value, total float64
	source       string
}

// NewKnown returns a Known that holds nothing.
func NewKnown(catalogue *schemas.Catalogue) *Known {
	return &Known{catalogue: catalogue, series: map[subject]map[events.Date]held{}}
}

func hasValue(e *events.Event) bool {
	return e.Type == events.Observation || e.Type == events.FundNAV || e.Type == events.FundFlow ||
		e.Type.IsFirmValue()
}

// Add takes note of an event that is in the log.
func (k *Known) Add(e *events.Event) {
	if !hasValue(e) {
		return
	}
	about := subject{e.Type, e.Key()}
	if k.series[about] == nil {
		k.series[about] = map[events.Date]held{}
	}
	// Ties are settled as the fold settles them.
	if old, ok := k.series[about][e.Period]; !ok ||
		cmp.Or(cmp.Compare(e.KnownAt.UnixMicro(), old.known), cmp.Compare(k.rank(e, old.source), k.rank(e, e.Source)), cmp.Compare(e.Value, old.value)) > 0 {
		k.series[about][e.Period] = held{e.KnownAt.UnixMicro(), e.Value, e.TotalReturn, e.Source}
	}
}

const unranked = 255

func (k *Known) rank(e *events.Event, source string) int {
	series, _ := k.catalogue.Lookup(e.Series)
	if i := slices.Index(series.Sources, schemas.Source(source)); i >= 0 {
		return i
	}
	return unranked
}

// Fresh returns those of the events, which must be ordered by known_at, that tell the monitor something.
// A value that differs from the one held is a revision: unless it has a later date of its own, it is known from now.
// A fallback source never revises a preferred one. Call Add on the events once they are published.
func (k *Known) Fresh(all []events.Event, now time.Time) []events.Event {
	type cell struct {
		subject
		period events.Date
	}
	var fresh []events.Event
	// last holds the newest event of each period that the monitor has a value for.
	last := map[cell]int{}
	for i := range all {
		if e := &all[i]; hasValue(e) {
			about := subject{e.Type, e.Key()}
			if _, ok := k.series[about][e.Period]; ok {
				last[cell{about, e.Period}] = i
			}
		}
	}
	changed := map[cell]bool{}
	for i, e := range all {
		at := cell{subject{e.Type, e.Key()}, e.Period}
		old, ok := k.series[at.subject][e.Period]
		if !ok {
			fresh = append(fresh, e)
			continue
		}
		rank, later := k.rank(&e, e.Source), e.KnownAt.UnixMicro() > old.known
		repeats := same(e.Value, old.value) && (e.TotalReturn == 0 || same(e.TotalReturn, old.total))
		if repeats && !changed[at] || rank != unranked && rank > k.rank(&e, old.source) || !later && last[at] != i {
			continue
		}
		if !later {
			e.KnownAt = time.UnixMilli(max(now.UnixMilli(), old.known/1000+1)).UTC()
		}
		fresh, changed[at] = append(fresh, e), true
	}
	return fresh
}

// Newest returns the last period held of a series from one source, or from any if source is empty.
func (k *Known) Newest(series schemas.Series, source schemas.Source) (newest events.Date, ok bool) {
	for period, h := range k.of(series) {
		if (source == "" || h.source == string(source)) && (!ok || period > newest) {
			newest, ok = period, true
		}
	}
	return newest, ok
}

func (k *Known) of(series schemas.Series) map[events.Date]held {
	if series.Fund != "" {
		return k.series[subject{events.FundNAV, series.Fund}]
	}
	return k.series[subject{events.Observation, series.ID}]
}

// CheckUnits refuses events whose values are a hundred or a thousand times off those held for the same or nearby periods.
func (k *Known) CheckUnits(all []events.Event) error {
	incoming := NewKnown(k.catalogue)
	for i := range all {
		if k.series[subject{all[i].Type, all[i].Key()}] != nil {
			incoming.Add(&all[i])
		}
	}
	var failures []error
	for _, series := range k.catalogue.All() {
		if points := incoming.points(series); len(points) > 0 {
			failures = append(failures, checkAgainst(&run{target: &target{series: series}, points: points}, k.points(series), "the values already held"))
		}
	}
	return errors.Join(failures...)
}

func (k *Known) points(series schemas.Series) []point {
	var points []point
	for period, h := range k.of(series) {
		points = append(points, point{period: period, value: h.value})
	}
	slices.SortFunc(points, func(a, b point) int { return cmp.Compare(a.period, b.period) })
	return points
}
