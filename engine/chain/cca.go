package chain

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/riskmon/riskmon/engine/cca"
	"github.com/riskmon/riskmon/events"
)

func ccaStages(r *run, in Inputs) {
	c := &in.Calibration.Value
	stage(r, "cca", claimsInput{in.ListedBanks, in.SharePrices, c.CCA, c.Run.Seed}, reportClaims)
	stage(r, "cca/ratios", spreadsInput{in.CreditSpreads, c.CCA.SpreadYears}, reportSpreadRatios)
	stage(r, "cca/var", claimsVARInput{in.ClaimsHistory, c.CCA.VAR}, reportClaimsVAR)
}

type claimsInput struct {
	Banks   Part[[]ListedBank]
	Earlier Part[[]SharePrices]
	Params  cca.Params
	Seed    uint64
}

func reportClaims(in claimsInput, rep *report) (struct{}, error) {
	request := cca.Request{Params: in.Params, Seed: in.Seed}
	series := make(map[string]string)
	for _, bank := range in.Banks.Value {
		earlier := in.Earlier.Value[slices.IndexFunc(in.Earlier.Value, func(s SharePrices) bool { return s.Series == bank.Series })]
		prices := slices.Concat(earlier.Prices, bank.Firm.Prices)
		bank.Firm.Prices = prices[max(0, len(prices)-in.Params.HistoryDays()):]
		request.Banks, series[bank.Firm.ID] = append(request.Banks, bank.Firm), bank.Series
	}
	result, err := cca.Run(request)
	for _, refusal := range result.Refused {
		rep.status(refusal.Entity, events.InvalidInput, series[refusal.Entity]+": "+refusal.Reason)
	}
	if result.Banks == nil {
		return struct{}{}, err
	}
	if result.Banks.Illustrative {
		rep.weaken(events.Illustrative)
	}
	for _, m := range result.Banks.Firms {
		rows := rep.rows(Observed, m.ID)
		rows.add("distance_to_default", m.DistanceToDefault)
		rows.add("risk_neutral_edf", m.RiskNeutralEDF)
		rows.add("expected_loss", m.ExpectedLoss)
		rows.add("expected_loss_ratio", m.ExpectedLossRatio)
		rows.add("fair_value_spread_bps", 1e4*m.FairValueSpread)
		if m.Guarantee != nil {
			rows.add("guarantee_share", m.Guarantee.Share)
			rows.add("implied_guarantee", m.Guarantee.Value)
		}
	}
	system := rep.rows(Observed, events.System)
	system.add("distance_to_default", result.Banks.DistanceToDefault)
	system.add("expected_loss", result.Banks.ExpectedLoss)
	system.add("expected_loss_ratio", result.Banks.ExpectedLossRatio)
	system.add("fair_value_spread_bps", 1e4*result.Banks.FairValueSpread)
	if result.Banks.Guarantee != nil {
		system.add("implied_guarantee", *result.Banks.Guarantee)
	}
	if result.Tail != nil {
		system.add("tail_dependence", result.Tail.Dependence)
	}
	addJointTail(rep, "tail_", result.Tail)
	addJointTail(rep, "guarantee_tail_", result.GuaranteeTail)
	return struct{}{}, nil
}

func addJointTail(rep *report, prefix string, tail *cca.Tail) {
	if tail == nil {
		return
	}
	system := rep.rows(Observed, events.System)
	system.add(prefix+"median", tail.Median)
	system.add(prefix+"var", tail.ValueAtRisk)
	system.add(prefix+"shortfall", tail.Shortfall)
	for _, share := range tail.Shares {
		rep.rows(Observed, share.ID).add(prefix+"share", share.Share)
	}
}

type spreadsInput struct {
	Spreads Part[[]cca.Spread]
	Years   float64
}

func reportSpreadRatios(in spreadsInput, rep *report) (struct{}, error) {
	for _, s := range in.Spreads.Value {
		rep.rows(Observed, s.ID).add("expected_loss_ratio", cca.LossRatio(s.Spread, in.Years))
	}
	return struct{}{}, nil
}

type claimsVARInput struct {
	History Part[[]cca.Country]
	Params  cca.VARParams
}

// reportClaimsVAR runs Canada on its own and then with the US, which it follows but does not move.
func reportClaimsVAR(in claimsVARInput, rep *report) (struct{}, error) {
	countries := slices.Clone(in.History.Value)
	canada := slices.IndexFunc(countries, func(c cca.Country) bool { return c.ID == CA })
	if canada < 0 {
		return struct{}{}, nil // the gathering has said why
	}
	addResponses(rep, in.Params, "var", countries[canada:canada+1])
	if len(countries) > 1 {
		countries[canada].Partners = []cca.Partner{{ID: US, Weight: 1}}
		addResponses(rep, in.Params, "gvar", countries)
	}
	return struct{}{}, nil
}

// addResponses reports Canada's responses to each rise in an expected-loss ratio.
func addResponses(rep *report, p cca.VARParams, name string, countries []cca.Country) {
	system, refused := p.Estimate(countries)
	for _, refusal := range refused {
		rep.status(refusal.Entity, events.InvalidInput, refusal.Reason)
	}
	if system == nil {
		return
	}
	rep.rows(Observed, events.System).add(name+"_largest_root", system.LargestRoot)
	if system.LargestRoot > p.MaxRoot {
		rep.status(CA, events.OutOfRange, fmt.Sprintf("the %s has a root of %.3f, so its responses are damped to a root of %g", name, system.LargestRoot, p.MaxRoot))
	}
	isGrowth := func(l cca.Label) bool { return l.Variable == outputVariable || l.Variable == creditVariable }
	for _, response := range system.Responses {
		if response.Of.Country != CA || isGrowth(response.Shock) {
			continue
		}
		rows := rep.rows(name+"_"+response.Shock.Country+"_"+response.Shock.Variable, CA)
		for _, month := range slices.Compact([]int{min(3, p.Months), p.Months}) {
			if isGrowth(response.Of) {
				rows.at(response.Of.Variable+"_response", month, floats.Sum(response.Path[:month+1]))
			} else {
				rows.at(response.Of.Variable+"_ratio_response", month, response.Path[month])
			}
		}
	}
}
