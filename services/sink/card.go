package sink

import (
	"context"
	"sync"
	"sync/atomic"

	"github.com/ClickHouse/clickhouse-go/v2/lib/driver"
	"golang.org/x/sync/errgroup"

	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/bus"
)

// regimeModel is the one model of the overview's card that is in the signal lane.
const regimeModel = "ramm"

// cardWriter puts the card's rows in the daily view, which dashboards read, ahead of their runs' results.
type cardWriter struct {
	store *Store
	// signal is the newest signal result that no card has taken its regime from, or nil.
	signal atomic.Pointer[events.Result]
	// written holds the events.Key of every row of the models lane that a card has had.
	written sync.Map
}

func (w *cardWriter) follow(ctx context.Context, timeline *bus.Timeline) error {
	group, ctx := errgroup.WithContext(ctx)
	group.Go(func() error {
		return timeline.PreviewSignals(ctx, func(signal *events.Result) error {
			w.signal.Store(signal)
			return nil
		})
	})
	group.Go(func() error {
		return timeline.FollowCards(ctx, func(card *events.Result) error { return w.write(ctx, card) })
	})
	return group.Wait()
}

// write stores a card and the newest regime in one insert.
func (w *cardWriter) write(ctx context.Context, card *events.Result) error {
	for _, row := range card.Rows {
		w.written.Store(row.Key, true)
	}
	pieces := []piece{{card, card.Rows}}
	if signal := w.signal.Swap(nil); signal != nil {
		pieces = append(pieces, regimeOf(signal))
	}
	ctx, cancel := context.WithTimeout(ctx, writeTimeout)
	defer cancel()
	return insertEach(ctx, w.store, "daily_raw", pieces, appendDaily)
}

func regimeOf(signal *events.Result) piece {
	regime := piece{Result: signal}
	for _, row := range signal.Rows {
		if row.Model == regimeModel {
			regime.rows = append(regime.rows, row)
		}
	}
	return regime
}

func appendDaily(batch driver.Batch, p piece) error {
	for _, row := range p.rows {
		err := batch.Append(p.Run.Timeline, p.Run.Day.Time(), p.Run.AsOf, p.Run.ID,
			row.Model, row.Scenario, row.Entity, row.Metric, uint16(row.Horizon), row.Value, row.Provenance.String())
		if err != nil {
			return err
		}
	}
	return nil
}

func (w *cardWriter) hasWritten(key events.Key) bool {
	_, found := w.written.Load(key)
	return found
}
