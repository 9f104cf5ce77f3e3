// Package backtest runs the chain over a set of events in one process, without brokers.
// It gives the rows that a replay of the same events gives.
package backtest

import (
	"fmt"
	"iter"

	"github.com/riskmon/riskmon/engine/chain"
	"github.com/riskmon/riskmon/engine/state"
	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/schemas"
	"github.com/riskmon/riskmon/services/feed/bundled"
)

// Backtest steps forward through history.
type Backtest struct {
	// State is the fold as of the last day stepped to.
	State *state.State
	Front *chain.Front
	Back  *chain.Back

	future []events.Event
}

// New returns a backtest over the feed and the illustrative books.
// calibration is the JSON of the parameters that differ from the defaults, or nil.
func New(catalogue *schemas.Catalogue, feed []events.Event, calibration []byte) (*Backtest, error) {
	all, err := bundled.Beside(feed, calibration)
	if err != nil {
		return nil, err
	}
	rules := chain.Rules(catalogue)
	for i := range all {
		if err := rules.Admit(&all[i]); err != nil {
			return nil, fmt.Errorf("%s %s for %s: %w", all[i].Type, all[i].Key(), all[i].Period, err)
		}
	}
	fold := state.New(catalogue)
	return &Backtest{State: fold, Front: chain.NewFront(fold), Back: new(chain.Back), future: all}, nil
}

// Signal moves to the end of a day, which must not be before the last one, and computes its signal lane.
func (b *Backtest) Signal(day events.Date) events.Result {
	return b.signal(day).Result(runOn(day), events.SignalLane)
}

func (b *Backtest) signal(day events.Date) chain.Output {
	b.Advance(day)
	return b.Front.Signal(day)
}

// Advance folds all that was known at the end of a day, and computes nothing.
func (b *Backtest) Advance(day events.Date) {
	asOf := day.End()
	b.State.Advance(asOf)
	for len(b.future) > 0 && !b.future[0].KnownAt.After(asOf) {
		b.State.Add(&b.future[0])
		b.future = b.future[1:]
	}
}

// Run is Signal followed by the models lane. The result holds both lanes.
func (b *Backtest) Run(day events.Date) events.Result {
	signal := b.signal(day)
	return signal.Join(b.Back.Models(b.Front.Gather())).Result(runOn(day), events.ModelsLane)
}

func runOn(day events.Date) events.RunRef { return events.RunRef{AsOf: day.End(), Day: day} }

// Days yields every step-th business day from first to last.
func Days(first, last events.Date, step int) iter.Seq[events.Date] {
	return func(yield func(events.Date) bool) {
		for day := (first - 1).AddBusinessDays(1); day <= last && yield(day); {
			day = day.AddBusinessDays(step)
		}
	}
}
