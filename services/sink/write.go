package sink

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/ClickHouse/clickhouse-go/v2/lib/driver"

	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/bus"
)

// insert sends what fill appends, if anything, as one block.
func (s *Store) insert(ctx context.Context, table string, fill func(driver.Batch) error) error {
	batch, err := s.Conn.PrepareBatch(ctx, "INSERT INTO "+table)
	if err == nil {
		defer func() { _ = batch.Close() }()
		if err = fill(batch); err == nil && batch.Rows() > 0 {
			err = batch.Send()
		}
	}
	if err != nil {
		return fmt.Errorf("write to ClickHouse table %s: %w", table, err)
	}
	return nil
}

// WriteResults stores results and returns the number of metric rows. Writing a result again changes nothing.
func (s *Store) WriteResults(ctx context.Context, results []bus.Entry[events.Result]) (rows int, err error) {
	write := func(table string, add func(driver.Batch, bus.Entry[events.Result]) error) (added int, err error) {
		err = s.insert(ctx, table, func(batch driver.Batch) error {
			for _, entry := range results {
				if err := add(batch, entry); err != nil {
					return err
				}
			}
			added = batch.Rows()
			return nil
		})
		return added, err
	}
	var statusErr error
	var statuses sync.WaitGroup
	statuses.Go(func() { _, statusErr = write("statuses_raw", appendStatuses) })
	rows, err = write("metrics_raw", appendMetrics)
	statuses.Wait()
	// The run's row holds the sink's position, so it goes last.
	if err = cmp.Or(err, statusErr); err == nil {
		_, err = write("runs_raw", appendRun)
	}
	if err != nil {
		return 0, err
	}
	return rows, nil
}

func appendMetrics(batch driver.Batch, entry bus.Entry[events.Result]) error {
	result, run := entry.Value, entry.Value.Run
	// Boxing these once spares an allocation for each on every row.
	var timeline, day, asOf, id, lane any = run.Timeline, run.Day.Time(), run.AsOf, run.ID, string(result.Lane)
	for _, row := range slices.Concat(result.Rows, result.HealthRows()) {
		err := batch.Append(timeline, day, asOf, id, lane, row.Model, row.Scenario, row.Entity, row.Metric, uint16(row.Horizon), row.Value, row.Provenance.String())
		if err != nil {
			return err
		}
	}
	return nil
}

func appendStatuses(batch driver.Batch, entry bus.Entry[events.Result]) error {
	run := entry.Value.Run
	for _, status := range entry.Value.Statuses {
		err := batch.Append(run.Timeline, run.Day.Time(), run.AsOf, run.ID, string(entry.Value.Lane), status.Model, status.Entity, string(status.Code), status.Message)
		if err != nil {
			return err
		}
	}
	return nil
}

func appendRun(batch driver.Batch, entry bus.Entry[events.Result]) error {
	run := entry.Value.Run
	var stages, reused []string
	for _, stage := range entry.Value.Stages {
		if stages = append(stages, stage.Name); stage.Reused {
			reused = append(reused, stage.Name)
		}
	}
	return batch.Append(run.Timeline, run.Day.Time(), run.AsOf, run.ID, run.Seq, string(entry.Value.Lane), stages, reused, time.Now(), entry.Position.Stream, entry.Position.Seq)
}

// WriteAlerts stores alerts. Writing an alert again changes nothing.
func (s *Store) WriteAlerts(ctx context.Context, alerts []bus.Entry[events.Alert]) error {
	return s.insert(ctx, "alerts_raw", func(batch driver.Batch) error {
		for _, entry := range alerts {
			a := entry.Value
			err := batch.Append(a.Run.Timeline, a.Run.Day.Time(), a.Run.AsOf, a.Run.ID, a.Key, a.Rule, a.Entity, string(a.State), a.Severity, a.Summary,
				a.Value, a.Threshold, a.Provenance.String(), entry.Position.Stream, entry.Position.Seq)
			if err != nil {
				return err
			}
		}
		return nil
	})
}
