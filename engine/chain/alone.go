package chain

import "github.com/riskmon/riskmon/engine/scenario"

// The entry points here run one model's stages alone, for callers that walk decades of history.
// They give the rows that Back.Models gives.

// StressHistory returns the monthly indices as of the last Signal, without the cost of Gather.
func (f *Front) StressHistory() StressHistory { return f.inputs.Stress.Value }

// Outlook runs RAMM's scenarios, and returns their baseline path too.
func (b *Back) Outlook(in Inputs) (Output, Part[scenario.Path]) {
	r := &run{cache: &b.cache}
	baseline := macroStages(r, in).baselinePath
	return r.Output, baseline
}

// ObservedFunds runs Ceto without the adverse scenario.
func (b *Back) ObservedFunds(in Inputs) Output {
	r := &run{cache: &b.cache}
	cetoStages(r, in, missing[scenario.Market]("RAMM was not run"))
	return r.Output
}
