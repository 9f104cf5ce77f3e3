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
	coupledStages(r, in, funds, banks)
	reverseStages(r, in, funds, banks)
	ccaStages(r, in)
	networkStages(r, in, credit.projections)
	creditLoopStages(r, in, macro.adversePath)
	return r.Output
}
