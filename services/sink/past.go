package sink

import (
	"context"
	"time"

	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/bus"
	"github.com/riskmon/riskmon/services/ops"
)

// copyPast copies the days computed afterwards. Nobody waits for one, so they gather as a replay's do.
func (s *Store) copyPast(ctx context.Context, timeline *bus.Timeline, metrics *ops.Metrics, pause time.Duration) error {
	if pause > 0 {
		pause = replayPause
	}
	write := func(ctx context.Context, results []bus.Entry[events.Result]) error {
		rows, err := s.WriteResults(ctx, results)
		metrics.RowsStored.Add(float64(rows))
		return err
	}
	return copyStream(ctx, s, timeline.Name(), timeline.Past(), "runs_raw", pause, write)
}
