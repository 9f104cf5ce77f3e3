package sink

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/ClickHouse/clickhouse-go/v2/lib/driver"

	"github.com/riskmon/riskmon/events"
)

const rowColumns = "model, scenario, entity, metric, horizon, value, provenance"

// Copies returns the stored rows of one lane of a run, without health rows. Where the daily view,
// which dashboards read, disagrees with the metrics view, a second copy has its values.
func (s *Store) Copies(ctx context.Context, run events.RunRef, lane events.Lane) ([][]events.Row, error) {
	const columns = "SELECT " + rowColumns + " FROM "
	const ofRun = " WHERE timeline = ? AND as_of = fromUnixTimestamp64Milli(?) AND model != ?"
	arguments := []any{run.Timeline, run.AsOf.UnixMilli(), events.PipelineModel}
	stored, err := s.rows(ctx, columns+"metrics_raw FINAL"+ofRun+" AND lane = ?", append(arguments, string(lane))...)
	if err == nil && len(stored) == 0 && run.Timeline == events.Live {
		stored, err = s.assembledRows(ctx, run, lane)
	}
	if err != nil || len(stored) == 0 {
		return nil, err
	}
	daily, err := s.rows(ctx, columns+"daily"+ofRun+" AND day = ?", append(arguments, run.Day.String())...)
	if err != nil {
		return nil, err
	}
	shown := make(map[events.Key]events.Row, len(daily))
	for _, row := range daily {
		shown[row.Key] = row
	}
	second, differs := make([]events.Row, len(stored)), false
	for i, row := range stored {
		second[i] = row
		if twin, ok := shown[row.Key]; ok && twin != row {
			second[i], differs = twin, true
		}
	}
	if differs {
		return [][]events.Row{stored, second}, nil
	}
	return [][]events.Row{stored}, nil
}

func (s *Store) rows(ctx context.Context, query string, arguments ...any) (all []events.Row, err error) {
	found, err := s.Conn.Query(ctx, query, arguments...)
	if err != nil {
		return nil, fmt.Errorf("read ClickHouse: %w", err)
	}
	for err == nil && found.Next() {
		var row events.Row
		row, err = scanRow(found)
		all = append(all, row)
	}
	return all, errors.Join(err, found.Err(), found.Close())
}

// scanRow reads any leading columns, and then rowColumns.
func scanRow(found driver.Rows, leading ...any) (row events.Row, err error) {
	var horizon uint16
	var provenance string
	columns := append(leading, &row.Model, &row.Scenario, &row.Entity, &row.Metric, &horizon, &row.Value, &provenance)
	if err := found.Scan(columns...); err != nil {
		return row, err
	}
	row.Horizon = int(horizon)
	err = row.Provenance.UnmarshalText([]byte(provenance))
	return row, err
}

// assemblies holds the run of each lane that was last looked up, since the next is most often the one after it.
type assemblies struct {
	mutex          sync.Mutex
	signal, models assembly
}

// assembledRows returns the rows of a run that was stored as changes, without health rows.
func (s *Store) assembledRows(ctx context.Context, run events.RunRef, lane events.Lane) (rows []events.Row, err error) {
	held := cmp.Or(s.assemblies, new(assemblies))
	held.mutex.Lock()
	defer held.mutex.Unlock()
	a := &held.models
	if lane == events.SignalLane {
		a = &held.signal
	}
	if err := s.assemble(ctx, a, lane, run.AsOf); err != nil {
		*a = assembly{}
		return nil, fmt.Errorf("read ClickHouse: %w", err)
	}
	if !a.run.AsOf.Equal(run.AsOf) {
		return nil, nil
	}
	for _, row := range a.rows {
		if row.Model != events.PipelineModel {
			rows = append(rows, row)
		}
	}
	slices.SortFunc(rows, func(a, b events.Row) int { return strings.Compare(a.Path(), b.Path()) })
	return rows, nil
}
