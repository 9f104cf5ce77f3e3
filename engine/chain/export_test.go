package chain

import (
	"github.com/riskmon/riskmon/engine/internal/graph"
	"github.com/riskmon/riskmon/engine/internal/stages"
	"github.com/riskmon/riskmon/engine/internal/stages/books"
	ccastage "github.com/riskmon/riskmon/engine/internal/stages/cca"
	cetostage "github.com/riskmon/riskmon/engine/internal/stages/ceto"
	fsistage "github.com/riskmon/riskmon/engine/internal/stages/fsi"
	"github.com/riskmon/riskmon/engine/internal/stages/market"
	mfrafstage "github.com/riskmon/riskmon/engine/internal/stages/mfraf"
	rammstage "github.com/riskmon/riskmon/engine/internal/stages/ramm"
	reversestage "github.com/riskmon/riskmon/engine/internal/stages/reverse"
	"github.com/riskmon/riskmon/engine/scenario"
	"github.com/riskmon/riskmon/events"
)

// These run a few models alone, so that their tests can afford every day.

func (f *Front) gatherOnly(day events.Date, some ...graph.Model) Inputs {
	f.signal(day, nil)
	return f.gather(some)
}

// Index computes the stress index alone.
func (f *Front) Index(day events.Date, c *Calibration) Output {
	if !f.recalibrated {
		f.Recalibrate(*c)
	}
	return f.signal(day, []graph.Model{fsistage.Model})
}

// ClaimsOn gathers for contingent claims and runs its stages.
func (f *Front) ClaimsOn(day events.Date, back *Back) events.Result {
	in := f.gatherOnly(day, ccastage.Model)
	r := back.run(in)
	ccastage.Model.Compute(r)
	return outputOf(r, in.Statuses...).Result(events.RunRef{Day: day}, events.ModelsLane)
}

// FundInputs gathers what Ceto needs.
func (f *Front) FundInputs(day events.Date) Inputs {
	return f.gatherOnly(day, books.Model, market.Model, cetostage.Model)
}

// ForgetFunds drops what FundInputs gathered, but keeps the parsed calibration.
func (f *Front) ForgetFunds() {
	f.source.Forget("ceto/")
	f.source.Forget("market")
	cetostage.Fits.Set(f.source, Part[[]FundFit]{})
}

// Ceto runs Ceto's stages. The observed moves stand in for the adverse scenario.
func (b *Back) Ceto(in Inputs) Output {
	r := b.run(in)
	cetostage.Observed(r)
	cetostage.RateShock(r)
	cetostage.Under(r, stages.Scenario{Name: Adverse, Market: in.Market})
	return outputOf(r, in.Statuses...)
}

// BankInputs gathers what hybrid MFRAF needs.
func (f *Front) BankInputs(day events.Date) Inputs {
	return f.gatherOnly(day, books.Model, market.Model)
}

// HybridMFRAF runs MFRAF on the observed market.
func (b *Back) HybridMFRAF(in Inputs) Output {
	r := b.run(in)
	mfrafstage.Observed(r)
	return outputOf(r)
}

// RAMM runs the macro stages, and returns what they hand to later ones.
func (b *Back) RAMM(in Inputs) (Output, scenario.Path, scenario.Market) {
	r := b.run(in)
	rammstage.Model.Compute(r)
	adverse := rammstage.Adverse(r)
	return outputOf(r), adverse.Path.Value, adverse.Market.Value
}

// StreamReverse runs the reverse stream with the observed stages that it rests on.
func (b *Back) StreamReverse(in Inputs) Output {
	r := b.run(in)
	reversestage.Model.Compute(r)
	return outputOf(r)
}

// ObservedStages runs only what StreamReverse rests on, so that its cost can be left out.
func (b *Back) ObservedStages(in Inputs) {
	r := b.run(in)
	cetostage.Observed(r)
	mfrafstage.Observed(r)
}
