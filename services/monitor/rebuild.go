package monitor

import (
	"context"

	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/alerter"
	"github.com/riskmon/riskmon/services/config"
	"github.com/riskmon/riskmon/services/connect"
	"github.com/riskmon/riskmon/services/ops"
	"github.com/riskmon/riskmon/services/tracker"
)

// drainEvery is a number of runs whose results fit well within the results stream's size limit.
const drainEvery = 1000

// Rebuild restores a timeline's results and alerts from Kafka alone. progress is called after each run.
func Rebuild(
	ctx context.Context, c config.Config, brokers *connect.Brokers, timeline string, progress func(events.RunRef),
) (err error) {
	m := &Monitor{Brokers: brokers, Config: c, Metrics: ops.NewMetrics()}
	m.Timeline, err = m.Bus.Create(ctx, timeline)
	if err != nil {
		return err
	}
	drain := func() error {
		env := alerter.Env{Holder: m.Holder, Metrics: m.Metrics}
		if err := alerter.Drain(ctx, m.Timeline, c.Alerts, env); err != nil {
			return err
		}
		return m.DrainSink(ctx)
	}
	// Draining first reports a ClickHouse that is out of reach before hours are spent.
	if err := drain(); err != nil {
		return err
	}
	env, err := m.trackerEnv(ctx)
	if err != nil {
		return err
	}
	err = tracker.Rebuild(ctx, env, func(run events.RunRef) error {
		progress(run)
		if run.Seq%drainEvery == 0 {
			return drain()
		}
		return nil
	})
	if err != nil {
		return err
	}
	return drain()
}

// AcceptLoss lets the live timeline go on after its log has lost its tail; see tracker.AcceptLoss.
func AcceptLoss(ctx context.Context, c config.Config, brokers *connect.Brokers) (lost events.RunSpan, err error) {
	m := &Monitor{Brokers: brokers, Config: c, Metrics: ops.NewMetrics()}
	m.Timeline, err = m.Bus.Create(ctx, events.Live)
	if err != nil {
		return lost, err
	}
	env, err := m.trackerEnv(ctx)
	if err != nil {
		return lost, err
	}
	return tracker.AcceptLoss(ctx, env)
}
