package monitor

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"strings"
	"time"

	"github.com/riskmon/riskmon/services/internal/watchdog"
	"github.com/riskmon/riskmon/services/ops"
	"github.com/riskmon/riskmon/services/retry"
	"github.com/riskmon/riskmon/services/sink"
)

func (m *Monitor) newWatchdog() *watchdog.Watchdog {
	stallSeconds := cmp.Or(m.Config.Watchdog, ops.DefaultWatchdogOptions()).StallSeconds
	return &watchdog.Watchdog{
		Timeline: m.Timeline, Limit: time.Duration(stallSeconds * float64(time.Second)),
		HasSink: m.Config.ClickHouse.Address != "", Alerts: m.Config.Alerts,
	}
}

// checks lists what must hold for the process to be ready.
func (m *Monitor) checks() []ops.Check {
	checks := []ops.Check{{Name: "nats", Ping: m.Bus.Ping}}
	if m.Kafka != nil {
		checks = append(checks, ops.Check{Name: "kafka", Ping: m.Kafka.Ping})
	}
	if m.runsSink() {
		ping := func(ctx context.Context) error { return sink.Ping(ctx, m.Config.ClickHouse) }
		checks = append(checks, ops.Check{Name: "clickhouse", Ping: ping})
	}
	checks = append(checks, ops.Check{Name: "services", Ping: m.checkServices})
	for _, part := range m.answersFor() {
		ping := func(ctx context.Context) error { return m.checkPart(ctx, part) }
		checks = append(checks, ops.Check{Name: string(part), Ping: ping, Quiet: true})
	}
	return checks
}

// answersFor lists the parts of the live monitor that this process's readiness covers.
// The page and the alerter speak for the whole, and each other service for its own work.
func (m *Monitor) answersFor() (parts []watchdog.Part) {
	if m.watchdog == nil {
		return nil
	}
	whole := m.options.runs(Web) || m.options.runs(Alerter)
	if whole || m.options.runs(Tracker) {
		parts = append(parts, watchdog.Runs, watchdog.Index)
	}
	if whole || m.options.runs(Worker) {
		parts = append(parts, watchdog.Models)
	}
	if whole || m.runsSink() {
		parts = append(parts, watchdog.Storage)
	}
	return parts
}

func (m *Monitor) checkServices(context.Context) (err error) {
	for name := range m.failing.Range {
		err = fmt.Errorf("%s is failing", name)
	}
	return err
}

func (m *Monitor) checkPart(ctx context.Context, part watchdog.Part) error {
	// While NATS is away its own check says so, and each of these would wait out its time limit.
	if !m.Bus.IsConnected() {
		return nil
	}
	report, err := m.watchdog.Examine(ctx)
	if fault := report.Findings[part].Fault; fault != "" {
		return errors.New(fault)
	}
	return err
}

// faults lists, for the page, why the live figures cannot be relied on.
func (m *Monitor) faults(ctx context.Context) []string {
	if m.watchdog == nil || !m.Bus.IsConnected() {
		return nil
	}
	ctx, cancel := context.WithTimeout(ctx, time.Second)
	defer cancel()
	report, _ := m.watchdog.Examine(ctx) // the page has a notice of its own for NATS
	return report.Faults()
}

// working returns nil if the process is ready and the monitor has something to watch.
func (m *Monitor) working(ctx context.Context) error {
	for _, check := range m.checks() {
		if err := check.Run(ctx); err != nil {
			return fmt.Errorf("%s: %w", check.Name, err)
		}
	}
	report, err := m.watchdog.Examine(ctx)
	if err == nil && report.Run.ID == "" {
		return errors.New("no market data has been fed")
	}
	return err
}

// logFaults writes each change in the watchdog's findings to the log, since /readyz gives no causes.
func (m *Monitor) logFaults(ctx context.Context) error {
	logged := ""
	for retry.Sleep(ctx, m.watchdog.Stalls().Every()) {
		report, err := m.watchdog.Examine(ctx)
		faults := strings.Join(report.Faults(), " ")
		switch {
		case err != nil || faults == logged:
			continue
		case faults == "":
			slog.Info("the monitor works again")
		default:
			slog.Error("the monitor is blind", "cause", faults)
		}
		logged = faults
	}
	return nil
}
