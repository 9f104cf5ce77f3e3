package tracker

import (
	"cmp"
	"context"
	"errors"
	"time"

	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/bus"
)

const (
	// mostRefusedHeld bounds memory under a flood of bad events.
	mostRefusedHeld = 10_000
	// partitionsEvery and settingsEvery are how often the tracker asks whether its topics have been altered.
	partitionsEvery = 10 * time.Second
	settingsEvery   = 10 * time.Minute

	// UnfedNote is saved, in place of each run, while the log has no market data to cut one over.
	UnfedNote = "tracker.unfed"
)

var errGrown = errors.New("a topic has new partitions")

// Lookout follows the alert rules over every signal result, recorded or not.
type Lookout interface {
	// Changes takes the next result, and reports whether an alert fires or resolves on it.
	Changes(*events.Result) bool
}

// liveTracker checks the rules on every change, and cuts runs when its pacer says so.
type liveTracker struct {
	*tracker
	pace    pacer
	intake  intake
	lookout Lookout
	// unchecked says that the rules have not seen the state as it is.
	unchecked bool
}

func (t *tracker) trackLive(ctx context.Context) error {
	l, err := t.goLive(ctx)
	if err != nil {
		return err
	}
	timer := time.NewTimer(0)
	defer timer.Stop()
	partitions, settings := time.Tick(partitionsEvery), time.Tick(settingsEvery)
	for {
		wake, err := l.step(ctx, time.Now())
		if err != nil {
			return err
		}
		timer.Reset(time.Until(wake))
		select {
		case <-t.reader.Ready():
		case <-timer.C:
		case err := <-t.jobs.outcome:
			if t.jobs.finished(err) != nil {
				return err
			}
		case <-partitions:
			if t.Log.Grown(ctx) {
				return errGrown
			}
		case <-settings:
			if err := t.Log.CheckSettings(ctx); err != nil {
				return err
			}
		case <-ctx.Done():
			return ctx.Err()
		}
	}
}

// goLive folds all that the log holds.
func (t *tracker) goLive(ctx context.Context) (l *liveTracker, err error) {
	if err := t.seed(ctx); err != nil {
		return nil, err
	}
	if err := t.readToEnd(ctx); err != nil {
		return nil, err
	}
	l = &liveTracker{tracker: t, unchecked: true}
	l.pace = pacer{Pace: cmp.Or(t.Pace, DefaultPace())}
	l.pace.saw(time.Now(), t.reader.Tally.Messages, t.reader.Tally.History)
	l.intake = intake{catalogue: t.Catalogue, folded: make(map[fact]bool)}
	if known, waiting := t.reader.State.NextKnown(); waiting {
		l.intake.opening = []time.Time{known}
	}
	if t.NewLookout != nil {
		l.lookout, err = t.NewLookout(ctx)
	}
	return l, err
}

func (t *tracker) readToEnd(ctx context.Context) error {
	ends, err := t.Log.Ends(ctx, events.InputTopics()...)
	if err != nil {
		return err
	}
	t.advance(time.Now())
	return t.reader.ReadTo(ctx, ends)
}

// step folds what has arrived, cuts a run if one is due, and returns when to step again at the latest.
func (l *liveTracker) step(ctx context.Context, now time.Time) (wake time.Time, err error) {
	if l.intake.clockMayEndDay(l.reader.State.AsOf(), clockAt(now)) {
		if err := l.evaluate(ctx, now, true); err != nil {
			return wake, err
		}
	}
	before, revision := l.reader.Tally, l.reader.State.Revision()
	l.advance(now)
	day, hasMarket := l.reader.State.MarketDay()
	l.intake.begin(l.reader.State.AsOf(), day, l.reader.Lag(), l.pace.loading() || !hasMarket)
	more, err := l.reader.ReadWhile(l.intake.wanted)
	if err != nil {
		return wake, err
	}
	l.pace.backlog = more
	after := l.reader.Tally
	if after.Messages > before.Messages || l.reader.State.Revision() != revision {
		l.unchecked = true
		l.pace.saw(now, after.Messages-before.Messages, after.History-before.History)
	}
	if err := l.evaluate(ctx, now, l.intake.atNextDay); err != nil || more {
		return now, err
	}
	wake = l.pace.due()
	if known, waiting := l.reader.State.NextKnown(); waiting {
		wake = earlier(wake, known)
	}
	return wake, nil
}

// clockAt returns the next whole millisecond.
func clockAt(now time.Time) time.Time {
	return now.UTC().Truncate(time.Millisecond).Add(time.Millisecond)
}

// advance moves the fold's clock to now, and always past the last run's.
func (t *tracker) advance(now time.Time) {
	t.reader.State.Advance(clockAt(now))
	if t.last != nil {
		t.reader.State.Advance(t.last.Run.AsOf.Add(time.Millisecond))
	}
}

// evaluate checks the rules against the state as it is, and cuts a run if one is due.
// dayEnds says that this may be the last state of its market day, which must then have a job.
func (l *liveTracker) evaluate(ctx context.Context, now time.Time, dayEnds bool) error {
	if len(l.reader.Tally.Refused) >= mostRefusedHeld {
		if err := l.settleTally(ctx); err != nil {
			return err
		}
	}
	catchUp := l.pace.loading()
	closing := dayEnds && l.pace.unmodelled && !catchUp
	due := closing || !now.Before(l.pace.due())
	if catchUp && (!due || l.reader.Lag() > 0) || !due && !l.unchecked {
		return nil
	}
	if err := l.leaveLastRun(); err != nil {
		return err
	}
	day, hasMarket := l.reader.State.MarketDay()
	if !hasMarket {
		return l.reportUnfed(ctx, now, due)
	}
	run := l.nextRun(events.RunRef{AsOf: l.reader.State.AsOf(), Day: day, CatchUp: catchUp})
	signal := l.signal(run, l.reader.Offsets())
	l.unchecked = false
	l.pace.checked()
	if l.lookout != nil && l.lookout.Changes(signal) {
		l.pace.sawAlert()
	} else if !due {
		return nil
	}
	return l.cut(ctx, signal, l.pace.cut(now, closing))
}

// leaveLastRun moves the clock on if it still stands at the last run's time, as it may before a close.
func (l *liveTracker) leaveLastRun() error {
	if l.last == nil || l.reader.State.AsOf().After(l.last.Run.AsOf) {
		return nil
	}
	l.advance(l.last.Run.AsOf)
	// This folds no event, but applies a retraction that has just become known.
	_, err := l.reader.ReadWhile(func(*events.Event) bool { return false })
	return err
}

func (l *liveTracker) reportUnfed(ctx context.Context, now time.Time, due bool) error {
	l.unchecked = false
	if !due {
		return nil
	}
	l.pace.cut(now, true)
	if err := l.settleTally(ctx); err != nil {
		return err
	}
	return bus.SaveNote(ctx, l.Timeline, UnfedNote, true)
}
