package fold

import (
	"context"
	"iter"

	"github.com/riskmon/riskmon/engine/chain"
	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/schemas"
	"github.com/riskmon/riskmon/services/kafkalog"
)

// Run is a recorded run with the state at what it saw. It is valid until the next one is yielded.
type Run struct {
	Record events.RunRecord
	front  *chain.Front
	back   *chain.Back
}

// Lane computes one lane of the run.
func (r Run) Lane(lane events.Lane) events.Result {
	output := r.front.Signal(r.Record.Run.Day)
	if lane == events.ModelsLane {
		output = r.back.Models(r.front.Gather())
	}
	return output.Result(r.Record.Run, lane)
}

// Recompute yields every recorded run in order, from the log alone: it trusts no checkpoint.
// It passes over the runs whose events are known to be lost, and yields nothing but an error from a log
// with any other loss at either end. An error ends it.
func Recompute(ctx context.Context, log *kafkalog.Log, catalogue *schemas.Catalogue) iter.Seq2[Run, error] {
	return func(yield func(Run, error) bool) {
		ctx, stop := context.WithCancel(ctx)
		defer stop()
		last, _, err := log.LastRun(ctx)
		if err == nil {
			err = log.CheckRun(ctx, last)
		}
		if err != nil {
			yield(Run{}, err)
			return
		}
		reader, err := Open(ctx, log, nil, catalogue, nil)
		if err != nil {
			yield(Run{}, err)
			return
		}
		front, back := chain.NewFront(reader.State), new(chain.Back)
		for record, err := range log.Runs(ctx, 0) {
			if err == nil && last != nil && last.ListsAsLost(record.Run.Seq) {
				continue
			}
			if err == nil {
				err = reader.MoveTo(ctx, &record)
			}
			if !yield(Run{record, front, back}, err) || err != nil {
				return
			}
		}
	}
}
