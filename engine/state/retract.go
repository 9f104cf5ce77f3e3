package state

import (
	"slices"

	"github.com/riskmon/riskmon/events"
)

// retractions is what has been taken back.
type retractions struct {
	set events.Retractions
	// events is ordered by id, and holds each retraction once.
	ids    []string
	events []events.Event
	// pending is set while events that were folded before a retraction may still count.
	pending bool
}

func (r *retractions) add(e *events.Event) {
	// Rules.Admit has checked the scope.
	scope, _ := e.Scope()
	id := e.ID() + scope.SentBefore.UTC().String()
	at, found := slices.BinarySearch(r.ids, id)
	if found {
		return
	}
	r.ids, r.events = slices.Insert(r.ids, at, id), slices.Insert(r.events, at, *e)
	r.set.Add(scope)
	r.pending = true
}

// NeedsRefold reports whether a retraction has come into force since the last Refold.
// Until the next, the state may still rest on what it takes back.
func (s *State) NeedsRefold() bool { return s.retracted.pending }

// Refolded returns the revision at the last Refold, or zero. Nothing worked out before it holds.
func (s *State) Refolded() uint64 { return s.refolded }

// Refold makes the state that of a log without the retracted events. The fold forgets what has been
// superseded, so read must add to an empty fold every event that this one was given, in any order.
// If read fails, the state is as it was.
func (s *State) Refold(read func(empty *State) error) error {
	fresh := New(s.catalogue)
	fresh.asOf, fresh.revision = s.asOf, s.revision
	for i := range s.retracted.events {
		fresh.retracted.add(&s.retracted.events[i])
	}
	fresh.retracted.pending = false
	fresh.refolded = fresh.touch(events.Retraction)
	if err := read(fresh); err != nil {
		return err
	}
	for _, series := range s.catalogue.All() {
		fresh.backdated[series.ID] = always
	}
	*s = *fresh
	return nil
}
