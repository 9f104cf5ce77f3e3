package alerter

import (
	"context"
	"errors"
	"log/slog"
	"maps"
	"slices"
	"sync/atomic"
	"time"

	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/alerter/notify"
	"github.com/riskmon/riskmon/services/alerter/rules"
	"github.com/riskmon/riskmon/services/bus"
	"github.com/riskmon/riskmon/services/ops"
	"github.com/riskmon/riskmon/services/retry"
)

var deliveryBackoff = retry.Backoff{First: 500 * time.Millisecond, Longest: 5 * time.Minute}

const (
	// longestRetryAfter bounds the pause that a receiver may ask for.
	longestRetryAfter = time.Hour
	// patientAttempts is how often a receiver may call a notice malformed before the queue moves on.
	patientAttempts = 4
)

// round is how far a courier has got. It is saved after every attempt, so back-off outlasts a restart.
type round struct {
	Sent int64 `json:"sent"`
	// Failures counts the failed attempts at the next notice, and Rejections those that blamed the notice.
	Failures   int       `json:"failures,omitzero"`
	Rejections int       `json:"rejections,omitzero"`
	RetryAt    time.Time `json:"retry_at,omitzero"`
	// Firing is kept only for a receiver that must hear of it again.
	Firing map[rules.ID]notify.Notice `json:"firing,omitempty"`
}

func roundNote(receiver string) string { return role + ".round." + receiver }

// courier sends one receiver's notices in order, at that receiver's pace.
type courier struct {
	timeline *bus.Timeline
	receiver notify.Receiver
	metrics  *ops.Metrics
	round    round
	released atomic.Int64
	wake     chan struct{}
}

// release lets the notices up to the given one go. It never blocks.
func (c *courier) release(upTo int64) {
	c.released.Store(upTo)
	select {
	case c.wake <- struct{}{}:
	default:
	}
}

func (c *courier) run(ctx context.Context) error {
	var resend <-chan time.Time
	if every := c.receiver.ResendEvery(); every > 0 {
		resend = time.Tick(every)
		c.resend(ctx)
	}
	for ctx.Err() == nil {
		var due <-chan time.Time
		if c.round.Sent < c.released.Load() {
			due = time.After(min(time.Until(c.round.RetryAt), longestRetryAfter))
		}
		select {
		case <-ctx.Done():
		case <-c.wake:
		case <-resend:
			c.resend(ctx)
		case <-due:
			if err := c.attempt(ctx); err != nil {
				return err
			}
		}
	}
	return ctx.Err()
}

// attempt tries the next notice once. Only a failure of NATS is an error.
func (c *courier) attempt(ctx context.Context) error {
	notice, _, err := load[notify.Notice](ctx, c.timeline, noticeNote(c.receiver.Name, c.round.Sent+1))
	if err != nil {
		return err
	}
	if notice.Key == "" {
		c.drop(&notice, errors.New("NATS no longer holds it"))
		return c.save(ctx)
	}
	// A stop lets the attempt finish and be recorded, or the receiver would get the notice twice.
	finishing, cancel := outlast(ctx)
	defer cancel()
	if err := c.receiver.Send(finishing, notice); err == nil {
		c.count("delivered")
		c.moveOn(&notice)
	} else if ctx.Err() == nil {
		c.backOff(&notice, err)
	}
	return c.save(finishing)
}

// outlast returns a context that ends a second after ctx does, which is well inside a lease.
func outlast(ctx context.Context) (context.Context, context.CancelFunc) {
	longer, cancel := context.WithCancel(context.WithoutCancel(ctx))
	release := context.AfterFunc(ctx, func() {
		retry.Sleep(longer, time.Second)
		cancel()
	})
	return longer, func() { release(); cancel() }
}

func (c *courier) backOff(notice *notify.Notice, cause error) {
	pause := deliveryBackoff.Pause(c.round.Failures)
	if refusal, ok := errors.AsType[*notify.Refusal](cause); ok {
		pause = max(pause, min(refusal.RetryAfter, longestRetryAfter))
		if refusal.BlamesNotice() {
			c.round.Rejections++
		}
	}
	if c.round.Rejections >= patientAttempts {
		c.drop(notice, cause)
		return
	}
	c.round.Failures++
	c.round.RetryAt = time.Now().Add(pause)
	c.count("failed")
	slog.Warn("a notice was not delivered and will be tried again", "receiver", c.receiver.Name,
		"key", notice.Key, "after", pause, "cause", cause)
}

func (c *courier) drop(notice *notify.Notice, cause error) {
	c.count("dropped")
	slog.Error("gave up on a notice", "receiver", c.receiver.Name, "key", notice.Key, "rule", notice.Rule, "cause", cause)
	// It must not be re-sent either: one bad alert would spoil the whole request.
	c.moveOn(&notify.Notice{Alert: events.Alert{Rule: notice.Rule, Entity: notice.Entity, State: events.Resolved}})
}

func (c *courier) moveOn(notice *notify.Notice) {
	firing, id := make(map[rules.ID]notify.Notice), rules.IDOf(&notice.Alert)
	maps.Copy(firing, c.round.Firing)
	if delete(firing, id); notice.State == events.Firing && c.receiver.ResendEvery() > 0 {
		firing[id] = *notice
	}
	c.round = round{Sent: c.round.Sent + 1, Firing: firing}
}

// resend needs no back-off: the next one is its retry.
func (c *courier) resend(ctx context.Context) {
	if len(c.round.Firing) == 0 {
		return
	}
	if err := c.receiver.Send(ctx, slices.Collect(maps.Values(c.round.Firing))...); err == nil {
		c.count("resent")
	} else if ctx.Err() == nil {
		c.count("failed")
		slog.Warn("firing alerts were not re-sent", "receiver", c.receiver.Name, "cause", err)
	}
}

func (c *courier) count(outcome string) {
	c.metrics.Deliveries.WithLabelValues(c.receiver.Name, outcome).Inc()
}

func (c *courier) save(ctx context.Context) error {
	return bus.SaveNote(ctx, c.timeline, roundNote(c.receiver.Name), &c.round)
}
