package worker

import (
	"context"
	"log/slog"
	"slices"
	"sync"
	"time"

	"github.com/riskmon/riskmon/services/bus"
	"github.com/riskmon/riskmon/services/ops"
	"github.com/riskmon/riskmon/services/retry"
)

const (
	// lookEvery is how often a worker looks for replays that have jobs.
	lookEvery = 500 * time.Millisecond
	// idleFor is how long a replay's queue may be empty before the worker gives up its caches for it.
	idleFor = 30 * time.Second
)

// shift is a worker's work on one replay.
type shift struct {
	stop   context.CancelFunc
	ended  <-chan struct{}
	busyAt time.Time
}

// RunReplays takes the jobs of every timeline but one, those made later included, until ctx ends.
func RunReplays(ctx context.Context, b *bus.Bus, except string, metrics *ops.Metrics) error {
	var workers sync.WaitGroup
	defer workers.Wait()
	shifts := make(map[string]*shift)
	for retry.Sleep(ctx, lookEvery) {
		for _, name := range withJobs(ctx, b, except) {
			if shifts[name] == nil {
				working, stop := context.WithCancel(ctx)
				shifts[name] = &shift{stop: stop, ended: working.Done()}
				workers.Go(func() {
					defer stop()
					slog.Info("taking jobs", "timeline", name)
					if err := Run(working, b.Timeline(name), metrics); working.Err() == nil {
						slog.Warn("stopped taking jobs", "timeline", name, "cause", err)
					}
				})
			}
			shifts[name].busyAt = time.Now()
		}
		for name, s := range shifts {
			if time.Since(s.busyAt) > idleFor {
				s.stop()
			}
			select {
			case <-s.ended:
				delete(shifts, name)
			default:
			}
		}
	}
	return ctx.Err()
}

// withJobs lists the timelines whose queues are not empty. While NATS is away there are none.
func withJobs(ctx context.Context, b *bus.Bus, except string) []string {
	names, _ := b.Timelines(ctx)
	return slices.DeleteFunc(names, func(name string) bool {
		if name == except {
			return true
		}
		queue, err := b.Timeline(name).Queue(ctx)
		return err != nil || queue.Jobs == 0
	})
}
