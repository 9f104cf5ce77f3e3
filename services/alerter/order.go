package alerter

import (
	"cmp"
	"time"

	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/bus"
)

// progress is the last run evaluated in a lane.
type progress struct {
	Seq  int64     `json:"seq"`
	AsOf time.Time `json:"as_of"`
	Last bool      `json:"last,omitzero"`
}

// lane puts one lane's results in order, and drops repeats.
type lane struct {
	done *progress
	live bool
	// early holds, by Seq, a replay's results that came before their turn.
	early map[int64]bus.Entry[events.Result]
}

func newLane(done *progress, live bool) *lane {
	return &lane{done: done, live: live, early: make(map[int64]bus.Entry[events.Result])}
}

// admit returns the results whose turn has come. Live, runs coalesce and leave gaps, so nothing waits.
func (l *lane) admit(entry bus.Entry[events.Result]) (due []*events.Result) {
	run := entry.Value.Run
	if l.live {
		if cmp.Or(run.AsOf.Compare(l.done.AsOf), cmp.Compare(run.Seq, l.done.Seq)) <= 0 {
			return nil
		}
		*l.done = progress{Seq: run.Seq, AsOf: run.AsOf}
		return []*events.Result{entry.Value}
	}
	if _, repeat := l.early[run.Seq]; !repeat && run.Seq > l.done.Seq {
		l.early[run.Seq] = entry
	}
	for next, ok := l.early[l.done.Seq+1]; ok; next, ok = l.early[l.done.Seq+1] {
		run = next.Value.Run
		delete(l.early, run.Seq)
		*l.done = progress{run.Seq, run.AsOf, run.Last}
		due = append(due, next.Value)
	}
	return due
}

// rewind moves a position back, so that a restart reads again the results that still wait.
func (l *lane) rewind(at bus.Position) bus.Position {
	for _, entry := range l.early {
		if entry.Position.Stream == at.Stream {
			at.Seq = min(at.Seq, entry.Position.Seq-1)
		}
	}
	return at
}
