package sink

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/ClickHouse/clickhouse-go/v2"
	"github.com/ClickHouse/clickhouse-go/v2/lib/driver"
	"golang.org/x/sync/errgroup"

	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/bus"
)

// insertAtOnce turns off async_insert, which is on by default since ClickHouse 26.2
// and holds a small insert for up to 200 ms. The sink makes its own batches.
func insertAtOnce(ctx context.Context) context.Context {
	return clickhouse.Context(ctx, clickhouse.WithSettings(clickhouse.Settings{"async_insert": 0}))
}

// insert sends what fill appends, if anything, as one block.
func (s *Store) insert(ctx context.Context, table string, fill func(driver.Batch) error) error {
	batch, err := s.Conn.PrepareBatch(insertAtOnce(ctx), "INSERT INTO "+table)
	if err == nil {
		defer func() { _ = batch.Close() }()
		err = fill(batch)
	}
	if err == nil && batch.Rows() > 0 {
		err = batch.Send()
	}
	if err != nil {
		return fmt.Errorf("write to ClickHouse table %s: %w", table, err)
	}
	return nil
}

// tables is where one form of a run's rows and statuses goes.
type tables struct{ metrics, statuses string }

var (
	wholeTables    = tables{"metrics_raw", "statuses_raw"}
	intradayTables = tables{"intraday_metrics_raw", "intraday_statuses_raw"}
)

// piece is a result and those of its rows that are to be stored.
type piece struct {
	*events.Result
	rows []events.Row
}

func wholePiece(result *events.Result) piece {
	return piece{result, slices.Concat(result.Rows, result.HealthRows())}
}

// WriteResults stores results whole, and returns the number of metric rows. Writing a result again changes nothing.
func (s *Store) WriteResults(ctx context.Context, results []bus.Entry[events.Result]) (rows int, err error) {
	var pieces []piece
	for _, entry := range results {
		pieces = append(pieces, wholePiece(entry.Value))
	}
	rows, err = s.writePieces(ctx, wholeTables, pieces)
	if err != nil {
		return 0, err
	}
	return rows, s.writeRuns(ctx, results)
}

// writePieces stores rows and statuses side by side, and returns the number of rows.
func (s *Store) writePieces(ctx context.Context, into tables, pieces []piece) (rows int, err error) {
	statuses := 0
	for _, p := range pieces {
		rows, statuses = rows+len(p.rows), statuses+len(p.Statuses)
	}
	var inserts errgroup.Group
	if rows > 0 {
		inserts.Go(func() error { return insertEach(ctx, s, into.metrics, pieces, appendMetrics) })
	}
	if statuses > 0 {
		inserts.Go(func() error { return insertEach(ctx, s, into.statuses, pieces, appendStatuses) })
	}
	return rows, inserts.Wait()
}

// writeRuns must follow the runs' rows, since a run's own row holds the sink's position.
func (s *Store) writeRuns(ctx context.Context, results []bus.Entry[events.Result]) error {
	if err := s.writeNames(ctx, results); err != nil {
		return err
	}
	return insertEach(ctx, s, "runs_raw", results, appendRun)
}

func insertEach[T any](ctx context.Context, s *Store, table string, all []T, add func(driver.Batch, T) error) error {
	return s.insert(ctx, table, func(batch driver.Batch) error {
		for _, one := range all {
			if err := add(batch, one); err != nil {
				return err
			}
		}
		return nil
	})
}

func appendMetrics(batch driver.Batch, p piece) error {
	// Boxing these once spares an allocation for each on every row.
	var timeline, day, asOf, id, lane any = p.Run.Timeline, p.Run.Day.Time(), p.Run.AsOf, p.Run.ID, string(p.Lane)
	for _, row := range p.rows {
		err := batch.Append(timeline, day, asOf, id, lane,
			row.Model, row.Scenario, row.Entity, row.Metric, uint16(row.Horizon), row.Value, row.Provenance.String())
		if err != nil {
			return err
		}
	}
	return nil
}

func appendStatuses(batch driver.Batch, p piece) error {
	for _, status := range p.Statuses {
		err := batch.Append(p.Run.Timeline, p.Run.Day.Time(), p.Run.AsOf, p.Run.ID, string(p.Lane),
			status.Model, status.Entity, string(status.Code), status.Message)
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
		stages = append(stages, stage.Name)
		if stage.Reused {
			reused = append(reused, stage.Name)
		}
	}
	return batch.Append(run.Timeline, run.Day.Time(), run.AsOf, run.ID, run.Seq, string(entry.Value.Lane),
		stages, reused, time.Now(), entry.Position.Stream, entry.Position.Seq)
}

// WriteAlerts stores alerts. Writing an alert again changes nothing.
func (s *Store) WriteAlerts(ctx context.Context, alerts []bus.Entry[events.Alert]) error {
	return s.insert(ctx, "alerts_raw", func(batch driver.Batch) error {
		for _, entry := range alerts {
			a := entry.Value
			err := batch.Append(a.Run.Timeline, a.Run.Day.Time(), a.Run.AsOf, a.Run.ID,
				a.Key, a.Rule, a.Entity, string(a.State), a.Severity, a.Summary,
				a.Value, a.Threshold, a.Provenance.String(), entry.Position.Stream, entry.Position.Seq)
			if err != nil {
				return err
			}
		}
		return nil
	})
}
