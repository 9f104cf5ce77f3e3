package chain

import (
	"github.com/riskmon/riskmon/engine/internal/stages"
	cdmstage "github.com/riskmon/riskmon/engine/internal/stages/cdm"
	cetostage "github.com/riskmon/riskmon/engine/internal/stages/ceto"
	rammstage "github.com/riskmon/riskmon/engine/internal/stages/ramm"
	tdsastage "github.com/riskmon/riskmon/engine/internal/stages/tdsa"
	"github.com/riskmon/riskmon/engine/scenario"
	"github.com/riskmon/riskmon/engine/state"
)

// The methods here run one model with the stages that it needs, for callers
// that walk decades of history. They give the rows that Back.Models gives.

// Outlook runs RAMM's scenarios, and returns their baseline path too.
func (b *Back) Outlook(in Inputs) (Output, Part[scenario.Path]) {
	r := b.run(in)
	rammstage.Model.Compute(r)
	baseline := rammstage.Baseline(r)
	return outputOf(r), baseline
}

// ObservedFunds runs Ceto without the scenarios that need a macro path.
func (b *Back) ObservedFunds(in Inputs) Output {
	r := b.run(in)
	cetostage.Observed(r)
	cetostage.RateShock(r)
	return outputOf(r)
}

// CreditUnder runs CDM, HRAM and TDSA along any path, such as a RealisedPath. name is the rows' scenario.
func (b *Back) CreditUnder(in Inputs, name string, path Part[scenario.Path]) Output {
	r := b.run(in)
	tdsastage.Projections(r, stages.Scenario{Name: name, Path: path})
	return outputOf(r)
}

// RealisedPath returns what happened in the months after a given one, numbered as Date.Month
// does, from a view that knows. The path stops where the first of its series does.
func RealisedPath(v *state.View, month, months int) (scenario.Path, error) {
	return cdmstage.RealisedPath(v, month, months)
}
