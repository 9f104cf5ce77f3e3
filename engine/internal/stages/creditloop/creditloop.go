// Package creditloop feeds banks' lost capital back into lending and GDP.
package creditloop

import (
	"github.com/riskmon/riskmon/engine/creditloop"
	"github.com/riskmon/riskmon/engine/internal/graph"
	"github.com/riskmon/riskmon/engine/internal/stages"
	"github.com/riskmon/riskmon/engine/internal/stages/books"
	"github.com/riskmon/riskmon/engine/internal/stages/standing"
	"github.com/riskmon/riskmon/engine/scenario"
	"github.com/riskmon/riskmon/events"
)

// History is the home economy's growth, credit and default rates, by quarter.
var History = graph.NewInput[creditloop.History]("LoopHistory")

// Model is the credit loop.
var Model = graph.Model{
	Name:    "creditloop",
	Title:   "The credit loop",
	Metrics: metrics(),
	Inputs:  []graph.Port{History},
	Gather:  gather,
	Compute: compute,
}

func compute(r *graph.Run) {
	p := *graph.Params[creditloop.Params](r)
	blocks := graph.Stage(r, "creditloop/blocks", loopBlocksInput{History.Of(r), books.Home(r), p}, estimateLoop)
	for _, s := range standing.Scenarios(r) {
		in := creditLoopInput{s.Name, blocks, books.Banks.Of(r), s.Path, p}
		graph.Stage(r, "creditloop/"+s.Name, in, reportCreditLoop)
	}
}

type loopBlocksInput struct {
	History graph.Part[creditloop.History]
	Home    scenario.Country
	Params  creditloop.Params
}

func estimateLoop(in loopBlocksInput, rep *graph.Report) (creditloop.Blocks, error) {
	blocks, refused, err := in.Params.Estimate(in.History.Value)
	for _, refusal := range refused {
		rep.Status(refusal.Entity, events.InvalidInput, refusal.Reason)
	}
	if err != nil {
		return blocks, err
	}
	rows, gdp := rep.Rows(stages.Observed, in.Home.String()), blocks.Macro[0]
	rows.Add("credit_effect", gdp.CreditEffect)
	rows.Add("credit_effect_std_err", gdp.CreditEffectStdErr)
	rows.Flag("capital_response_estimated", blocks.Lending.ControlEstimated)
	if gdp.CreditEffect <= 0 {
		rep.Status(in.Home.String(), events.OutOfRange,
			"in this sample less credit is not followed by lower GDP, so closing the loop does not deepen the scenario")
	}
	return blocks, nil
}

type creditLoopInput struct {
	Scenario string
	Blocks   graph.Part[creditloop.Blocks]
	Banks    graph.Part[books.BankBook]
	Path     graph.Part[scenario.Path]
	Params   creditloop.Params
}

func reportCreditLoop(in creditLoopInput, rep *graph.Report) (graph.None, error) {
	home := in.Banks.Value.Home().Economy
	var ahead []creditloop.Series
	for _, variable := range loopVariables(home) {
		var levels []float64
		for month := 0; month < len(in.Path.Value); month += 3 {
			levels = append(levels, variable.level(in.Path.Value[month].Of(home)))
		}
		ahead = append(ahead, creditloop.Series{Name: variable.name, Values: changes(levels, variable.change)})
	}
	projection, err := in.Params.Project(in.Blocks.Value, in.Banks.Value.Banks, ahead)
	for _, refusal := range projection.Refused {
		rep.Status(refusal.Entity, events.InvalidInput, refusal.Reason)
	}
	if err != nil {
		return graph.None{}, err
	}
	last := len(projection.Open) - 1
	reportLoop(rep, in.Scenario, "_open", projection.Banks, projection.Open)
	reportLoop(rep, in.Scenario, "_closed", projection.Banks, projection.Closed)
	feedback := projection.Closed[last].GDP/projection.Open[last].GDP - 1
	rep.Rows(in.Scenario, events.System).Add("gdp_feedback", feedback)
	return graph.None{}, nil
}

// reportLoop writes the rows of the loop open or closed, as the suffix says.
func reportLoop(rep *graph.Report, name, suffix string, banks []string, path []creditloop.Quarter) {
	system, last := rep.Rows(name, events.System), len(path)-1
	low := path[1].CET1Ratio
	for q, quarter := range path {
		if q > 0 {
			low = min(low, quarter.CET1Ratio)
		}
		if q > 0 && q%4 == 0 || q == last {
			system.At("cet1"+suffix, 3*q, quarter.CET1Ratio)
			system.At("gdp"+suffix, 3*q, quarter.GDP-1)
			system.At("loans"+suffix, 3*q, quarter.Loans-1)
		}
	}
	system.Add("cet1_low"+suffix, low)
	system.Add("credit_loss"+suffix, path[last].CreditLoss)
	for i, bank := range banks {
		rep.Rows(name, bank).At("cet1"+suffix, 3*last, path[last].BankRatios[i])
	}
}
