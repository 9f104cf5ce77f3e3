package ceto

import (
	"cmp"
	"slices"

	"github.com/riskmon/riskmon/engine/ceto"
	"github.com/riskmon/riskmon/engine/internal/graph"
	"github.com/riskmon/riskmon/engine/internal/stages"
	"github.com/riskmon/riskmon/events"
)

// fundsReported caps the funds that get rows of their own.
const fundsReported = 20

// largestPremiumBps is a judgement of where the dealer's costs are mere extrapolation.
const largestPremiumBps = 1000

// reportSector writes the sector's totals under each selling strategy, and the detail under the chosen one.
func reportSector(rep *graph.Report, name string, s *shockedFunds) {
	rows := rep.Rows(name, events.System)
	sums := s.sums.with(s.priced, s.Policy)
	for i, strategy := range ceto.Strategies() {
		demand := sums[i]
		supply := s.Market.Absorb(demand.Sales.Corporate)
		rows.Add("corporate_sales_"+string(strategy), demand.Sales.Corporate)
		rows.Add("premium_bps_"+string(strategy), supply.PremiumBps)
		if strategy != s.Policy.Selling {
			continue
		}
		reportDemand(rows, demand)
		rows.Add("premium_bps", supply.PremiumBps)
		if supply.PremiumBps > largestPremiumBps {
			rep.Statusf(events.System, events.OutOfRange, "in scenario %s the premium is over %d bp, far beyond "+
				"the dealer's calibration; read it as a market that does not clear", name, largestPremiumBps)
		}
		dealerPurchase := demand.Sales.Corporate - supply.InvestorPurchase
		rows.Add("premium_net_bps", max(0, supply.PremiumBps-s.Market.BillCarryBps(dealerPurchase)))
		rows.Add("investor_purchase", supply.InvestorPurchase)
		rows.Add("dealer_purchase", dealerPurchase)
		if s.Policy.Gate > 0 {
			rows.Add("deferred", demand.Deferred)
			rows.Add("gated_funds", float64(demand.Gated))
		}
	}
	if capacity, capped := s.Market.Capacity(); capped {
		rows.Add("dealer_capacity", capacity)
	}
}

func reportDemand(rows graph.Rows, d ceto.Demand) {
	rows.Add("return", -d.NAVLoss/d.Assets)
	rows.Add("outflows", d.Outflows)
	rows.Add("outflow_share", d.Outflows/d.Assets)
	rows.Add("net_flow_share", (d.Inflows-d.Outflows)/d.Assets)
	rows.Add("outflows_mixed_funds", d.ByStyle.Mixed)
	rows.Add("outflows_active_funds", d.ByStyle.Active)
	rows.Add("outflows_index_funds", d.ByStyle.Index)
	rows.Add("cash_used", d.Sales.Cash)
	rows.Add("equity_sales", d.Sales.Equity)
	rows.Add("government_sales", d.Sales.Government)
	rows.Add("corporate_sales", d.Sales.Corporate)
	rows.Add("other_sales", d.Sales.Other)
	rows.Add("liquidated_funds", float64(d.Liquidated))
}

// reportFunds writes rows for the funds with NAV events that lose the most money, then for the worst returns.
func reportFunds(rep *graph.Report, s *shockedFunds) {
	type ranked struct {
		index            int
		outflows, change float64
	}
	funds := make([]ranked, len(s.priced))
	for i := range funds {
		var own ceto.Demand
		own.Add(s.priced[i:i+1], 0, s.Policy)
		funds[i] = ranked{i, own.Outflows, s.priced[i].Return}
	}
	slices.SortFunc(funds, func(a, b ranked) int {
		return cmp.Or(cmp.Compare(b.outflows, a.outflows), cmp.Compare(a.change, b.change), a.index-b.index)
	})
	for _, fund := range funds[:min(len(funds), fundsReported)] {
		fit := s.fits[fund.index]
		rows := rep.Rows(stages.Observed, stages.FundEntity(fit.ID))
		rows.Add("return", fund.change)
		rows.Add("outflows", fund.outflows)
		if fit.Estimate.HasAlpha {
			rows.Add("alpha", fit.Estimate.Alpha)
		}
		if fit.Estimate.HasSensitivity {
			rows.Add("sensitivity", fit.Estimate.Sensitivity)
		}
	}
}
