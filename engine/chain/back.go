package chain

import "github.com/riskmon/riskmon/engine/internal/graph"

// Back is a worker's half of the chain. Its zero value is ready, and it is safe for concurrent use.
type Back struct {
	cache graph.Cache
}

func (b *Back) run(in Inputs) *graph.Run {
	return graph.NewRun(&b.cache, graph.NewCalibration(in.Calibration), in.parts())
}

// Models computes the models lane of a run.
func (b *Back) Models(in Inputs) Output {
	r := b.run(in)
	if in.Calibration.OK() {
		r.Compute(models)
	}
	return outputOf(r, in.Statuses...)
}
