// Package cca reads default risk from share prices and spreads, as contingent claims.
package cca

import (
	"slices"

	"github.com/riskmon/riskmon/engine/cca"
	"github.com/riskmon/riskmon/engine/internal/graph"
	"github.com/riskmon/riskmon/engine/internal/stages"
	"github.com/riskmon/riskmon/events"
)

var (
	// Banks is the listed banks' figures today.
	Banks = graph.NewInput[[]ListedBank]("ListedBanks")
	// Prices is their share prices before this month.
	Prices = graph.NewInput[[]SharePrices]("SharePrices")
	// Spreads is those of the sectors that have no shares.
	Spreads = graph.NewInput[[]cca.Spread]("CreditSpreads")
	// History is each country's monthly ratios and growth rates.
	History = graph.NewInput[[]cca.Country]("ClaimsHistory")
)

// Model is contingent claims analysis.
var Model = graph.Model{
	Name:    "cca",
	Title:   "Contingent claims",
	Metrics: metrics(),
	Inputs:  []graph.Port{Banks, Prices, Spreads, History},
	Gather:  gather,
	Compute: compute,
}

func gather(s *graph.Source) {
	p := graph.Params[cca.Params](s.Run)
	Banks.Read(s, "cca/banks", graph.With(p, readListedBanks))
	Prices.Read(s, "cca/prices", graph.With(p, readSharePrices))
	Spreads.Read(s, "cca/spreads", readCreditSpreads)
	History.Set(s, claimsHistory(s, p))
}

func compute(r *graph.Run) {
	p := graph.Params[cca.Params](r)
	graph.Stage(r, "cca", claimsInput{Banks.Of(r), Prices.Of(r), *p, stages.Seed(r)}, reportClaims)
	Roster(r)
	graph.Stage(r, "cca/ratios", spreadsInput{Spreads.Of(r), p.SpreadYears}, reportSpreadRatios)
	graph.Stage(r, "cca/var", claimsVARInput{History.Of(r), p.VAR}, reportClaimsVAR)
}

type claimsInput struct {
	Banks   graph.Part[[]ListedBank]
	Earlier graph.Part[[]SharePrices]
	Params  cca.Params
	Seed    uint64
}

func reportClaims(in claimsInput, rep *graph.Report) (graph.None, error) {
	request := cca.Request{Params: in.Params, Seed: in.Seed}
	series := make(map[string]string)
	for _, bank := range in.Banks.Value {
		i := slices.IndexFunc(in.Earlier.Value, func(s SharePrices) bool { return s.Series == bank.Series })
		prices := slices.Concat(in.Earlier.Value[i].Prices, bank.Firm.Prices)
		bank.Firm.Prices = prices[max(0, len(prices)-in.Params.HistoryDays()):]
		request.Banks = append(request.Banks, bank.Firm)
		series[bank.Firm.ID] = bank.Series
	}
	result, err := cca.Run(request)
	for _, refusal := range result.Refused {
		rep.Status(refusal.Entity, events.InvalidInput, series[refusal.Entity]+": "+refusal.Reason)
	}
	if result.Banks == nil {
		return graph.None{}, err
	}
	if result.Banks.Illustrative {
		rep.Weaken(events.Illustrative)
	}
	addSector(rep, events.System, result.Banks)
	if result.Tail != nil {
		rep.Rows(stages.Observed, events.System).Add("tail_dependence", result.Tail.Dependence)
	}
	addJointTail(rep, "tail_", result.Tail)
	addJointTail(rep, "guarantee_tail_", result.GuaranteeTail)
	return graph.None{}, nil
}

// addSector writes each firm's rows, and their sums under the entity total.
func addSector(rep *graph.Report, total string, sector *cca.Sector) {
	for _, m := range sector.Firms {
		rows := rep.Rows(stages.Observed, m.ID)
		rows.Add("distance_to_default", m.DistanceToDefault)
		rows.Add("risk_neutral_edf", m.RiskNeutralEDF)
		rows.Add("expected_loss", m.ExpectedLoss)
		rows.Add("expected_loss_ratio", m.ExpectedLossRatio)
		rows.Add("fair_value_spread_bps", 1e4*m.FairValueSpread)
		if m.Guarantee != nil {
			rows.Add("guarantee_share", m.Guarantee.Share)
			rows.Add("implied_guarantee", m.Guarantee.Value)
		}
	}
	sum := rep.Rows(stages.Observed, total)
	sum.Add("distance_to_default", sector.DistanceToDefault)
	sum.Add("expected_loss", sector.ExpectedLoss)
	sum.Add("expected_loss_ratio", sector.ExpectedLossRatio)
	sum.Add("fair_value_spread_bps", 1e4*sector.FairValueSpread)
	if sector.Guarantee != nil {
		sum.Add("implied_guarantee", *sector.Guarantee)
	}
}

func addJointTail(rep *graph.Report, prefix string, tail *cca.Tail) {
	if tail == nil {
		return
	}
	system := rep.Rows(stages.Observed, events.System)
	system.Add(prefix+"median", tail.Median)
	system.Add(prefix+"var", tail.ValueAtRisk)
	system.Add(prefix+"shortfall", tail.Shortfall)
	for _, share := range tail.Shares {
		rep.Rows(stages.Observed, share.ID).Add(prefix+"share", share.Share)
	}
}

type spreadsInput struct {
	Spreads graph.Part[[]cca.Spread]
	Years   float64
}

func reportSpreadRatios(in spreadsInput, rep *graph.Report) (graph.None, error) {
	for _, s := range in.Spreads.Value {
		rep.Rows(stages.Observed, s.ID).Add("expected_loss_ratio", cca.LossRatio(s.Spread, in.Years))
	}
	return graph.None{}, nil
}
