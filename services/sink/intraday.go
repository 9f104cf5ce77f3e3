package sink

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/bus"
)

// liveWriter stores a live run as the rows that differ from those of the stored run before it in its lane.
// The first run of an hour is whole, so an hour can be read, and thinned, without any other.
type liveWriter struct {
	store *Store
	lanes map[events.Lane]*laneHour
	cards cardWriter

	// whole and changes wait for the next flush, and runs for the end of the batch.
	whole, changes []piece
	rows           int
}

// laneHour is what is stored of one lane in one hour.
type laneHour struct {
	start time.Time
	// stored is in order of time.
	stored []storedRun
	// written is the result that the writer took last, or nil.
	written *events.Result
}

type storedRun struct {
	AsOf  time.Time `ch:"as_of"`
	Whole bool      `ch:"whole"`
}

func newLiveWriter(store *Store) *liveWriter {
	return &liveWriter{store: store, lanes: make(map[events.Lane]*laneHour), cards: cardWriter{store: store}}
}

// write is Store.WriteResults for the live timeline. After an error the writer must not be used.
func (w *liveWriter) write(ctx context.Context, results []bus.Entry[events.Result]) (rows int, err error) {
	w.rows = 0
	for _, entry := range results {
		if err := w.add(ctx, entry.Value); err != nil {
			return 0, err
		}
	}
	if err := w.flush(ctx); err != nil {
		return 0, err
	}
	return w.rows, w.store.writeRuns(ctx, results)
}

func (w *liveWriter) add(ctx context.Context, result *events.Result) error {
	hour, err := w.hourOf(ctx, result)
	if err != nil {
		return err
	}
	at, repeat := slices.BinarySearchFunc(hour.stored, result.Run.AsOf, func(s storedRun, t time.Time) int {
		return s.AsOf.Compare(t)
	})
	if !repeat {
		// Workers finish out of order. The changes of the next run must not be read as changes from this one.
		if at < len(hour.stored) && !hour.stored[at].Whole {
			if err := w.flush(ctx); err != nil {
				return err
			}
			if err := w.store.makeWhole(ctx, result.Lane, hour.stored[at].AsOf); err != nil {
				return err
			}
			hour.stored[at].Whole = true
		}
		hour.stored = slices.Insert(hour.stored, at, storedRun{AsOf: result.Run.AsOf})
	}
	before := hour.written
	hour.written = result
	follows := before != nil && at > 0 && hour.stored[at-1].AsOf.Equal(before.Run.AsOf)
	if follows && !hour.stored[at].Whole && before.Run.Day == result.Run.Day && sameKeys(before.Rows, result.Rows) {
		w.changes = append(w.changes, piece{result, w.changedRows(before, result)})
		return nil
	}
	hour.stored[at].Whole = true
	w.whole = append(w.whole, wholePiece(result))
	return nil
}

func sameKeys(a, b []events.Row) bool {
	return slices.EqualFunc(a, b, func(a, b events.Row) bool { return a.Key == b.Key })
}

// changedRows always includes the health rows, so every stored run has some. It includes the card's
// rows too: the daily view may have other values for them from a run whose job was then replaced.
func (w *liveWriter) changedRows(before, result *events.Result) []events.Row {
	changed := result.HealthRows()
	for i, row := range result.Rows {
		if w.cards.hasWritten(row.Key) || row != before.Rows[i] {
			changed = append(changed, row)
		}
	}
	return changed
}

// hourOf returns what is stored of a result's lane and hour.
func (w *liveWriter) hourOf(ctx context.Context, result *events.Result) (*laneHour, error) {
	start := result.Run.AsOf.Truncate(time.Hour)
	if hour := w.lanes[result.Lane]; hour != nil && hour.start.Equal(start) {
		return hour, nil
	}
	if err := w.flush(ctx); err != nil {
		return nil, err
	}
	hour := &laneHour{start: start}
	span := span{result.Lane, start, start.Add(time.Hour - time.Millisecond)}
	query := "SELECT as_of, max(whole) AS whole FROM " + span.rows() + " WHERE model = ? GROUP BY as_of ORDER BY as_of"
	if err := w.store.Conn.Select(ctx, &hour.stored, query, events.PipelineModel); err != nil {
		return nil, fmt.Errorf("read ClickHouse: %w", err)
	}
	w.lanes[result.Lane] = hour
	return hour, nil
}

// flush writes the whole runs first, so that no reader meets changes without what they change.
func (w *liveWriter) flush(ctx context.Context) error {
	whole, err := w.store.writePieces(ctx, wholeTables, w.whole)
	if err != nil {
		return err
	}
	changes, err := w.store.writePieces(ctx, intradayTables, w.changes)
	if err != nil {
		return err
	}
	pruned := make(map[dayLane]bool)
	for _, p := range w.whole {
		of := dayLane{p.Run.Day, p.Lane}
		if pruned[of] {
			continue
		}
		pruned[of] = true
		if err := w.store.pruneDaily(ctx, of); err != nil {
			return err
		}
	}
	w.whole, w.changes, w.rows = nil, nil, w.rows+whole+changes
	return nil
}

type dayLane struct {
	day  events.Date
	lane events.Lane
}

// pruneDaily removes from a live day the keys that its last run no longer has, such as a bank that
// left the book or an index that lost its value. Keys change only from one whole run to another.
func (s *Store) pruneDaily(ctx context.Context, of dayLane) error {
	const path = "concatWithSeparator('/', model, scenario, entity, metric, toString(horizon))"
	ofDay := fmt.Sprintf("timeline = 'live' AND day = '%s'", of.day)
	// A run's time is never before its market day, and the table is ordered by time.
	runs := fmt.Sprintf("metrics_raw WHERE %s AND lane = ? AND as_of >= toDateTime64('%s', 3, 'UTC')", ofDay, of.day)
	var gone []string
	query := "SELECT groupArray(path) FROM (SELECT " + path + " AS path FROM " + runs +
		" GROUP BY path HAVING max(as_of) < (SELECT max(as_of) FROM " + runs + "))"
	err := s.Conn.QueryRow(ctx, query, string(of.lane), string(of.lane)).Scan(&gone)
	// A query's text is limited to 256 KiB.
	for some := range slices.Chunk(gone, 1000) {
		shown, left := "daily_raw WHERE "+ofDay+" AND has(?, "+path+")", uint64(0)
		if err == nil {
			err = s.Conn.QueryRow(ctx, "SELECT count() FROM "+shown, some).Scan(&left)
		}
		if err == nil && left > 0 {
			err = s.Conn.Exec(ctx, "DELETE FROM "+shown, some)
		}
	}
	if err != nil {
		return fmt.Errorf("remove old keys from ClickHouse table daily_raw: %w", err)
	}
	return nil
}
