package sink

import (
	"cmp"
	"context"
	"fmt"
	"log/slog"
	"time"

	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/retry"
)

const (
	defaultIntradayDays = 14
	thinEvery           = time.Hour
)

// Thin drops the changes stored for the days, by the clock, that ended before a time. What stays of such a
// day is whole: each hour's first run, each market day's last, and every run that changed an alert.
func (s *Store) Thin(ctx context.Context, before time.Time) error {
	var days []uint32
	const listDays = "SELECT groupUniqArray(toYYYYMMDD(as_of)) FROM intraday_metrics_raw " +
		"WHERE as_of < fromUnixTimestamp64Milli(toInt64(?))"
	cutoff := events.DateOf(before).Time()
	if err := s.Conn.QueryRow(ctx, listDays, cutoff.UnixMilli()).Scan(&days); err != nil {
		return fmt.Errorf("read ClickHouse: %w", err)
	}
	for _, day := range days {
		if err := s.thinDay(ctx, day); err != nil {
			return fmt.Errorf("thin %d in ClickHouse: %w", day, err)
		}
	}
	return nil
}

func (s *Store) thinDay(ctx context.Context, yyyymmdd uint32) error {
	var kept []struct {
		AsOf time.Time `ch:"as_of"`
		Lane string    `ch:"lane"`
	}
	changes := fmt.Sprintf("intraday_metrics_raw WHERE toYYYYMMDD(as_of) = %d", yyyymmdd)
	query := "SELECT DISTINCT as_of, lane FROM " + changes +
		" AND (as_of IN (SELECT as_of FROM alerts_raw WHERE timeline = 'live')" +
		" OR (as_of, lane) IN (SELECT max(as_of), lane FROM " + changes + " GROUP BY day, lane))"
	if err := s.Conn.Select(ctx, &kept, query); err != nil {
		return err
	}
	for _, run := range kept {
		if err := s.makeWhole(ctx, events.Lane(run.Lane), run.AsOf); err != nil {
			return err
		}
	}
	// The rows go last, since they are what lists the day for another try.
	for _, table := range []string{intradayTables.statuses, intradayTables.metrics} {
		if err := s.Conn.Exec(ctx, fmt.Sprintf("ALTER TABLE %s DROP PARTITION %d", table, yyyymmdd)); err != nil {
			return err
		}
	}
	return nil
}

// keepThinning thins until ctx ends. A failure only costs room, so it does not stop the sink.
func (s *Store) keepThinning(ctx context.Context) error {
	for ctx.Err() == nil {
		err := s.Thin(ctx, time.Now().AddDate(0, 0, -cmp.Or(s.intradayDays, defaultIntradayDays)))
		if err != nil && ctx.Err() == nil {
			slog.Warn("could not thin intraday rows", "cause", err)
		}
		retry.Sleep(ctx, thinEvery)
	}
	return ctx.Err()
}
