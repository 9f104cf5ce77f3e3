package tracker

import (
	"context"
	"errors"
	"time"

	"github.com/riskmon/riskmon/events"
)

const (
	// modelsInterval is the shortest time between jobs; ticks in between get the signal lane only.
	modelsInterval = 100 * time.Millisecond
	// heartbeat is the longest time between runs, so that feeds are seen to go stale.
	heartbeat = 10 * time.Minute
	// bulkHistory is the number of old events that marks a load of history rather than a few late facts.
	bulkHistory = 500
	// settle is how long a load of history must pause before a run is cut over it.
	settle = time.Second
	// mostRefusedHeld bounds memory under a flood of bad events.
	mostRefusedHeld = 10_000
)

// pacer decides when the live tracker cuts a run.
type pacer struct {
	// unsignalled and unmodelled say that something has changed since the last run and the last job.
	unsignalled, unmodelled bool
	lastJob                 time.Time
	// history counts the old events since the last run, the newest of which arrived at lastHistory.
	history     int
	lastHistory time.Time
}

func (p *pacer) saw(now time.Time, history int) {
	p.unsignalled, p.unmodelled = true, true
	if history > 0 {
		p.history, p.lastHistory = p.history+history, now
	}
}

func (p *pacer) loading() bool { return p.history >= bulkHistory }

// due returns when the next run should be cut if nothing more arrives.
func (p *pacer) due() time.Time {
	switch {
	case p.loading():
		return p.lastHistory.Add(settle)
	case p.unsignalled:
		return time.Time{}
	case p.unmodelled:
		return p.lastJob.Add(modelsInterval)
	default:
		return p.lastJob.Add(heartbeat)
	}
}

// cut notes a run, and reports whether it gets a job.
func (p *pacer) cut(now time.Time) (models bool) {
	p.unsignalled, p.history = false, 0
	if models = now.Sub(p.lastJob) >= modelsInterval; models {
		p.unmodelled, p.lastJob = false, now
	}
	return models
}

var errGrown = errors.New("a topic has new partitions")

func (t *tracker) trackLive(ctx context.Context) error {
	if err := t.seed(ctx); err != nil {
		return err
	}
	ends, err := t.Log.Ends(ctx, events.InputTopics()...)
	if err != nil {
		return err
	}
	t.advance(time.Now())
	if err := t.reader.ReadTo(ctx, ends); err != nil {
		return err
	}
	pace := pacer{unmodelled: true}
	timer, partitions := time.NewTimer(0), time.NewTicker(10*time.Second)
	defer timer.Stop()
	defer partitions.Stop()
	for seen, history := 0, 0; ; {
		now := time.Now()
		revision := t.reader.State.Revision()
		t.advance(now)
		if err := t.reader.ReadAvailable(); err != nil {
			return err
		}
		if tally := t.reader.Tally; tally.Messages > seen || t.reader.State.Revision() != revision {
			pace.saw(now, tally.History-history)
		}
		if err := t.cutIfDue(ctx, &pace, now); err != nil {
			return err
		}
		seen, history = t.reader.Tally.Messages, t.reader.Tally.History

		wake := pace.due()
		if known, waiting := t.reader.State.NextKnown(); waiting && known.Before(wake) {
			wake = known
		}
		timer.Reset(time.Until(wake))
		select {
		case <-t.reader.Ready():
		case <-timer.C:
		case <-partitions.C:
			if t.Log.Grown(ctx) {
				return errGrown
			}
		case <-ctx.Done():
			return ctx.Err()
		}
	}
}

// advance moves the fold's clock to the next whole millisecond, and always past the last run's.
func (t *tracker) advance(now time.Time) {
	t.reader.State.Advance(now.UTC().Truncate(time.Millisecond).Add(time.Millisecond))
	if t.last != nil {
		t.reader.State.Advance(t.last.Run.AsOf.Add(time.Millisecond))
	}
}

func (t *tracker) cutIfDue(ctx context.Context, pace *pacer, now time.Time) error {
	if now.Before(pace.due()) || pace.loading() && t.reader.Lag() > 0 {
		if len(t.reader.Tally.Refused) >= mostRefusedHeld {
			return t.settleTally(ctx)
		}
		return nil
	}
	catchUp := pace.loading()
	models := pace.cut(now)
	day, hasMarket := t.reader.State.MarketDay()
	if !hasMarket {
		return t.settleTally(ctx)
	}
	return t.cut(ctx, events.RunRef{AsOf: t.reader.State.AsOf(), Day: day, CatchUp: catchUp}, models)
}
