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
	// known is events.Event.StatedAt in Unix microseconds.
	known               int64
	value, total        float64
	split, distribution float32
	source              string
	// rank is the source's place in the catalogue.
	rank       uint8
	provenance events.Provenance
}

// supersedes settles ties as the fold settles them.
func (h held) supersedes(old held) bool {
	return cmp.Or(
		cmp.Compare(old.provenance, h.provenance),
		cmp.Compare(h.known, old.known),
		cmp.Compare(old.rank, h.rank),
		cmp.Compare(h.value, old.value),
	) > 0
}

// repeats reports whether a value says nothing that the old one does not.
func (h held) repeats(old held) bool {
	return same(h.value, old.value) && h.provenance >= old.provenance &&
		(h.total == 0 || same(h.total, old.total)) &&
		(h.split == 0 || h.split == old.split) &&
		(h.distribution == 0 || h.distribution == old.distribution)
}

// yieldsTo reports whether a value may not revise the old one, whatever their dates.
func (h held) yieldsTo(old held) bool {
	if h.provenance != old.provenance {
		return h.provenance > old.provenance
	}
	return h.rank != unranked && h.rank > old.rank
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
	period, next := k.read(e)
	if old, ok := k.series[about][period]; !ok || next.supersedes(old) {
		k.series[about][period] = next
	}
}

const unranked = 255

// read returns an event's value, and the first day of its period.
func (k *Known) read(e *events.Event) (events.Date, held) {
	series, _ := k.catalogue.Lookup(e.Series)
	h := held{
		known: e.StatedAt().UnixMicro(), value: e.Value, total: e.TotalReturn,
		split: float32(e.Split), distribution: float32(e.Distribution),
		source: e.Source, rank: unranked, provenance: e.Provenance,
	}
	if i := slices.Index(series.Sources, schemas.Source(e.Source)); i >= 0 {
		h.rank = uint8(min(i, unranked-1))
	}
	return events.PeriodStart(series.Frequency, e.Period), h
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
			period, _ := k.read(e)
			if _, ok := k.series[about][period]; ok {
				last[cell{about, period}] = i
			}
		}
	}
	changed := map[cell]bool{}
	for i, e := range all {
		period, next := k.read(&e)
		at := cell{subject{e.Type, e.Key()}, period}
		old, ok := k.series[at.subject][period]
		if !ok {
			fresh = append(fresh, e)
			continue
		}
		later := next.known > old.known || next.provenance < old.provenance
		if next.repeats(old) && !changed[at] || next.yieldsTo(old) || !later && last[at] != i {
			continue
		}
		// A split is no less true because a revision does not repeat it.
		e.Split = cmp.Or(e.Split, float64(old.split))
		if !later {
			e.FirstKnownAt = new(e.KnownAt)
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

// CheckUnits refuses events whose values are a hundred or a thousand times
// off those held for the same or nearby periods.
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
			u := &run{target: &target{series: series}, points: points}
			failures = append(failures, checkAgainst(u, k.points(series), "the values already held"))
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
