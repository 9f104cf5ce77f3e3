package chain

import "github.com/riskmon/riskmon/engine/scenario"

// StreamReverse runs the reverse stream with the observed stages that it rests on, and no others.
func (b *Back) StreamReverse(in Inputs) Output {
	r := &run{cache: &b.cache}
	reverseStages(r, in, cetoStages(r, in, Part[scenario.Market]{}), mfrafStages(r, in, macroParts{}, creditParts{}))
	return r.Output
}

// ObservedStages runs only what StreamReverse rests on, so that its cost can be left out.
func (b *Back) ObservedStages(in Inputs) {
	r := &run{cache: &b.cache}
	cetoStages(r, in, Part[scenario.Market]{})
	mfrafStages(r, in, macroParts{}, creditParts{})
}
