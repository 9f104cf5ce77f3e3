package audit

import (
	"cmp"
	"context"

	"github.com/riskmon/riskmon/engine/chain"
	"github.com/riskmon/riskmon/engine/state"
	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/schemas"
	"github.com/riskmon/riskmon/services/bus"
	"github.com/riskmon/riskmon/services/fold"
)

// Load returns a fold at what the run saw. It is the caller's own, so changing it changes nothing stored.
// timeline, which may be nil, offers a checkpoint to start from in place of f.Checkpoints.
func (f *Found) Load(ctx context.Context, timeline *bus.Timeline, catalogue *schemas.Catalogue) (*state.State, error) {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	reader, err := fold.Open(ctx, f.Log, cmp.Or(timeline, f.checkpoints()), catalogue, &f.Record)
	return reader.State, err
}

// computed is both lanes of a run, with the inputs of the second.
type computed struct {
	inputs chain.Inputs
	result events.Result
}

func compute(front *chain.Front, back *chain.Back, run events.RunRef) computed {
	signal := front.Signal(run.Day)
	c := computed{inputs: front.Gather()}
	c.result = signal.Join(back.Models(c.inputs)).Result(run, events.ModelsLane)
	return c
}
