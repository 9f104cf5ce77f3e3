package chain

import (
	"cmp"
	"slices"

	"github.com/riskmon/riskmon/engine/ceto"
)

// fundsReported caps the funds that get rows of their own.
const fundsReported = 20

// reportSector writes the sector's totals under each selling strategy, and the detail under the chosen one.
func reportSector(rows rowWriter, s *shockedFunds) {
	sums := s.sums.with(s.priced, s.policy)
	for i, strategy := range ceto.Strategies() {
		demand := sums[i]
		supply := s.market.Absorb(demand.Sales.Corporate)
		rows.add("corporate_sales_"+string(strategy), demand.Sales.Corporate)
		rows.add("premium_bps_"+string(strategy), supply.PremiumBps)
		if strategy != s.policy.Selling {
			continue
		}
		reportDemand(rows, demand)
		rows.add("premium_bps", supply.PremiumBps)
		rows.add("investor_purchase", supply.InvestorPurchase)
		rows.add("dealer_purchase", demand.Sales.Corporate-supply.InvestorPurchase)
		if s.policy.Gate > 0 {
			rows.add("deferred", demand.Deferred)
			rows.add("gated_funds", float64(demand.Gated))
		}
	}
	if capacity, capped := s.market.Capacity(); capped {
		rows.add("dealer_capacity", capacity)
	}
}

func reportDemand(rows rowWriter, d ceto.Demand) {
	rows.add("return", -d.NAVLoss/d.Assets)
	rows.add("outflows", d.Outflows)
	rows.add("outflow_share", d.Outflows/d.Assets)
	rows.add("net_flow_share", (d.Inflows-d.Outflows)/d.Assets)
	rows.add("outflows_mixed_funds", d.ByStyle.Mixed)
	rows.add("outflows_active_funds", d.ByStyle.Active)
	rows.add("outflows_index_funds", d.ByStyle.Index)
	rows.add("cash_used", d.Sales.Cash)
	rows.add("equity_sales", d.Sales.Equity)
	rows.add("government_sales", d.Sales.Government)
	rows.add("corporate_sales", d.Sales.Corporate)
	rows.add("other_sales", d.Sales.Other)
	rows.add("liquidated_funds", float64(d.Liquidated))
}

// reportFunds writes rows for the funds with NAV events that lose the most money, then for the worst returns.
func reportFunds(rep *report, s *shockedFunds) {
	type ranked struct {
		index            int
		outflows, change float64
	}
	funds := make([]ranked, len(s.priced))
	for i := range funds {
		var own ceto.Demand
		own.Add(s.priced[i:i+1], 0, s.policy)
		funds[i] = ranked{i, own.Outflows, s.priced[i].Return}
	}
	slices.SortFunc(funds, func(a, b ranked) int {
		return cmp.Or(cmp.Compare(b.outflows, a.outflows), cmp.Compare(a.change, b.change), a.index-b.index)
	})
	for _, fund := range funds[:min(len(funds), fundsReported)] {
		fit := s.fits[fund.index]
		rows := rep.rows(Observed, fundEntity(fit.ID))
		rows.add("return", fund.change)
		rows.add("outflows", fund.outflows)
		if fit.Estimate.HasAlpha {
			rows.add("alpha", fit.Estimate.Alpha)
		}
		if fit.Estimate.HasSensitivity {
			rows.add("sensitivity", fit.Estimate.Sensitivity)
		}
	}
}
