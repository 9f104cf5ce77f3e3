// Package state folds events into what was known at a point in time.
//
// The fold ignores arrival order: any interleaving of the same events, with any
// duplicates, ends in the same state. An event waits until the fold's clock
// reaches its known_at, so a run sees nothing from its future.
//
// A View gives series as screened: see Doubt. A retraction needs the log again: see State.Refold.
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
	// latest holds each subject's last filing by the time stated, and rosters every roster's known_at.
	latest    map[subject]*events.Event
	rosters   map[RosterTime]bool
	rulings   map[ruled]events.Event
	retracted retractions
	// askers lists the series whose screening has looked at related series, up to the day newestAsked.
	askers      []subject
	newestAsked events.Date

	// refolded is the revision at the last Refold.
	refolded uint64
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
		latest:      make(map[subject]*events.Event),
		rosters:     make(map[RosterTime]bool),
		rulings:     make(map[ruled]events.Event),
		newestAsked: always,
		changedType: make(map[events.Type]uint64),
		newestDaily: always,
		backdated:   make(map[string]events.Date),
	}
}

// Catalogue returns the catalogue that the fold reads series by.
func (s *State) Catalogue() *schemas.Catalogue { return s.catalogue }

// AsOf returns the fold's clock.
func (s *State) AsOf() time.Time { return s.asOf }

// Revision grows whenever the state changes, and only then.
func (s *State) Revision() uint64 { return s.revision }

// Add folds an event that Rules.Admit has passed. After a retraction, see NeedsRefold.
func (s *State) Add(e *events.Event) {
	switch {
	case e.Type == events.EndOfDay || e.Type == events.BatchOpened || s.retracted.set.Covers(e):
	case e.KnownAt.After(s.asOf):
		s.waiting = append(s.waiting, *e)
	case e.Type == events.Retraction:
		s.retracted.add(e)
	case e.Type == events.Confirmation:
		s.addRuling(e)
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
	if s.newestDaily == always {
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
	v := Vintage{
		Period: e.Period, Provenance: e.Provenance, KnownAt: e.KnownAt.UnixMicro(),
		Value: e.Value + 0, TotalReturn: e.TotalReturn, Split: float32(e.Split), Distribution: float32(e.Distribution),
		Ahead: int32(e.KnownAt.Sub(e.StatedAt()).Milliseconds()),
	}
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
		h = s.newHistory(about)
	}
	if !h.put(v) {
		return
	}
	h.changed = s.touch(e.Type)
	if e.Type == events.Observation {
		s.backdate(e.Series, v.KnownOn())
		s.reopenRelated(e.Series, v.Period)
	}
}

func (s *State) backdate(id string, known events.Date) {
	if day, ok := s.backdated[id]; !ok || known < day {
		s.backdated[id] = known
	}
}

func (s *State) touch(kind events.Type) uint64 {
	s.revision++
	s.changedType[kind] = s.revision
	return s.revision
}

// Vintages returns all that was ever known of a series, ordered by the day it became known.
// Like View.Series it lacks what is in doubt today, and is on today's base.
func (s *State) Vintages(id string) []Vintage {
	about := subject{events.Observation, id}
	h := s.series[about]
	if h == nil {
		return nil
	}
	s.usableSeries(about, h)
	return h.usableVintages()
}

// TakeBackdated returns the earliest day on which anything that reached the given
// series since the last call had been known. Work done day by day is valid before it.
func (s *State) TakeBackdated(ids []string) events.Date {
	earliest := never
	for _, id := range ids {
		// Screening a new value can change what counts of older ones.
		s.Vintages(id)
		if day, ok := s.backdated[id]; ok {
			earliest = min(earliest, day)
		}
	}
	clear(s.backdated)
	return earliest
}
