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

// Every insert makes a part that ClickHouse must merge, so a small one is the last for a pause from its start.
const (
	livePause = 50 * time.Millisecond
	// Receivers are told from NATS, so a burst of alerts may wait longer, and leaves ClickHouse to the results.
	alertsPause = time.Second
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
	live := newLiveWriter(s)
	if timeline.IsLive() && pause > 0 {
		group.Go(func() error { return s.keepThinning(ctx) })
		group.Go(func() error { return live.cards.follow(ctx, timeline) })
	}
	group.Go(func() error {
		write := s.resultWriter(timeline, live, metrics)
		return copyStream(ctx, s, timeline.Name(), timeline.Results(), "runs_raw", pause, write)
	})
	group.Go(func() error {
		wait := pause
		if pause > 0 {
			wait = alertsPause
		}
		return copyStream(ctx, s, timeline.Name(), timeline.Alerts(), "alerts_raw", wait, s.WriteAlerts)
	})
	if timeline.IsLive() {
		group.Go(func() error { return s.copyPast(ctx, timeline, metrics, pause) })
	}
	return group.Wait()
}

// storedNote holds the position up to which the live results are in ClickHouse.
// It is for other processes to watch: the sink itself resumes from ClickHouse.
const storedNote = "sink.stored"

func (s *Store) resultWriter(
	timeline *bus.Timeline, live *liveWriter, metrics *ops.Metrics,
) func(context.Context, []bus.Entry[events.Result]) error {
	write := s.WriteResults
	if timeline.IsLive() {
		write = live.write
	}
	return func(ctx context.Context, results []bus.Entry[events.Result]) error {
		rows, err := write(ctx, results)
		metrics.RowsStored.Add(float64(rows))
		if err != nil || !timeline.IsLive() {
			return err
		}
		return bus.SaveNote(ctx, timeline, storedNote, results[len(results)-1].Position)
	}
}

// UnstoredSince returns the time of the oldest live result that no sink has written, or the zero time.
func UnstoredSince(ctx context.Context, timeline *bus.Timeline) (time.Time, error) {
	var stored bus.Position
	if err := bus.LoadNote(ctx, timeline, storedNote, &stored); err != nil {
		return time.Time{}, err
	}
	return timeline.Results().WaitingSince(ctx, stored)
}

// copyStream resumes from the position stored in table. With no pause it stops at the stream's present end.
func copyStream[T any](
	ctx context.Context, s *Store, timeline string, stream bus.Stream[T], table string, pause time.Duration,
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
		started := time.Now()
		writing, cancel := context.WithTimeout(context.WithoutCancel(ctx), writeTimeout)
		defer cancel()
		if err := write(writing, entries); err != nil {
			return err
		}
		if len(entries) < smallBatch {
			retry.Sleep(ctx, pause-time.Since(started))
		}
		return nil
	})
}
