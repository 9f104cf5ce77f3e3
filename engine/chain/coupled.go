package chain

import (
	"fmt"
	"slices"

	"github.com/riskmon/riskmon/engine/coupled"
	"github.com/riskmon/riskmon/engine/mfraf"
	"github.com/riskmon/riskmon/engine/solve"
	"github.com/riskmon/riskmon/events"
)

// coupledStages carries Ceto's and MFRAF's answers on to their joint fixed point.
func coupledStages(r *run, in Inputs, funds fundStages, banks bankStages) {
	params := in.Calibration.Value.Coupled
	stage(r, "coupled/observed", loopInput{Observed, funds.observed, banks.observed, params}, closeLoop)
	stage(r, "coupled/adverse", loopInput{Adverse, funds.adverse, banks.adverse, params}, closeLoop)
}

type loopInput struct {
	Scenario string
	Funds    Part[fundStress]
	Banks    Part[bankStress]
	Params   coupled.Params
}

func closeLoop(in loopInput, rep *report) (struct{}, error) {
	stress, system := in.Funds.Value, in.Banks.Value.result.System
	funds := coupled.Funds{Positions: slices.Concat(stress.others, stress.priced), Policy: stress.policy, Market: stress.market}
	if in.Scenario == Observed {
		funds.Priced = stress.spreadDiscount
	}
	// The waterfall is in ratios of the risk-weighted assets at the horizon.
	rwa := system.StartCapital / (system.Start + system.Waterfall[mfraf.RiskWeights])
	response := bankResponse{stress: in.Banks.Value, draws: in.Params.BankDraws}
	banks := coupled.Banks{
		Capital: system.StartCapital,
		// The dealer feels a market loss at once, before income has made it good.
		ScenarioLoss: max(0, -system.Waterfall[mfraf.Market]*rwa, system.StartCapital-system.Capital),
		Respond:      response.to,
	}
	result, err := coupled.Solve(in.Params, funds, banks)
	if err != nil {
		return struct{}{}, fmt.Errorf("scenario %s: %w", in.Scenario, err)
	}
	if response.unsettled {
		rep.status("", events.NotConverged, "the banks' response in scenario "+in.Scenario+" rests on draws in which a solver stopped at its limit")
	}

	rows := rep.rows(in.Scenario, events.System)
	reportSeparate(rows, result, system.Final.Mean)
	switch result.Status {
	case solve.Converged:
		rows.add("cet1_mean", system.Final.Mean-result.Rounds[len(result.Rounds)-1].BankLoss.Total()/rwa)
		reportFixedPoint(rep, in.Scenario, result.Rounds)
	case solve.Diverged:
		rep.status(events.System, events.Spiral, "scenario "+in.Scenario+" spirals: "+result.Cause)
	case solve.IterationLimit:
		rep.status(events.System, events.NotConverged, "scenario "+in.Scenario+": "+result.Cause)
	}
	return struct{}{}, nil
}

// bankResponse runs MFRAF on its first draws with and without a markdown. The
// draws are the same, so the difference needs far fewer of them than a level does.
type bankResponse struct {
	stress    bankStress
	draws     int
	base      *mfraf.Summary
	unsettled bool
}

func (b *bankResponse) to(markdown float64) (coupled.BankLoss, error) {
	if b.base == nil {
		base, err := b.run(0)
		if err != nil {
			return coupled.BankLoss{}, err
		}
		b.base = &base
	}
	marked, err := b.run(markdown)
	secondRound := marked.SecondRoundLoss - b.base.SecondRoundLoss
	return coupled.BankLoss{Markdown: b.base.Capital - marked.Capital - secondRound, SecondRound: secondRound}, err
}

func (b *bankResponse) run(markdown float64) (mfraf.Summary, error) {
	input := b.stress.input
	input.CorporateMarkdown, input.Draws = markdown, b.draws
	result, err := b.stress.outlook.Run(input)
	b.unsettled = b.unsettled || result.UnsettledDraws > 0
	return result.System, err
}
