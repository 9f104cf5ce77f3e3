// Package state folds events into what was known at a point in time.
//
// The fold ignores arrival order: any interleaving of the same events, with any
// duplicates, ends in the same state. An event waits until the fold's clock
// reaches its known_at, so a run sees nothing from its future.
package state

import (
	"math"
	"slices"
	"time"

	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/schemas"
)

// never is later than any day.
const never = events.Date(math.MaxInt32)

// subject is what an event is about: a series, or a fund's NAVs, or a bank's filings.
type subject struct {
	Type events.Type
	Name string
}

// State is the fold. It is not safe for concurrent use.
type State struct {
	catalogue *schemas.Catalogue
	asOf      time.Time
	waiting   []events.Event

	series  map[subject]*history
	filings map[subject]*filing
	// revision counts changes; changedType holds its value at each type's last change.
	revision    uint64
	changedType map[events.Type]uint64

	newestDaily events.Date
	// backdated is the earliest day known among the vintages added since TakeBackdated.
	backdated map[string]events.Date
}

// New returns an empty fold whose clock is before every event.
func New(catalogue *schemas.Catalogue) *State {
	return &State{
		catalogue:   catalogue,
		series:      make(map[subject]*history),
		filings:     make(map[subject]*filing),
		changedType: make(map[events.Type]uint64),
		newestDaily: math.MinInt32,
		backdated:   make(map[string]events.Date),
	}
}

// Catalogue returns the catalogue that the fold reads series by.
func (s *State) Catalogue() *schemas.Catalogue { return s.catalogue }

// AsOf returns the fold's clock.
func (s *State) AsOf() time.Time { return s.asOf }

// Revision grows whenever the state changes, and only then.
func (s *State) Revision() uint64 { return s.revision }

// Add folds an event that Rules.Admit has passed.
func (s *State) Add(e *events.Event) {
	switch {
	case e.Type == events.EndOfDay:
	case e.KnownAt.After(s.asOf):
		s.waiting = append(s.waiting, *e)
	case len(e.Data) > 0:
		s.addFiling(e)
	default:
		s.addValue(e)
	}
}

// Advance moves the clock forward and folds the events that have become known.
func (s *State) Advance(asOf time.Time) {
	if !asOf.After(s.asOf) {
		return
	}
	s.asOf = asOf
	waiting := s.waiting
	s.waiting = nil
	for i := range waiting {
		s.Add(&waiting[i])
	}
}

// NextKnown returns when the next waiting event becomes known.
func (s *State) NextKnown() (time.Time, bool) {
	if len(s.waiting) == 0 {
		return time.Time{}, false
	}
	return slices.MinFunc(s.waiting, func(a, b events.Event) int { return a.KnownAt.Compare(b.KnownAt) }).KnownAt, true
}

// MarketDay returns the newest business day that has a daily observation, if there is one.
func (s *State) MarketDay() (events.Date, bool) {
	if s.newestDaily == math.MinInt32 {
		return 0, false
	}
	day := min(s.newestDaily, events.DateOf(s.asOf))
	if !day.IsBusinessDay() {
		day = day.AddBusinessDays(-1)
	}
	return day, true
}

func (s *State) addValue(e *events.Event) {
	// Adding zero turns -0 into 0, which would otherwise tie with it in arrival order.
	v := Vintage{Period: e.Period, KnownAt: e.KnownAt.UnixMicro(), Value: e.Value + 0, TotalReturn: e.TotalReturn}
	switch e.Type {
	case events.Observation:
		series, _ := s.catalogue.Lookup(e.Series)
		v.Period, v.Rank = events.PeriodStart(series.Frequency, e.Period), sourceRank(series, e.Source)
		if series.Frequency == schemas.Daily {
			s.newestDaily = max(s.newestDaily, v.Period)
		}
	case events.FirmPrice:
		s.newestDaily = max(s.newestDaily, v.Period)
	case events.FundFlow:
		v.Period = events.PeriodStart(schemas.Monthly, e.Period)
	}
	about := subject{e.Type, e.Key()}
	h := s.series[about]
	if h == nil {
		h = new(history)
		s.series[about] = h
	}
	if !h.put(v) && e.Provenance <= h.provenance {
		return
	}
	h.provenance = max(h.provenance, e.Provenance)
	h.changed = s.touch(e.Type)
	if e.Type == events.Observation {
		if day, ok := s.backdated[e.Series]; !ok || v.KnownOn() < day {
			s.backdated[e.Series] = v.KnownOn()
		}
	}
}

func (s *State) touch(kind events.Type) uint64 {
	s.revision++
	s.changedType[kind] = s.revision
	return s.revision
}

// Vintages returns all that was ever known of a series, ordered by the day it became known.
func (s *State) Vintages(id string) []Vintage {
	if h := s.series[subject{events.Observation, id}]; h != nil {
		return h.vintages
	}
	return nil
}

// TakeBackdated returns the earliest day on which anything that reached the given
// series since the last call had been known. Work done day by day is valid before it.
func (s *State) TakeBackdated(ids []string) events.Date {
	earliest := never
	for _, id := range ids {
		if day, ok := s.backdated[id]; ok {
			earliest = min(earliest, day)
		}
	}
	clear(s.backdated)
	return earliest
}
