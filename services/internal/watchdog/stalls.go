package watchdog

import (
	"context"
	"time"

	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/alerter"
)

// Stalls gives the alerter a row for each part that is awaited: how long, and whether that is too long.
type Stalls struct {
	watchdog *Watchdog
	started  time.Time
}

// Stalls returns the watchdog as an alerter takes it.
func (w *Watchdog) Stalls() *Stalls { return &Stalls{w, time.Now()} }

// Every returns how often Result should be asked for.
func (s *Stalls) Every() time.Duration { return min(s.watchdog.Limit/8, 5*time.Second) }

// Result returns the rows, under the newest run and the present time.
func (s *Stalls) Result(ctx context.Context) (*events.Result, error) {
	report, err := s.watchdog.Examine(ctx)
	if err != nil {
		return nil, err
	}
	result := &events.Result{V: events.Version, Lane: alerter.WatchdogLane, Run: report.Run}
	now := time.Now().UTC().Truncate(time.Millisecond)
	if result.Run.ID == "" {
		result.Run = events.RunRef{
			ID: events.RunID(events.Live, 1), Timeline: events.Live, Seq: 1, Day: events.DateOf(now),
		}
	}
	result.Run.AsOf, result.Run.CatchUp = latest(now, result.Run.AsOf.Add(time.Millisecond)), false
	starting := time.Since(s.started) < s.watchdog.Limit
	for _, part := range []Part{Runs, Models, Storage} {
		finding := report.Findings[part]
		// After a start the other services need time too, and an earlier stall's beginning is not known.
		// Without a row an alert keeps its state.
		if starting && (finding.Fault != "" || part == Models && finding.Waited > 0) {
			continue
		}
		key := events.Key{Model: events.PipelineModel, Scenario: string(alerter.WatchdogLane), Entity: string(part)}
		stalled, waited := events.Row{Key: key}, events.Row{Key: key, Value: finding.Waited.Seconds()}
		stalled.Metric, waited.Metric = "stalled", "seconds_waited"
		if finding.Fault != "" {
			stalled.Value = 1
		}
		result.Rows = append(result.Rows, stalled, waited)
	}
	return result, nil
}
