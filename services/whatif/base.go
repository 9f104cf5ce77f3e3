// Package whatif runs one run again with other inputs or policy, and reports sweeps and reverse stress tests of it.
// It works on a fold of its own and has no means to publish, so it never alters a timeline.
package whatif

import (
	"context"
	"fmt"
	"slices"

	"github.com/riskmon/riskmon/engine/chain"
	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/schemas"
	"github.com/riskmon/riskmon/services/audit"
	"github.com/riskmon/riskmon/services/backtest"
	"github.com/riskmon/riskmon/services/fold"
)

// Base is a run as it was, ready to be changed any number of times. It is not safe for concurrent use.
type Base struct {
	run   events.RunRef
	notes []string

	front          *chain.Front
	back           chain.Back
	inputs         chain.Inputs
	signal, before chain.Output
}

// Stored loads a recorded run from its log.
func Stored(ctx context.Context, found *audit.Found, catalogue *schemas.Catalogue) (*Base, error) {
	loaded, err := found.Load(ctx, nil, catalogue)
	if err != nil {
		return nil, err
	}
	base, err := newBase(chain.NewFront(loaded), found.Record.Run)
	if err == nil && !fold.SameRules(&found.Record, catalogue) {
		base.notes = append(base.notes,
			"The run was made with another model version or catalogue, so the figures before any change may "+
				"differ from the stored ones.")
	}
	return base, err
}

// FromFeed makes the run that a replay of the feed would make on a day. calibration is as for backtest.New.
func FromFeed(catalogue *schemas.Catalogue, feed []events.Event, calibration []byte, day events.Date) (*Base, error) {
	if !day.IsBusinessDay() {
		return nil, fmt.Errorf("%s is a %s, and runs are made Monday to Friday; try %s",
			day, day.Time().Weekday(), day.AddBusinessDays(-1))
	}
	history, err := backtest.New(catalogue, feed, calibration)
	if err != nil {
		return nil, err
	}
	return newBase(history.Front, history.Signal(day).Run)
}

func newBase(front *chain.Front, run events.RunRef) (*Base, error) {
	b := &Base{run: run, front: front, signal: front.Signal(run.Day)}
	b.inputs = front.Gather()
	if !b.inputs.Calibration.OK() {
		return nil, fmt.Errorf("the run's calibration cannot be used: %s", b.inputs.Calibration.Missing)
	}
	b.before = b.signal.Join(b.back.Models(b.inputs))
	return b, nil
}

// Question is what to change.
type Question struct {
	// Changes are applied in order. Each is like "rates=+200bp"; docs/whatif.md lists them.
	Changes []string
	// Path replaces the adverse scenario, unless it is nil.
	Path *FedPath
	// Bounded refuses the calibration keys that could make the work much greater.
	Bounded bool
}

// Heading says what an answer is about.
type Heading struct {
	// Run is empty for a run made straight from files.
	Run     string      `json:"run,omitzero"`
	Day     events.Date `json:"day"`
	Changes []string    `json:"changes"`
	// Notes are assumptions that the reader should know of.
	Notes []string `json:"notes"`
}

// changed is a run with a question's changes made, before its models lane.
type changed struct {
	Heading
	inputs chain.Inputs
	signal chain.Output
}

func (b *Base) apply(q Question) (changed, error) {
	out := changed{Heading{b.run.ID, b.run.Day, slices.Clone(q.Changes), slices.Clone(b.notes)}, b.inputs, b.signal}
	changes, err := parseChanges(q.Changes)
	if err != nil {
		return out, err
	}
	// The calibration goes first: it decides what is read from the fold.
	if settings := changes[calibrationKind]; len(settings) > 0 {
		c, err := recalibrate(b.inputs.Calibration.Value, settings, q.Bounded)
		if err != nil {
			return out, err
		}
		b.front.Recalibrate(c)
		out.signal = b.front.Signal(b.run.Day)
		out.inputs = b.front.Gather()
	}
	if err := out.changeMarket(changes[marketKind]); err != nil {
		return out, err
	}
	if err := out.changeBanks(changes[bankKind]); err != nil {
		return out, err
	}
	if q.Path != nil {
		err = out.follow(q.Path, &b.back)
	}
	return out, err
}
