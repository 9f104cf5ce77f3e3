package chain

import (
	"github.com/riskmon/riskmon/engine/creditloop"
	"github.com/riskmon/riskmon/engine/scenario"
	"github.com/riskmon/riskmon/events"
)

func creditLoopStages(r *run, in Inputs, adverse Part[scenario.Path]) {
	p := in.Calibration.Value.CreditLoop
	blocks := stage(r, "creditloop/blocks", loopBlocksInput{in.LoopHistory, p}, estimateLoop)
	stage(r, "creditloop", creditLoopInput{blocks, in.Banks, adverse, p}, reportCreditLoop)
}

type loopBlocksInput struct {
	History Part[creditloop.History]
	Params  creditloop.Params
}

func estimateLoop(in loopBlocksInput, rep *report) (creditloop.Blocks, error) {
	blocks, refused, err := in.Params.Estimate(in.History.Value)
	for _, refusal := range refused {
		rep.status(refusal.Entity, events.InvalidInput, refusal.Reason)
	}
	if err != nil {
		return blocks, err
	}
	rows, gdp := rep.rows(Observed, CA), blocks.Macro[0]
	rows.add("credit_effect", gdp.CreditEffect)
	rows.add("credit_effect_std_err", gdp.CreditEffectStdErr)
	rows.flag("capital_response_estimated", blocks.Lending.ControlEstimated)
	if gdp.CreditEffect <= 0 {
		rep.status(CA, events.OutOfRange, "in this sample less credit is not followed by lower GDP, so closing the loop does not deepen the scenario")
	}
	return blocks, nil
}

type creditLoopInput struct {
	Blocks Part[creditloop.Blocks]
	Banks  Part[BankBook]
	Path   Part[scenario.Path]
	Params creditloop.Params
}

func reportCreditLoop(in creditLoopInput, rep *report) (struct{}, error) {
	var ahead []creditloop.Series
	for _, variable := range loopVariables {
		var levels []float64
		for month := 0; month < len(in.Path.Value); month += 3 {
			levels = append(levels, variable.level(in.Path.Value[month].CA))
		}
		ahead = append(ahead, creditloop.Series{Name: variable.name, Values: changes(levels, variable.change)})
	}
	projection, err := in.Params.Project(in.Blocks.Value, in.Banks.Value.Banks, ahead)
	for _, refusal := range projection.Refused {
		rep.status(refusal.Entity, events.InvalidInput, refusal.Reason)
	}
	if err != nil {
		return struct{}{}, err
	}
	system, last := rep.rows(Adverse, events.System), len(projection.Open)-1
	for _, way := range []struct {
		suffix string
		path   []creditloop.Quarter
	}{{"_open", projection.Open}, {"_closed", projection.Closed}} {
		for q, quarter := range way.path {
			if q > 0 && q%4 == 0 || q == last {
				system.at("cet1"+way.suffix, 3*q, quarter.CET1Ratio)
				system.at("gdp"+way.suffix, 3*q, quarter.GDP-1)
				system.at("loans"+way.suffix, 3*q, quarter.Loans-1)
			}
		}
		system.add("credit_loss"+way.suffix, way.path[last].CreditLoss)
		for i, bank := range projection.Banks {
			rep.rows(Adverse, bank).at("cet1"+way.suffix, 3*last, way.path[last].BankRatios[i])
		}
	}
	system.add("gdp_feedback", projection.Closed[last].GDP/projection.Open[last].GDP-1)
	return struct{}{}, nil
}
