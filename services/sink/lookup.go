package sink

import (
	"context"
	"errors"
	"fmt"

	"github.com/riskmon/riskmon/events"
)

// Copies returns the stored rows of one lane of a run, without health rows. Where the daily view,
// which dashboards read, disagrees with the metrics view, a second copy has its values.
func (s *Store) Copies(ctx context.Context, run events.RunRef, lane events.Lane) ([][]events.Row, error) {
	const columns = "SELECT model, scenario, entity, metric, horizon, value, provenance FROM "
	const ofRun = " WHERE timeline = ? AND as_of = fromUnixTimestamp64Milli(?) AND model != ?"
	arguments := []any{run.Timeline, run.AsOf.UnixMilli(), events.PipelineModel}
	stored, err := s.rows(ctx, columns+"metrics"+ofRun+" AND lane = ?", append(arguments, string(lane))...)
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
		var (
			row        events.Row
			horizon    uint16
			provenance string
		)
		if err = found.Scan(&row.Model, &row.Scenario, &row.Entity, &row.Metric, &horizon, &row.Value, &provenance); err == nil {
			err = row.Provenance.UnmarshalText([]byte(provenance))
		}
		row.Horizon = int(horizon)
		all = append(all, row)
	}
	return all, errors.Join(err, found.Err(), found.Close())
}
