package mfraf

import (
	"slices"

	"github.com/riskmon/riskmon/engine/internal/metric"
	"github.com/riskmon/riskmon/engine/mfraf"
)

func metrics() []metric.Metric {
	return slices.Concat(capitalMetrics(), errorMetrics(), waterfallMetrics(), secondRoundMetrics)
}

func capitalMetrics() []metric.Metric {
	all := []metric.Metric{
		metric.New("cet1_start", "CET1 today", metric.Percent,
			"Common equity Tier 1 capital over risk-weighted assets, as filed."),
		metric.New("cet1_low", "CET1 at its low point", metric.Percent,
			"The lowest mean ratio on the path, from the moment after the market shock on, second rounds included."),
		metric.New("cet1_depletion", "Fall in CET1", metric.Points, "Today's ratio less its low point."),
		metric.New("cet1_low_p05", "CET1 low point, 1-in-20 tail", metric.Percent,
			"In one outcome in 20 the ratio falls below this at some point."),
		metric.New("cet1_low_month", "Month of the low point", metric.Months,
			"Zero is the moment after the market shock."),
		metric.New("cet1_path", "CET1 along the path", metric.Percent,
			"The mean ratio by quarter, second rounds included. Horizon 0 is the moment after the market shock."),
	}
	const atEnd = " ratio at the end of the stress test."
	for _, m := range []metric.Metric{
		metric.New("cet1_mean", "Expected CET1", metric.Percent, "The mean"+atEnd),
		metric.New("cet1_p01", "CET1 1-in-100 tail", metric.Percent, "One outcome in 100 is below this"+atEnd),
		metric.New("cet1_p05", "CET1 tail", metric.Percent, "One outcome in 20 is below this"+atEnd),
		metric.New("cet1_p50", "Median CET1", metric.Percent, "Half of the outcomes are below this"+atEnd),
		metric.New("cet1_p95", "CET1 upper tail", metric.Percent, "One outcome in 20 is above this"+atEnd),
	} {
		all = append(all, m, m.Variant("_first_round", "first round"))
	}
	return all
}

func errorMetrics() (all []metric.Metric) {
	const meaning = "Its Monte Carlo standard error: about how far another seed would move it."
	names := [len(headlineKeys)]string{
		"the low point and the fall in CET1", "the low point's tail", "expected CET1", "the CET1 tail",
	}
	for i, key := range headlineKeys {
		all = append(all, metric.New(key, "Sampling error of "+names[i], metric.Points, meaning))
	}
	return all
}

// channelNames follows the order of mfraf.Waterfall.
var channelNames = [len(mfraf.Waterfall{})]string{
	"Earlier quarters", "Income", "Credit losses", "Tax", "Dividends", "Market losses", "Risk weights",
	"Fire sales", "Funding cost", "Liquidation", "Price contagion", "Interbank losses",
}

func waterfallMetrics() []metric.Metric {
	var all []metric.Metric
	for channel, name := range channelNames {
		all = append(all, metric.New("waterfall_"+mfraf.Channel(channel).String(), name, metric.Points,
			"The mean change in the CET1 ratio from this cause. "+
				"Today's ratio and all causes add up to the expected one."))
	}
	return all
}

var secondRoundMetrics = []metric.Metric{
	metric.New("total_loss", "Bank losses", metric.Money,
		"Mean credit, market and second-round losses over both periods, before income and tax."),
	metric.New("second_round_loss", "Second-round loss", metric.Money,
		"The mean loss to fire sales, funding runs and contagion."),
	metric.New("freeze_probability", "Chance of a funding freeze", metric.Probability,
		"The share of draws in which the bank, or any bank of the system, cannot roll over its debt."),
	metric.New("default_probability", "Chance of a failure", metric.Probability,
		"The share of draws in which the bank, or any bank of the system, ends under the minimum ratio."),
	metric.New("fire_sale_probability", "Chance of a fire sale", metric.Probability,
		"The share of draws in which some bank breaches its leverage limit and must sell."),
	metric.New("liquidity_loss", "Liquidity loss", metric.Percent,
		"Funding cost, liquidation and price contagion over today's risk-weighted assets (the paper's Figure 16)."),
	metric.New("frozen_banks", "Banks frozen", metric.Number, "The mean number without funding (Figure 17)."),
	metric.New("fire_sale_share", "Share of sales in the liquidity loss", metric.Percent,
		"The part of the liquidity loss that is due to selling assets (Figure 18)."),
	metric.New("banks_in_breach", "Banks in breach", metric.Number,
		"The mean number that selling cannot bring back within their leverage limit."),
	metric.New("eased_leverage_limits", "Eased leverage limits", metric.Count,
		"Banks whose limit rests on the least buffer, since they would start in breach of the regulatory one."),
	metric.New("from_month", "Start of the two periods", metric.Months, "Where on the path the first period begins."),
	metric.New("to_month", "End of the two periods", metric.Months, "Where on the path the second period ends."),
}
