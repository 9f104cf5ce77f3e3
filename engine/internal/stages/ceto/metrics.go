package ceto

import (
	"github.com/riskmon/riskmon/engine/ceto"
	"github.com/riskmon/riskmon/engine/internal/metric"
)

func metrics() []metric.Metric {
	const toPay = "Cash used and the four kinds of sale add up to the outflows."
	const sampled = "Its Monte Carlo standard error, from RAMM's market tail. Any other scenario is exact."
	outflows := metric.New("outflows", "Fund outflows", metric.FundMoney,
		"Observed: a quarter's redemptions, some from the losses of the quarter before. "+
			"In any other scenario: all that its shock brings.")
	sales := metric.New("corporate_sales", "Corporate bonds sold", metric.FundMoney, toPay)
	premium := metric.New("premium_bps", "Liquidity premium", metric.BasisPoints,
		"The discount on price at which dealers and long-term investors absorb the funds' corporate bond sales.")
	all := []metric.Metric{
		outflows,
		outflows.Variant("_mixed_funds", "mixed funds"),
		outflows.Variant("_active_funds", "active funds"),
		outflows.Variant("_index_funds", "index funds"),
		metric.New("outflow_share", "Outflows as a share of fund assets", metric.Percent,
			"A quarter's redemptions over assets before the shock."),
		metric.New("net_flow_share", "Net flows as a share of fund assets", metric.Percent,
			"Inflows to the funds that gained, less outflows."),
		metric.New("return", "Fund return", metric.Percent, "The change in net asset value from the shock."),
		metric.New("alpha", "Fund alpha", metric.Percent, "The monthly return that the market does not explain."),
		metric.New("sensitivity", "Flow sensitivity", metric.Number,
			"The estimated outflow for each unit of underperformance."),
		sales,
		metric.New("government_sales", "Government bonds sold", metric.FundMoney, toPay),
		metric.New("equity_sales", "Shares sold", metric.FundMoney, toPay),
		metric.New("other_sales", "Other assets sold", metric.FundMoney, toPay),
		metric.New("cash_used", "Cash used", metric.FundMoney, toPay),
		premium,
		metric.New("outflows_se", "Sampling error of fund outflows", metric.FundMoney.Places(2), sampled),
		metric.New("premium_se_bps", "Sampling error of the premium", metric.BasisPoints, sampled),
		metric.New("premium_net_bps", "Liquidity premium, net of the bill rate", metric.BasisPoints,
			"The premium less the bill rate on the dealers' purchase for as long as they hold it."),
		metric.New("dealer_purchase", "Bought by dealers", metric.FundMoney, "Corporate bonds that dealers absorb."),
		metric.New("investor_purchase", "Bought by long-term investors", metric.FundMoney,
			"Corporate bonds that long-term investors absorb as the premium rises."),
		metric.New("dealer_capacity", "Dealer capacity", metric.FundMoney,
			"The dealers' spare balance sheet, where it is limited."),
		metric.New("liquidated_funds", "Funds liquidated", metric.Count, "Funds whose investors all leave."),
		metric.New("gated_funds", "Funds gated", metric.Count, "Funds that reach the redemption gate, if one is set."),
		metric.New("deferred", "Redemptions deferred", metric.FundMoney, "What the gate holds back."),
	}
	for _, strategy := range ceto.Strategies() {
		key, name := "_"+string(strategy), string(strategy)+" selling"
		all = append(all, sales.Variant(key, name), premium.Variant(key, name))
	}
	return all
}
