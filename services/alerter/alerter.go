// Package alerter evaluates rules over a timeline's results, publishes each change of state, and tells receivers.
//
// Its effects come in an order that is safe to cut anywhere: alerts and notices are stored first, under
// names that a repeat would choose again; then its memory; and only then may a courier send a notice.
package alerter

import (
	"context"
	"log/slog"

	"golang.org/x/sync/errgroup"

	"github.com/riskmon/riskmon/services/alerter/rules"
	"github.com/riskmon/riskmon/services/bus"
	"github.com/riskmon/riskmon/services/ops"
	"github.com/riskmon/riskmon/services/retry"
)

// role names the lease and the note that holds the memory.
const role = "alerter"

// Env is what the process gives the service.
type Env struct {
	// Holder is unique among running processes.
	Holder string
	// PublicURL is where people reach the page; without it notices have no link.
	PublicURL string
	// Page says whether receivers are told.
	Page    bool
	Metrics *ops.Metrics
	// Watchdog may be nil.
	Watchdog Watchdog
}

// memory is all that the alerter needs in order to resume. It is saved whole, so its parts always agree.
type memory struct {
	// Position is before every result that has not been evaluated.
	Position bus.Position `json:"position"`
	Signal   progress     `json:"signal"`
	Models   progress     `json:"models"`
	Rules    rules.State  `json:"rules"`
	// Recalled is after the last of the days computed afterwards that the rules have had.
	Recalled bus.Position `json:"recalled,omitzero"`
	// Indexed lists the countries that have had a stress index.
	Indexed []string `json:"indexed,omitempty"`
	// Outboxes is keyed by the receiver's name.
	Outboxes map[string]*outbox `json:"outboxes"`
}

// Run takes the timeline's lease and works until ctx ends or NATS stays away.
func Run(ctx context.Context, timeline *bus.Timeline, options Options, env Env) error {
	if err := options.Validate(); err != nil {
		return retry.Permanent(err)
	}
	if !env.Page {
		options.Receivers = nil
	}
	return timeline.WithLease(ctx, role, env.Holder, func(ctx context.Context) error {
		e, err := newEvaluator(ctx, timeline, options, env)
		if err != nil {
			return err
		}
		group, ctx := errgroup.WithContext(ctx)
		for _, d := range e.desks {
			group.Go(func() error { return d.courier.run(ctx) })
		}
		results, recalled := e.memory.Position, e.memory.Recalled
		group.Go(func() error { return timeline.Results().Follow(ctx, results, e.handler(ctx)) })
		if timeline.IsLive() {
			group.Go(func() error { return e.recallPast(ctx, recalled) })
		}
		if env.Watchdog != nil {
			group.Go(func() error { return e.followWatchdog(ctx) })
		}
		return group.Wait()
	})
}

// Drain evaluates the results that the stream holds now, tells no receiver, and returns.
func Drain(ctx context.Context, timeline *bus.Timeline, options Options, env Env) error {
	options.Receivers = nil
	return timeline.WithLease(ctx, role, env.Holder, func(ctx context.Context) error {
		e, err := newEvaluator(ctx, timeline, options, env)
		if err != nil {
			return err
		}
		if err := timeline.Results().Drain(ctx, e.memory.Position, e.handler(ctx)); err != nil {
			return err
		}
		return e.save(ctx)
	})
}

// Finished reports whether a replay's last run has been evaluated in both lanes and its alerts published.
// If the replay pages, each receiver must also have had all its notices, or have failed several times running.
func Finished(ctx context.Context, timeline *bus.Timeline) (bool, error) {
	m, _, err := load[memory](ctx, timeline, role)
	if err != nil || !m.Signal.Last || !m.Models.Last {
		return false, err
	}
	for name, box := range m.Outboxes {
		r, _, err := load[round](ctx, timeline, roundNote(name))
		if err != nil || box != nil && r.Sent < box.Queued && r.Failures < patientAttempts {
			return false, err
		}
	}
	return true, nil
}

// load takes a note that cannot be read for an empty one: starting again beats never alerting again.
func load[T any](ctx context.Context, timeline *bus.Timeline, key string) (note T, readable bool, err error) {
	if err = bus.LoadNote(ctx, timeline, key, &note); retry.IsPermanent(err) {
		slog.Error("the alerter starts afresh in place of a note that it cannot read", "cause", err)
		return *new(T), false, nil
	}
	return note, true, err
}
