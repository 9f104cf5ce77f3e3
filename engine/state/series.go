package state

import (
	"cmp"
	"slices"
	"time"

	"github.com/riskmon/riskmon/events"
)

// Vintage is one published value of one period.
type Vintage struct {
	Period events.Date
	// Rank is the source's place in the catalogue; it settles equal KnownAt.
	Rank       uint8
	Provenance events.Provenance
	// KnownAt is in Unix microseconds.
	KnownAt     int64
	Value       float64
	TotalReturn float64
	// Split and Distribution are as in events.Event.
	Split, Distribution float32
	// Ahead is how many milliseconds KnownAt lies beyond events.Event.StatedAt.
	Ahead int32
}

func (v Vintage) statedAt() int64 { return v.KnownAt - 1000*int64(v.Ahead) }

// KnownOn returns the day on which the value became known.
func (v Vintage) KnownOn() events.Date { return events.DateOf(time.UnixMicro(v.KnownAt)) }

// supersedes is a total order on the vintages of a period, so that arrival order never matters.
func (v Vintage) supersedes(old Vintage) bool {
	return cmp.Or(
		cmp.Compare(old.Provenance, v.Provenance),
		cmp.Compare(v.statedAt(), old.statedAt()),
		cmp.Compare(v.KnownAt, old.KnownAt),
		cmp.Compare(old.Rank, v.Rank),
		cmp.Compare(v.Value, old.Value),
		cmp.Compare(v.TotalReturn, old.TotalReturn),
		cmp.Compare(v.Split, old.Split),
		cmp.Compare(v.Distribution, old.Distribution),
	) > 0
}

// Series is the newest vintage of each period, oldest period first, in the catalogue's unit.
// It shares memory with the fold: read it, and copy what must be kept.
type Series struct {
	Periods []events.Date
	Values  []float64
	newest  []Vintage
}

// Len returns the number of periods.
func (s Series) Len() int { return len(s.Values) }

// Last returns the newest period's value. The series must not be empty.
func (s Series) Last() float64 { return s.Values[len(s.Values)-1] }

// Vintage returns the i-th period in full.
func (s Series) Vintage(i int) Vintage { return s.newest[i] }

// IndexAt returns the position of the last period on or before day, or -1.
func (s Series) IndexAt(day events.Date) int {
	i, found := slices.BinarySearch(s.Periods, day)
	if found {
		return i
	}
	return i - 1
}

// Put records a vintage unless the period has a newer one, and reports whether it did.
func (s *Series) Put(v Vintage) bool {
	i, found := len(s.Periods), false
	if i > 0 && v.Period <= s.Periods[i-1] {
		i, found = slices.BinarySearch(s.Periods, v.Period)
	}
	if !found {
		s.Periods = slices.Insert(s.Periods, i, v.Period)
		s.Values = slices.Insert(s.Values, i, v.Value)
		s.newest = slices.Insert(s.newest, i, v)
		return true
	}
	if !v.supersedes(s.newest[i]) {
		return false
	}
	s.Values[i], s.newest[i] = v.Value, v
	return true
}

// history is everything ever known of one series.
type history struct {
	current Series
	// vintages is ordered by the day known, then by period. It keeps a period's
	// last vintage of each day, so intraday ticks do not make it grow.
	vintages []Vintage
	// newestRevised is the last period that has more than one vintage.
	newestRevised events.Date
	// mixed is set once the vintages have differed in provenance.
	mixed  bool
	usable screened
	// changed is the fold's revision when the series last changed.
	changed uint64
}

func byDayKnown(a, b Vintage) int {
	return cmp.Or(cmp.Compare(a.KnownOn(), b.KnownOn()), cmp.Compare(a.Period, b.Period))
}

// put reports whether the vintage told the history anything new.
func (h *history) put(v Vintage) bool {
	i, found := len(h.vintages), false
	h.mixed = h.mixed || i > 0 && v.Provenance != h.vintages[0].Provenance
	if i > 0 && byDayKnown(v, h.vintages[i-1]) <= 0 {
		i, found = slices.BinarySearchFunc(h.vintages, v, byDayKnown)
	}
	switch {
	case !found:
		h.vintages = slices.Insert(h.vintages, i, v)
	case v.supersedes(h.vintages[i]):
		h.vintages[i] = v
	default:
		return false
	}
	periods := h.current.Len()
	h.current.Put(v)
	if !found && h.current.Len() == periods {
		h.newestRevised = max(h.newestRevised, v.Period)
	}
	h.usable.from, h.usable.fromKnown = min(h.usable.from, v.Period), min(h.usable.fromKnown, v.KnownOn())
	return true
}
