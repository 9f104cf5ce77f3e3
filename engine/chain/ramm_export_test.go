package chain

import "github.com/riskmon/riskmon/engine/scenario"

// RAMM runs the macro stages alone, and returns what they hand to later ones.
func (b *Back) RAMM(in Inputs) (Output, scenario.Path, scenario.Market) {
	r := &run{cache: &b.cache}
	parts := macroStages(r, in)
	return r.Output, parts.adversePath.Value, parts.adverseMarket.Value
}
