package state

import (
	"cmp"
	"maps"
	"slices"
	"time"

	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/schemas"
)

// Snapshot is a copy of the fold. It is stored in checkpoints: a change to it is a new checkpoint version.
type Snapshot struct {
	AsOf   time.Time
	Series []SeriesSnapshot
	// Events holds the filings in force and the events not yet known.
	Events []events.Event
}

// SeriesSnapshot is every vintage that the fold keeps of one series.
type SeriesSnapshot struct {
	Type       events.Type
	Name       string
	Provenance events.Provenance
	Vintages   []Vintage
}

func bySubject(a, b subject) int {
	return cmp.Or(cmp.Compare(a.Type, b.Type), cmp.Compare(a.Name, b.Name))
}

// Snapshot copies the fold. The copy may be used while the fold goes on.
func (s *State) Snapshot() Snapshot {
	snapshot := Snapshot{AsOf: s.asOf}
	for _, about := range slices.SortedFunc(maps.Keys(s.series), bySubject) {
		h := s.series[about]
		snapshot.Series = append(snapshot.Series, SeriesSnapshot{about.Type, about.Name, h.provenance, slices.Clone(h.vintages)})
	}
	for _, about := range slices.SortedFunc(maps.Keys(s.filings), bySubject) {
		snapshot.Events = append(snapshot.Events, s.filings[about].event)
	}
	snapshot.Events = append(snapshot.Events, s.waiting...)
	return snapshot
}

// Restore rebuilds the fold that a snapshot was taken of.
func Restore(catalogue *schemas.Catalogue, snapshot Snapshot) *State {
	s := New(catalogue)
	s.asOf = snapshot.AsOf
	for _, series := range snapshot.Series {
		h := &history{provenance: series.Provenance, changed: s.touch(series.Type)}
		for _, v := range series.Vintages {
			h.put(v)
		}
		s.series[subject{series.Type, series.Name}] = h
		entry, _ := catalogue.Lookup(series.Name)
		isDaily := series.Type == events.Observation && entry.Frequency == schemas.Daily
		if isDaily || series.Type == events.FirmPrice {
			s.newestDaily = max(s.newestDaily, slices.Max(h.current.Periods))
		}
	}
	for i := range snapshot.Events {
		s.Add(&snapshot.Events[i])
	}
	return s
}
