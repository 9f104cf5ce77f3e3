package live

import (
	"context"
	"slices"
	"time"

	"github.com/riskmon/riskmon/engine/fdic"
	"github.com/riskmon/riskmon/engine/state"
	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/internal/bankfind"
)

// HoldsFilings reports whether the log has any US bank's filing of a quarter.
func (s Store) HoldsFilings(quarter fdic.Quarter) bool {
	period := state.QuarterEnd(quarter)
	for key := range s.feed.filings {
		if key.kind == events.FDICFilings && key.period == period {
			return true
		}
	}
	return false
}

// AddFilings publishes a quarter, unless the log already has all of it. The tables go together,
// so that the newest of them are the ones that stand.
func (s Store) AddFilings(ctx context.Context, edition fdic.Edition, now time.Time) (bool, error) {
	tables, err := bankfind.EditionEvents(edition, now)
	if err != nil {
		return false, err
	}
	differs := func(e events.Event) bool { return s.feed.filings[keyOf(&e)].hash != events.Hash(e.Data) }
	if !slices.ContainsFunc(tables, differs) {
		return false, nil
	}
	return true, s.log.Publish(ctx, tables)
}
