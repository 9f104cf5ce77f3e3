// Package monitor runs any subset of a timeline's services in one process, and keeps them running.
package monitor

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/riskmon/riskmon/services/bus"
	"github.com/riskmon/riskmon/services/config"
	"github.com/riskmon/riskmon/services/connect"
	"github.com/riskmon/riskmon/services/internal/watchdog"
	"github.com/riskmon/riskmon/services/ops"
	"github.com/riskmon/riskmon/services/retry"
)

// The services. Brokers stands for none but the embedded brokers, for other processes to use.
const (
	Tracker = "tracker"
	Worker  = "worker"
	Sink    = "sink"
	Alerter = "alerter"
	Web     = "web"
	Brokers = "brokers"
)

// Services lists the names that Options.Only takes.
func Services() []string { return []string{Tracker, Worker, Sink, Alerter, Web, Brokers} }

// Options says what to run.
type Options struct {
	Timeline string
	// Only lists the services to run; empty means all.
	Only []string
	// Page lets the alerter deliver notices.
	Page bool
	// Feeds says that the caller will publish to the timeline, and so needs Kafka.
	Feeds bool
	// AnyTimeline lets the worker take the jobs of every other timeline too.
	AnyTimeline bool
}

func (o Options) runs(service string) bool {
	return len(o.Only) == 0 || slices.Contains(o.Only, service)
}

// Monitor is a running set of services.
type Monitor struct {
	*connect.Brokers
	Config   config.Config
	Timeline *bus.Timeline
	Metrics  *ops.Metrics
	// URL is where this process serves HTTP.
	URL string

	options  Options
	ctx      context.Context
	stop     context.CancelCauseFunc
	services sync.WaitGroup
	// failing holds the names of services that are being started again after a failure.
	failing sync.Map
	// watchdog is nil for a replay.
	watchdog *watchdog.Watchdog
}

// Start connects, creates the timeline if it is new and starts the services. The caller must Close it.
func Start(ctx context.Context, c config.Config, options Options) (_ *Monitor, err error) {
	for _, name := range options.Only {
		if !slices.Contains(Services(), name) {
			return nil, fmt.Errorf("--only has %q; the services are %s", name, strings.Join(Services(), ", "))
		}
	}
	if slices.Contains(options.Only, Sink) && c.ClickHouse.Address == "" {
		return nil, errors.New("the sink needs a server; give --clickhouse")
	}
	m := &Monitor{Config: c, Metrics: ops.NewMetrics(), options: options}
	need := connect.Need{Role: connect.Owner, NATS: true}
	need.Kafka = options.Feeds || options.runs(Tracker) || options.runs(Brokers)
	m.Brokers, err = connect.Open(ctx, c, need)
	if err != nil {
		return nil, err
	}
	m.ctx, m.stop = m.Guard(ctx)
	defer func() {
		if err != nil {
			err = cmp.Or(m.failure(), err)
			m.Close()
		}
	}()
	m.Timeline, err = m.Bus.Create(m.ctx, options.Timeline)
	if err != nil {
		return nil, err
	}
	if m.Timeline.IsLive() {
		m.watchdog = m.newWatchdog()
	}
	if m.Kafka != nil {
		if _, err := m.Kafka.Create(m.ctx, options.Timeline); err != nil {
			return nil, err
		}
	}
	if err := m.serveHTTP(); err != nil {
		return nil, err
	}
	m.startServices()
	return m, nil
}

// Context ends when the monitor is stopped or a service fails for good. Its cause says which.
func (m *Monitor) Context() context.Context { return m.ctx }

// Wait blocks until the monitor is stopped, which is no error, or a service fails for good.
func (m *Monitor) Wait() error {
	<-m.ctx.Done()
	return m.failure()
}

// failure returns what has stopped the monitor for good, or nil.
func (m *Monitor) failure() error {
	if cause := context.Cause(m.ctx); retry.IsPermanent(cause) {
		return cause
	}
	return nil
}

// Close lets the services finish what they are writing, then disconnects.
func (m *Monitor) Close() {
	m.stop(nil)
	m.services.Wait()
	m.Brokers.Close()
}

var restartBackoff = retry.Backoff{First: 250 * time.Millisecond, Longest: 5 * time.Second}

// recoveredAfter is how long a restarted service must last to count as well again.
const recoveredAfter = 10 * time.Second

// Supervise runs a service until it returns nil. After a failure it starts it again, unless that cannot help.
func (m *Monitor) Supervise(name string, run func(context.Context) error) {
	m.services.Go(func() {
		defer m.failing.Delete(name)
		for attempt := range restartBackoff.Attempts(m.ctx) {
			if attempt.Number > 1 {
				// NATS may have come back empty. If it is still away, the service will say so.
				_, _ = m.Bus.Create(m.ctx, m.options.Timeline)
			}
			recovered := time.AfterFunc(recoveredAfter, func() { m.failing.Delete(name) })
			err := m.attempt(run)
			if !recovered.Stop() {
				attempt.Number = 1
			}
			if err == nil || m.ctx.Err() != nil {
				return
			}
			if retry.IsPermanent(err) {
				// A broker's word on its disk explains a client's error better than that error does.
				m.stop(cmp.Or(retry.Permanent(m.StorageFailure()), fmt.Errorf("%s: %w", name, err)))
				return
			}
			m.failing.Store(name, true)
			m.Metrics.Restarts.WithLabelValues(name).Inc()
			slog.Warn("a service failed and will start again", "service", name, "cause", err)
		}
	})
}

func (m *Monitor) attempt(run func(context.Context) error) error {
	ctx, cancel := context.WithCancel(m.ctx)
	defer cancel()
	return run(ctx)
}
