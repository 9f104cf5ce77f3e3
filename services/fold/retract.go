package fold

import (
	"context"
	"log/slog"

	"github.com/riskmon/riskmon/engine/state"
	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/kafkalog"
)

// refolder returns a function that folds the log again, up to some offsets, into a state that needs it.
func refolder(ctx context.Context, log *kafkalog.Log, rules state.Rules) func(*state.State, events.Offsets) error {
	return func(fold *state.State, offsets events.Offsets) error {
		slog.Debug("folding the log again after a retraction", "messages", offsets.Total())
		ctx, stop := context.WithCancel(ctx)
		defer stop()
		return fold.Refold(func(empty *state.State) error {
			return NewReader(ctx, log, rules, empty, nil).ReadTo(ctx, offsets)
		})
	}
}

// applyRetractions makes the state that of the log read so far, less what has been retracted.
func (r *Reader) applyRetractions() error {
	if !r.State.NeedsRefold() {
		return nil
	}
	return r.refold(r.State, r.Offsets())
}
