package chain

import (
	cetostage "github.com/riskmon/riskmon/engine/internal/stages/ceto"
	mfrafstage "github.com/riskmon/riskmon/engine/internal/stages/mfraf"
)

// Card computes the part of the models lane that needs no macro path: what the observed market does to
// funds and banks. With the signal lane's regime it fills the overview's card. Models reuses its stages.
func (b *Back) Card(in Inputs) Output {
	r := b.run(in)
	if in.Calibration.OK() {
		cetostage.Observed(r)
		mfrafstage.Observed(r)
	}
	return outputOf(r)
}
