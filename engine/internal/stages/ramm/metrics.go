package ramm

import (
	"slices"

	"github.com/riskmon/riskmon/engine/internal/metric"
)

var metrics = slices.Concat(regimeMetrics(), outlookMetrics(), pathMetrics(), errorMetrics(), responseMetrics())

func regimeMetrics() []metric.Metric {
	threshold := metric.New("threshold", "High-stress threshold", metric.Index,
		"The level of the index above which the economy is in the high-stress regime, as estimated on the day.")
	all := append([]metric.Metric{threshold}, threshold.Band()...)
	for _, us := range regimeNames {
		for _, ca := range regimeNames {
			all = append(all, metric.New("frequency_us_"+us+"_ca_"+ca,
				"Months of "+us+" US and "+ca+" Canadian stress", metric.Percent,
				"The share of the estimation sample's months in this pair of regimes."))
		}
	}
	return append(all,
		metric.New("high_regime", "High stress", metric.Flag, "Today's index is above the threshold."),
		metric.New("high_probability", "Chance that this month is in the high regime", metric.Probability,
			"It allows for doubt about the threshold and the delay."),
		metric.New("delay", "Regime delay", metric.Months,
			"The most probable time from the index crossing the threshold to the change of regime."),
		metric.New("rhat", "R-hat", metric.Number, "Near 1 when the sampler's chains agree."),
		metric.New("ess", "Effective sample", metric.Count, "The independent draws that the sampler's are worth."),
		metric.New("explosive_share", "Explosive draws", metric.Percent, "The share of draws discarded as unstable."),
		metric.New("sample_months", "Months of data", metric.Count, "The length of the estimation sample."),
	)
}

var (
	unemployment = metric.New("unemployment", "Unemployment rate", metric.Percent,
		"The share of the labour force that is out of work.")
	stress = metric.New("stress", "Stress index ahead", metric.Index, "The stress index in the month of the horizon.")
)

func outlookMetrics() []metric.Metric {
	growth := metric.New("gdp_growth", "GDP growth", metric.Percent,
		"Real GDP on a year earlier, over the simulated paths. The 5th percentile is growth at risk.")
	high := metric.New("high_stress_probability", "Chance of high stress", metric.Probability,
		"The share of simulated paths whose index is above the threshold in that month.")
	return slices.Concat(growth.Fan(), unemployment.Fan(), stress.Fan(), []metric.Metric{high})
}

func pathMetrics() []metric.Metric {
	const fromToday = "The change from today's level."
	const inQuarter = "The move in the scenario's market shock, which lasts a quarter."
	return []metric.Metric{
		metric.New("gdp_trough", "GDP at the trough", metric.Percent,
			"The largest fall in real GDP from today's level. In the adverse scenario, the mean of its paths' own."),
		metric.New("unemployment_peak", "Peak unemployment", metric.Percent,
			"The highest rate on the path. In the adverse scenario, the mean of its paths' own."),
		metric.New("gdp_change", "GDP", metric.Percent, fromToday),
		metric.New("output_change", "Industrial output", metric.Percent, fromToday),
		metric.New("house_price_change", "House prices", metric.Percent, fromToday),
		metric.New("equity_change", "Share prices", metric.Percent, fromToday),
		unemployment,
		stress,
		metric.New("short_rate", "Short rate", metric.Percent, "The yield on government bills."),
		metric.New("long_rate", "Long rate", metric.Percent, "The yield on long government bonds."),
		metric.New("spread", "Credit spread", metric.Percent, "The US Baa yield less the long government yield."),
		metric.New("short_rate_shock", "Move in the short rate", metric.Points, inQuarter),
		metric.New("long_rate_shock", "Move in the long rate", metric.Points, inQuarter),
		metric.New("spread_shock", "Move in the credit spread", metric.Points, inQuarter),
		metric.New("equity_shock", "Move in share prices", metric.Percent, inQuarter),
		metric.New("vix", "VIX", metric.Number.Places(0),
			"Implied share volatility after the market shock, in points."),
		metric.New("funding_spread", "Bank funding spread", metric.Percent,
			"What unsecured bank debt pays over bills after the market shock."),
	}
}

func errorMetrics() []metric.Metric {
	const meaning = "Its Monte Carlo standard error: about how far another seed would move it."
	const ofTail = "The Monte Carlo standard error of the simulated move, before any floor at the observed one."
	unit := metric.Points
	return []metric.Metric{
		metric.New("gdp_trough_se", "Sampling error of GDP at the trough", unit, meaning),
		metric.New("unemployment_peak_se", "Sampling error of peak unemployment", unit, meaning),
		metric.New("gdp_growth_p05_se", "Sampling error of growth at risk", unit, meaning),
		metric.New("gdp_growth_p50_se", "Sampling error of median growth", unit, meaning),
		metric.New("spread_shock_se", "Sampling error of the move in the credit spread", unit, ofTail),
		metric.New("equity_shock_se", "Sampling error of the move in share prices", unit, ofTail),
	}
}

func responseMetrics() []metric.Metric {
	const meaning = "The effect of the same rise in stress, in the regime that the scenario names."
	return slices.Concat(
		metric.New("gdp_to_ca_stress", "GDP after a Canadian stress shock", metric.Percent, meaning).Fan(),
		metric.New("unemployment_to_ca_stress", "Unemployment after a Canadian stress shock",
			metric.Points, meaning).Fan(),
		metric.New("stress_to_us_stress", "Canadian stress after a US shock", metric.Index, meaning).Fan(),
	)
}
