package replay

import (
	"context"
	"errors"
	"log/slog"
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
)

// Watcher is told of a replay's results as they come. Its methods are called from one goroutine.
type Watcher struct {
	// Result is called once for each lane of each run, in no fixed order.
	Result func(*events.Result)
	// Progress is called when more runs are complete, and Alert once for each alert.
	Progress func(done int, day events.Date)
	Alert    func(*events.Alert)
}

var errComplete = errors.New("every run is complete")

// Watch returns once every run has both lanes, every alert is raised and the sink has stored it all.
func (w Watcher) Watch(ctx context.Context, m *monitor.Monitor, episode Episode) error {
	type lane struct {
		seq  int64
		lane events.Lane
	}
	var (
		days              = episode.Days()
		seen              = make(map[lane]bool)
		alerted           = make(map[string]bool)
		done              int
		results, alertsAt bus.Position
		alertsRead        time.Time
	)
	readAlerts := func() error {
		alertsRead = time.Now()
		return m.Timeline.Alerts().Drain(ctx, alertsAt, func(entries []bus.Entry[events.Alert]) error {
			for _, entry := range entries {
				if alertsAt = entry.Position; !alerted[entry.Value.Key] {
					alerted[entry.Value.Key] = true
					w.Alert(entry.Value)
				}
			}
			return nil
		})
	}
	handle := func(entries []bus.Entry[events.Result]) error {
		for _, entry := range entries {
			if key := (lane{entry.Value.Run.Seq, entry.Value.Lane}); !seen[key] {
				seen[key] = true
				w.Result(entry.Value)
			}
			results = entry.Position
		}
		for done < len(days) && seen[lane{int64(done + 1), events.SignalLane}] && seen[lane{int64(done + 1), events.ModelsLane}] {
			done++
			w.Progress(done, days[done-1])
		}
		if done == len(days) {
			return errComplete
		}
		if time.Since(alertsRead) > time.Second/2 {
			return readAlerts()
		}
		return nil
	}
	return persist(ctx, func() error {
		if done < len(days) {
			if err := m.Timeline.Results().Follow(ctx, results, handle); !errors.Is(err, errComplete) {
				return err
			}
		}
		if err := awaitAlerter(ctx, m.Timeline); err != nil {
			return err
		}
		return errors.Join(readAlerts(), m.DrainSink(ctx))
	})
}

func persist(ctx context.Context, work func() error) error {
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
