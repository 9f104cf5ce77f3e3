package monitor

import (
	"cmp"
	"context"

	"github.com/riskmon/riskmon/services/alerter"
	"github.com/riskmon/riskmon/services/internal/watchdog"
	"github.com/riskmon/riskmon/services/ops"
	"github.com/riskmon/riskmon/services/sink"
	"github.com/riskmon/riskmon/services/tracker"
	"github.com/riskmon/riskmon/services/worker"
)

func (m *Monitor) startServices() {
	m.startBackfill()
	m.startBriefs()
	if m.options.runs(Tracker) {
		m.Supervise(Tracker, m.runTracker)
	}
	if m.options.runs(Worker) {
		m.Supervise(Worker, func(ctx context.Context) error { return worker.Run(ctx, m.Timeline, m.Metrics) })
	}
	if m.options.runs(Worker) && m.options.AnyTimeline {
		m.Supervise("replay worker", func(ctx context.Context) error {
			return worker.RunReplays(ctx, m.Bus, m.Timeline.Name(), m.Metrics)
		})
	}
	if len(m.answersFor()) > 0 {
		m.Supervise("watchdog", m.logFaults)
	}
	if m.runsSink() {
		m.Supervise(Sink, func(ctx context.Context) error {
			return withStore(ctx, m.Config.ClickHouse, func(store *sink.Store) error {
				return store.Run(ctx, m.Timeline, m.Metrics)
			})
		})
	}
	if m.options.runs(Alerter) {
		env := alerter.Env{Holder: m.Holder, PublicURL: m.Config.HTTP.PublicURL, Page: m.options.Page, Metrics: m.Metrics}
		if m.options.runs(Web) {
			env.PublicURL = cmp.Or(env.PublicURL, m.URL)
		}
		if m.watchdog != nil {
			env.Watchdog = m.watchdog.Stalls()
			options := cmp.Or(m.Config.Watchdog, ops.DefaultWatchdogOptions())
			m.Supervise("heartbeat", watchdog.Heartbeat{Options: options, Working: m.working, Metrics: m.Metrics}.Run)
		}
		m.Supervise(Alerter, func(ctx context.Context) error { return alerter.Run(ctx, m.Timeline, m.Config.Alerts, env) })
	}
}

func (m *Monitor) runsSink() bool { return m.options.runs(Sink) && m.Config.ClickHouse.Address != "" }

func withStore(ctx context.Context, options sink.Options, work func(*sink.Store) error) error {
	store, err := sink.Open(ctx, options)
	if err != nil {
		return err
	}
	defer store.Close()
	return work(store)
}

// DrainSink returns once ClickHouse has all that the streams hold now. It does nothing without a ClickHouse.
func (m *Monitor) DrainSink(ctx context.Context) error {
	if m.Config.ClickHouse.Address == "" {
		return nil
	}
	return withStore(ctx, m.Config.ClickHouse, func(store *sink.Store) error {
		return store.Drain(ctx, m.Timeline, m.Metrics)
	})
}

func (m *Monitor) trackerEnv(ctx context.Context) (tracker.Env, error) {
	log, err := m.Kafka.Create(ctx, m.Timeline.Name())
	return tracker.Env{
		Log: log, Timeline: m.Timeline, Catalogue: m.Config.Catalogue, Calibration: m.Config.Calibration,
		Holder: m.Holder, Metrics: m.Metrics, Pace: m.Config.Pace,
		NewLookout: func(ctx context.Context) (tracker.Lookout, error) {
			return alerter.NewLookout(ctx, m.Timeline, m.Config.Alerts)
		},
	}, err
}

func (m *Monitor) runTracker(ctx context.Context) error {
	env, err := m.trackerEnv(ctx)
	if err != nil {
		return err
	}
	return tracker.Run(ctx, env)
}
