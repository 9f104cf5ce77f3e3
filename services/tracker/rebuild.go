package tracker

import (
	"context"
	"log/slog"

	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/bus"
	"github.com/riskmon/riskmon/services/fold"
)

// wholeNote is present when NATS has been given every run of the log. A wipe takes it too.
const wholeNote = "tracker.whole"

// Rebuild computes every recorded run again from Kafka and publishes its results.
// It holds the lease, so no run is cut meanwhile. after is called after each run.
func Rebuild(ctx context.Context, env Env, after func(events.RunRef) error) error {
	return env.Timeline.WithLease(ctx, leaseRole, env.Holder, func(ctx context.Context) error {
		return rebuild(ctx, env, after)
	})
}

func rebuild(ctx context.Context, env Env, after func(events.RunRef) error) error {
	warned := false
	for run, err := range fold.Recompute(ctx, env.Log, env.Catalogue) {
		if err != nil {
			return err
		}
		if !warned && !fold.SameRules(&run.Record, env.Catalogue) {
			warned = true
			slog.Warn("runs were made under another catalogue or model version, so rebuilt results may differ",
				"first", run.Record.Run.ID)
		}
		lanes := []events.Lane{events.SignalLane}
		if run.Record.Models {
			lanes = append(lanes, events.ModelsLane)
		}
		for _, lane := range lanes {
			result := run.Lane(lane)
			// A live alerter pages nobody for a run marked so.
			result.Run.CatchUp = env.Timeline.IsLive()
			if err := env.Timeline.PublishResult(ctx, &result); err != nil {
				return err
			}
		}
		if err := after(run.Record.Run); err != nil {
			return err
		}
	}
	return bus.SaveNote(ctx, env.Timeline, wholeNote, true)
}

// restoreWipedStreams rebuilds a replay whose streams are gone. Live, that would hold up today's
// numbers, so it only says so.
func (t *tracker) restoreWipedStreams(ctx context.Context) error {
	whole := false
	if err := bus.LoadNote(ctx, t.Timeline, wholeNote, &whole); err != nil {
		return err
	}
	switch {
	case whole || t.last == nil:
		return bus.SaveNote(ctx, t.Timeline, wholeNote, true)
	case t.Timeline.IsLive():
		slog.Warn("NATS has lost the results of past runs; `riskmon rebuild` restores them", "runs", t.last.Run.Seq)
		return nil
	default:
		slog.Info("NATS has lost the results of past runs; computing them again", "runs", t.last.Run.Seq)
		return rebuild(ctx, t.Env, func(events.RunRef) error { return nil })
	}
}
