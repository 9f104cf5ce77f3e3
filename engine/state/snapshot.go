package state

import (
	"cmp"
	"maps"
	"slices"
	"time"

	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/schemas"
)

// snapshotVersion 2 gives each vintage its provenance. Version 1, stored as zero, has one for each series.
const snapshotVersion = 2

// Snapshot is a copy of the fold. It is stored in checkpoints: a change to it is a new Version.
type Snapshot struct {
	Version int
	AsOf    time.Time
	Series  []SeriesSnapshot
	// Events holds the retractions, the confirmations, the filings in force or sent last, and the events not yet known.
	Events  []events.Event
	Rosters []RosterTime
	// NeedsRefold is as State.NeedsRefold.
	NeedsRefold bool
}

// SeriesSnapshot is every vintage that the fold keeps of one series.
type SeriesSnapshot struct {
	Type events.Type
	Name string
	// Provenance is the weakest among the vintages.
	Provenance events.Provenance
	Vintages   []Vintage
}

func bySubject(a, b subject) int {
	return cmp.Or(cmp.Compare(a.Type, b.Type), cmp.Compare(a.Name, b.Name))
}

func byRuled(a, b ruled) int {
	return cmp.Or(bySubject(a.subject, b.subject), cmp.Compare(a.period, b.period))
}

// Snapshot copies the fold. The copy may be used while the fold goes on.
func (s *State) Snapshot() Snapshot {
	snapshot := Snapshot{
		Version: snapshotVersion, AsOf: s.asOf, NeedsRefold: s.retracted.pending,
		Events: slices.Clone(s.retracted.events), Rosters: slices.SortedFunc(maps.Keys(s.rosters), byRosterTime),
	}
	for _, about := range slices.SortedFunc(maps.Keys(s.series), bySubject) {
		vintages := slices.Clone(s.series[about].vintages)
		weakest := slices.MaxFunc(vintages, byProvenance).Provenance
		snapshot.Series = append(snapshot.Series, SeriesSnapshot{about.Type, about.Name, weakest, vintages})
	}
	for _, about := range slices.SortedFunc(maps.Keys(s.filings), bySubject) {
		inForce := &s.filings[about].event
		snapshot.Events = append(snapshot.Events, *inForce)
		if latest := s.latest[about]; latest != nil && outranks(inForce, latest) {
			snapshot.Events = append(snapshot.Events, *latest)
		}
	}
	for _, about := range slices.SortedFunc(maps.Keys(s.rulings), byRuled) {
		snapshot.Events = append(snapshot.Events, s.rulings[about])
	}
	snapshot.Events = append(snapshot.Events, s.waiting...)
	return snapshot
}

// Restore rebuilds the fold that a snapshot was taken of.
func Restore(catalogue *schemas.Catalogue, snapshot Snapshot) *State {
	s := New(catalogue)
	s.asOf = snapshot.AsOf
	for _, series := range snapshot.Series {
		h := s.newHistory(subject{series.Type, series.Name})
		h.changed = s.touch(series.Type)
		for _, v := range series.Vintages {
			if snapshot.Version < 2 {
				v.Provenance = series.Provenance
			}
			h.put(v)
		}
		entry, _ := catalogue.Lookup(series.Name)
		isDaily := series.Type == events.Observation && entry.Frequency == schemas.Daily
		if isDaily || series.Type == events.FirmPrice {
			s.newestDaily = max(s.newestDaily, slices.Max(h.current.Periods))
		}
	}
	for i := range snapshot.Events {
		s.Add(&snapshot.Events[i])
	}
	for _, filed := range snapshot.Rosters {
		s.rosters[filed] = true
	}
	s.retracted.pending = snapshot.NeedsRefold
	return s
}
