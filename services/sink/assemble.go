package sink

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/riskmon/riskmon/events"
)

// span is the live runs of one lane from one time to another, inclusive.
// Days that were computed afterwards are no part of it.
type span struct {
	lane     events.Lane
	from, to time.Time
}

func (s span) condition() string {
	lane := events.ModelsLane
	if s.lane == events.SignalLane {
		lane = events.SignalLane
	}
	return fmt.Sprintf("timeline = 'live' AND run != 'live.past' AND lane = '%s' AND as_of BETWEEN "+
		"fromUnixTimestamp64Milli(toInt64(%d)) AND fromUnixTimestamp64Milli(toInt64(%d))",
		lane, s.from.UnixMilli(), s.to.UnixMilli())
}

// rows is a subquery for the span's rows in both forms, with the further column whole.
func (s span) rows() string {
	return fmt.Sprintf("(SELECT *, true AS whole FROM metrics_raw FINAL WHERE %[1]s UNION ALL "+
		"SELECT *, false AS whole FROM intraday_metrics_raw FINAL WHERE %[1]s)", s.condition())
}

// assembly is one lane of a live run, put together from a whole run and the changes since.
type assembly struct {
	run  events.RunRef
	rows map[events.Key]events.Row
}

// assemble moves an assembly on to the last stored run up to a time, and starts it afresh where it must.
// An assembly with no rows has found no whole run to start from.
func (s *Store) assemble(ctx context.Context, a *assembly, lane events.Lane, to time.Time) error {
	within := span{lane, to.Truncate(time.Hour), to}
	if a.rows != nil && a.run.AsOf.Before(to) && !a.run.AsOf.Before(within.from) {
		within.from = a.run.AsOf.Add(time.Millisecond)
	} else {
		*a = assembly{}
		query := "SELECT max(as_of) FROM metrics_raw WHERE " + within.condition()
		var wholeAt time.Time
		if err := s.Conn.QueryRow(ctx, query).Scan(&wholeAt); err != nil || wholeAt.Before(within.from) {
			return err
		}
		within.from = wholeAt
	}
	found, err := s.Conn.Query(ctx, "SELECT as_of, day, run, whole, "+rowColumns+" FROM "+within.rows()+
		" ORDER BY as_of, whole DESC")
	if err != nil {
		return err
	}
	for wholeAt := (time.Time{}); err == nil && found.Next(); {
		var day time.Time
		var whole bool
		var row events.Row
		row, err = scanRow(found, &a.run.AsOf, &day, &a.run.ID, &whole)
		a.run.Timeline, a.run.Day = events.Live, events.DateOf(day)
		if whole && !wholeAt.Equal(a.run.AsOf) {
			wholeAt, a.rows = a.run.AsOf, make(map[events.Key]events.Row)
		}
		if whole || !wholeAt.Equal(a.run.AsOf) {
			a.rows[row.Key] = row
		}
	}
	return errors.Join(err, found.Err(), found.Close())
}

// makeWhole stores whole a run that was stored as changes.
func (s *Store) makeWhole(ctx context.Context, lane events.Lane, asOf time.Time) error {
	var a assembly
	err := s.assemble(ctx, &a, lane, asOf)
	if err == nil && a.run.AsOf.Equal(asOf) {
		// The statuses go first: a run counts as whole once it has rows in metrics_raw.
		statuses := "SELECT * FROM intraday_statuses_raw WHERE " + span{lane, asOf, asOf}.condition()
		err = s.Conn.Exec(insertAtOnce(ctx), "INSERT INTO statuses_raw "+statuses)
	}
	if err != nil {
		return fmt.Errorf("store the run of %s whole in ClickHouse: %w", asOf.Format(time.RFC3339Nano), err)
	}
	if !a.run.AsOf.Equal(asOf) {
		return nil
	}
	whole := piece{&events.Result{Run: a.run, Lane: lane}, slices.Collect(maps.Values(a.rows))}
	if _, err := s.writePieces(ctx, wholeTables, []piece{whole}); err != nil {
		return err
	}
	return s.pruneDaily(ctx, dayLane{a.run.Day, lane})
}
