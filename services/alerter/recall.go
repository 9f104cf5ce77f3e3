package alerter

import (
	"context"
	"time"

	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/bus"
)

// recallPast gives the rules each day that is computed afterwards, until ctx ends.
func (e *evaluator) recallPast(ctx context.Context, after bus.Position) error {
	return e.timeline.Past().Follow(ctx, after, func(batch []bus.Entry[events.Result]) error {
		e.mutex.Lock()
		defer e.mutex.Unlock()
		for _, entry := range batch {
			e.machine.Recall(entry.Value)
		}
		e.memory.Recalled = batch[len(batch)-1].Position
		if time.Since(e.savedAt) < saveEvery {
			return nil
		}
		return e.save(ctx)
	})
}
