package replay

import (
	"cmp"
	"context"
	"errors"
	"log/slog"
	"slices"
	"time"

	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/alerter"
	"github.com/riskmon/riskmon/services/bus"
	"github.com/riskmon/riskmon/services/monitor"
	"github.com/riskmon/riskmon/services/retry"
)

const (
	// forEver is a patience that only an interrupt ends: a replay outlasts any outage.
	forEver    = 100 * 365 * 24 * time.Hour
	finishPoll = 50 * time.Millisecond
	alertPoll  = 500 * time.Millisecond
)

// Watcher is told of a replay's results as they come. Its functions are called from one goroutine.
type Watcher struct {
	// Result is called once for each lane of each run, in no fixed order.
	Result func(*events.Result)
	// Progress is called when more runs are complete, and Alert once for each alert.
	Progress func(done int, day events.Date)
	Alert    func(*events.Alert)
}

var errComplete = errors.New("every run is complete")

type runLane struct {
	seq  int64
	lane events.Lane
}

// watch is a Watcher's progress, which survives outages of NATS.
type watch struct {
	Watcher
	timeline *bus.Timeline
	days     []events.Date

	seen map[runLane]bool
	done int
	// held are alerts from the signal lane for days that the workers have not reached.
	held       []*events.Alert
	alerted    map[string]bool
	alertsRead time.Time

	resultsAt, alertsAt bus.Position
}

// Watch returns once every run has both lanes, every alert is raised and the sink has stored it all.
func (watcher Watcher) Watch(ctx context.Context, m *monitor.Monitor, episode Episode) error {
	w := &watch{
		Watcher: watcher, timeline: m.Timeline, days: episode.Days(), seen: make(map[runLane]bool),
		alerted: make(map[string]bool),
	}
	return retryUntilInterrupted(ctx, func() error {
		if w.done < len(w.days) {
			err := m.Timeline.Results().Follow(ctx, w.resultsAt, func(entries []bus.Entry[events.Result]) error {
				return w.take(ctx, entries)
			})
			if !errors.Is(err, errComplete) {
				return err
			}
		}
		if err := awaitAlerter(ctx, m.Timeline); err != nil {
			return err
		}
		return errors.Join(w.readAlerts(ctx), m.DrainSink(ctx))
	})
}

func (w *watch) take(ctx context.Context, entries []bus.Entry[events.Result]) error {
	for _, entry := range entries {
		key := runLane{entry.Value.Run.Seq, entry.Value.Lane}
		if !w.seen[key] && key.seq >= 1 && key.seq <= int64(len(w.days)) {
			w.seen[key] = true
			w.Result(entry.Value)
		}
		w.resultsAt = entry.Position
	}
	for w.done < len(w.days) && w.hasBothLanes(int64(w.done+1)) {
		w.done++
		w.Progress(w.done, w.days[w.done-1])
	}
	if w.done == len(w.days) {
		return errComplete
	}
	if time.Since(w.alertsRead) > alertPoll {
		return w.readAlerts(ctx)
	}
	return nil
}

func (w *watch) hasBothLanes(seq int64) bool {
	return w.seen[runLane{seq, events.SignalLane}] && w.seen[runLane{seq, events.ModelsLane}]
}

func (w *watch) readAlerts(ctx context.Context) error {
	w.alertsRead = time.Now()
	err := w.timeline.Alerts().Drain(ctx, w.alertsAt, func(entries []bus.Entry[events.Alert]) error {
		for _, entry := range entries {
			w.alertsAt = entry.Position
			if !w.alerted[entry.Value.Key] {
				w.alerted[entry.Value.Key] = true
				w.held = append(w.held, entry.Value)
			}
		}
		return nil
	})
	slices.SortStableFunc(w.held, func(a, b *events.Alert) int { return cmp.Compare(a.Run.Seq, b.Run.Seq) })
	for ; len(w.held) > 0 && w.held[0].Run.Seq <= int64(w.done); w.held = w.held[1:] {
		w.Alert(w.held[0])
	}
	return err
}

func retryUntilInterrupted(ctx context.Context, work func() error) error {
	return retry.For(ctx, forEver, func() error {
		err := work()
		if err != nil && ctx.Err() == nil {
			slog.Warn("the replay is waiting", "cause", err)
		}
		return err
	})
}

func awaitAlerter(ctx context.Context, timeline *bus.Timeline) error {
	for {
		if finished, err := alerter.Finished(ctx, timeline); finished || err != nil {
			return err
		}
		if !retry.Sleep(ctx, finishPoll) {
			return ctx.Err()
		}
	}
}
