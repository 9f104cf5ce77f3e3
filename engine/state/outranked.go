package state

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/riskmon/riskmon/events"
)

// Outranked describes filings of one type that were the last to be sent, and change nothing.
type Outranked struct {
	Type events.Type `json:"type"`
	// Entity is the first of Count, in order of id; the other fields are of its filing.
	Entity string      `json:"entity,omitzero"`
	Count  int         `json:"count"`
	Period events.Date `json:"period"`
	// InForce is the period of the filing that outranks it, and Weaker set if it is its provenance that does.
	InForce events.Date `json:"in_force"`
	Weaker  bool        `json:"weaker,omitzero"`
}

// String says what changes nothing, and why.
func (o Outranked) String() string {
	what := string(o.Type)
	if o.Entity != "" {
		what += " of " + o.Entity
	}
	if o.Count > 1 {
		what += fmt.Sprintf(" (and %d more)", o.Count-1)
	}
	why := fmt.Sprintf("the one for %s has a later period", o.InForce)
	if o.Weaker {
		why = "the one in force has stronger provenance"
	}
	return fmt.Sprintf("the %s for %s is outranked and changes nothing: %s", what, o.Period, why)
}

// noteLatest remembers the filing stated last, whether or not it is in force.
func (s *State) noteLatest(about subject, e *events.Event) {
	// The bundled books are meant to be outranked.
	if e.Provenance == events.Illustrative {
		return
	}
	if old := s.latest[about]; old == nil || statedLater(e, old) {
		s.latest[about] = new(*e)
	}
}

// Outranked lists, by type, the filings stated since a time that an earlier one outranks.
func (s *State) Outranked(since time.Time) []Outranked {
	losers := map[subject]*events.Event{}
	for about, e := range s.latest {
		if !e.StatedAt().Before(since) && e.StatedAt().After(s.filings[about].event.StatedAt()) {
			losers[about] = e
		}
	}
	var all []Outranked
	for _, about := range slices.SortedFunc(maps.Keys(losers), bySubject) {
		if n := len(all); n > 0 && all[n-1].Type == about.Type {
			all[n-1].Count++
			continue
		}
		e, inForce := losers[about], &s.filings[about].event
		all = append(all, Outranked{
			Type: about.Type, Entity: about.Name, Count: 1, Period: e.Period,
			InForce: inForce.Period, Weaker: e.Provenance > inForce.Provenance,
		})
	}
	return all
}

// RosterTime says when a whole book became known, in Unix microseconds.
type RosterTime struct {
	Book    string
	KnownAt int64
}

func byRosterTime(a, b RosterTime) int {
	return cmp.Or(cmp.Compare(a.Book, b.Book), cmp.Compare(a.KnownAt, b.KnownAt))
}
