// Package coupled carries Ceto's and MFRAF's answers on to their joint fixed point.
package coupled

import (
	"fmt"

	"github.com/riskmon/riskmon/engine/coupled"
	"github.com/riskmon/riskmon/engine/internal/graph"
	"github.com/riskmon/riskmon/engine/internal/stages"
	cetostage "github.com/riskmon/riskmon/engine/internal/stages/ceto"
	mfrafstage "github.com/riskmon/riskmon/engine/internal/stages/mfraf"
	"github.com/riskmon/riskmon/engine/internal/stages/standing"
	"github.com/riskmon/riskmon/engine/mfraf"
	"github.com/riskmon/riskmon/engine/solve"
	"github.com/riskmon/riskmon/events"
)

// Model is the loop between funds and banks.
var Model = graph.Model{
	Name:    "coupled",
	Title:   "The fund-bank loop",
	Metrics: metrics(),
	Compute: compute,
}

func compute(r *graph.Run) {
	params := *graph.Params[coupled.Params](r)
	observed := loopInput{stages.Observed, cetostage.Observed(r), mfrafstage.Observed(r), params}
	graph.Stage(r, "coupled/observed", observed, closeLoop)
	for _, s := range standing.Scenarios(r) {
		in := loopInput{s.Name, cetostage.Under(r, s), mfrafstage.Under(r, s), params}
		graph.Stage(r, "coupled/"+s.Name, in, closeLoop)
	}
}

type loopInput struct {
	Scenario string
	Funds    graph.Part[cetostage.Stress]
	Banks    graph.Part[mfrafstage.Stress]
	Params   coupled.Params
}

func closeLoop(in loopInput, rep *graph.Report) (graph.None, error) {
	stress, system := in.Funds.Value, in.Banks.Value.Result.System
	funds := coupled.Funds{Positions: stress.Positions(), Policy: stress.Policy, Market: stress.Market}
	if in.Scenario == stages.Observed {
		funds.Priced = stress.SpreadDiscount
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
		return graph.None{}, fmt.Errorf("scenario %s: %w", in.Scenario, err)
	}
	if response.unsettled {
		rep.Statusf("", events.NotConverged,
			"the banks' response in scenario %s rests on draws in which a solver stopped at its limit", in.Scenario)
	}

	rows := rep.Rows(in.Scenario, events.System)
	reportSeparate(rows, result, system.Final.Mean)
	switch result.Status {
	case solve.Converged:
		rows.Add("cet1_mean", system.Final.Mean-result.Rounds[len(result.Rounds)-1].BankLoss.Total()/rwa)
		reportFixedPoint(rep, in.Scenario, result.Rounds)
	case solve.Diverged:
		rep.Status(events.System, events.Spiral, "scenario "+in.Scenario+" spirals: "+result.Cause)
	case solve.IterationLimit:
		rep.Status(events.System, events.NotConverged, "scenario "+in.Scenario+": "+result.Cause)
	}
	return graph.None{}, nil
}

// bankResponse runs MFRAF on its first draws with and without a markdown. The
// draws are the same, so the difference needs far fewer of them than a level does.
type bankResponse struct {
	stress    mfrafstage.Stress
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
	direct := b.base.Capital - marked.Capital - secondRound
	return coupled.BankLoss{Markdown: direct, SecondRound: secondRound}, err
}

func (b *bankResponse) run(markdown float64) (mfraf.Summary, error) {
	input := b.stress.Input
	input.CorporateMarkdown, input.Draws = markdown, b.draws
	result, err := b.stress.Outlook.Run(input)
	b.unsettled = b.unsettled || result.UnsettledDraws > 0
	return result.System, err
}
