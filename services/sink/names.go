package sink

import (
	"context"
	"slices"

	"github.com/ClickHouse/clickhouse-go/v2/lib/driver"

	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/bus"
)

// writeNames stores the newest name that the results give to each entity.
func (s *Store) writeNames(ctx context.Context, results []bus.Entry[events.Result]) error {
	if !slices.ContainsFunc(results, func(e bus.Entry[events.Result]) bool { return len(e.Value.Names) > 0 }) {
		return nil
	}
	return s.insert(ctx, "names_raw", func(batch driver.Batch) error {
		written := map[[2]string]bool{}
		for _, entry := range slices.Backward(results) {
			run := entry.Value.Run
			for _, named := range entry.Value.Names {
				key := [2]string{run.Timeline, named.Entity}
				if written[key] {
					continue
				}
				written[key] = true
				if err := batch.Append(run.Timeline, run.AsOf, named.Entity, named.Name); err != nil {
					return err
				}
			}
		}
		return nil
	})
}
