package sink

import (
	"context"
	"fmt"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/bus"
	"github.com/riskmon/riskmon/services/ops"
	"github.com/riskmon/riskmon/services/retry"
)

// Every insert makes a part that ClickHouse must merge, so the sink pauses after a small one and lets results gather.
const (
	livePause   = 50 * time.Millisecond
	replayPause = time.Second
	smallBatch  = 32
	// writeTimeout also bounds how long a write under way holds up a shutdown.
	writeTimeout = 20 * time.Second
)

// Run copies a timeline's results and alerts until ctx ends.
func (s *Store) Run(ctx context.Context, timeline *bus.Timeline, metrics *ops.Metrics) error {
	pause := replayPause
	if timeline.IsLive() {
		pause = livePause
	}
	return s.copy(ctx, timeline, metrics, pause)
}

// Drain copies what the streams hold now, and returns.
func (s *Store) Drain(ctx context.Context, timeline *bus.Timeline, metrics *ops.Metrics) error {
	return s.copy(ctx, timeline, metrics, 0)
}

func (s *Store) copy(ctx context.Context, timeline *bus.Timeline, metrics *ops.Metrics, pause time.Duration) error {
	group, ctx := errgroup.WithContext(ctx)
	group.Go(func() error {
		return copyStream(ctx, s, timeline.Name(), timeline.Results(), "runs_raw", pause, func(ctx context.Context, results []bus.Entry[events.Result]) error {
			rows, err := s.WriteResults(ctx, results)
			metrics.RowsStored.Add(float64(rows))
			return err
		})
	})
	group.Go(func() error {
		return copyStream(ctx, s, timeline.Name(), timeline.Alerts(), "alerts_raw", pause, s.WriteAlerts)
	})
	if timeline.IsLive() {
		group.Go(func() error { return s.copyPast(ctx, timeline, metrics, pause) })
	}
	return group.Wait()
}

// copyStream resumes from the position stored in table. With no pause it stops at the stream's present end.
func copyStream[T any](ctx context.Context, s *Store, timeline string, stream bus.Stream[T], table string, pause time.Duration,
	write func(context.Context, []bus.Entry[T]) error,
) error {
	at, err := stream.End(ctx)
	if err != nil {
		return err
	}
	query := "SELECT max(position) FROM " + table + " WHERE timeline = ? AND stream = ?"
	if err := s.Conn.QueryRow(ctx, query, timeline, at.Stream).Scan(&at.Seq); err != nil {
		return fmt.Errorf("read ClickHouse table %s: %w", table, err)
	}
	read := stream.Follow
	if pause == 0 {
		read = stream.Drain
	}
	return read(ctx, at, func(entries []bus.Entry[T]) error {
		writing, cancel := context.WithTimeout(context.WithoutCancel(ctx), writeTimeout)
		defer cancel()
		if err := write(writing, entries); err != nil {
			return err
		}
		if len(entries) < smallBatch {
			retry.Sleep(ctx, pause)
		}
		return nil
	})
}
