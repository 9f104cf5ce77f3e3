package chain

import "slices"

// Back is a worker's half of the chain. Its zero value is ready, and it is safe for concurrent use.
type Back struct {
	cache cache
}

// Models computes the models lane of a run.
func (b *Back) Models(in Inputs) Output {
	r := &run{cache: &b.cache, Output: Output{Statuses: slices.Clone(in.Statuses)}}
	if !in.Calibration.OK() {
		return r.Output
	}
	stage(r, "feed", feedInput{in.FeedAges}, reportFeeds)
	macro := macroStages(r, in)
	credit := creditStages(r, in, Adverse, macro.adversePath)
	funds := cetoStages(r, in, macro.adverseMarket)
	banks := mfrafStages(r, in, macro, credit)
	r.together(
		func(r *run) { coupledStages(r, in, funds, banks) },
		func(r *run) { reverseStages(r, in, funds, banks) },
		func(r *run) { ccaStages(r, in) },
		func(r *run) { networkStages(r, in, credit.projections) },
		func(r *run) { creditLoopStages(r, in, macro.adversePath) },
	)
	return r.Output
}
