package reverse

import "github.com/riskmon/riskmon/engine/internal/metric"

func metrics() []metric.Metric {
	const part = "One part of the most plausible move that breaks the limit."
	return []metric.Metric{
		metric.New("distance", "Distance to a breach", metric.Deviations,
			"The size of the most plausible market move that breaks the limit. Zero means that it is broken already."),
		metric.New("limit", "Limit", metric.Number.Places(3),
			"The level searched for, in the unit of the row that it limits."),
		metric.New("in_range", "In range", metric.Flag, "Some move within the range searched breaks the limit."),
		metric.New("high_regime", "High-stress moves", metric.Flag,
			"Plausibility is judged on the market moves of high-stress months."),
		metric.New("move_short_rate", "Short rate", metric.Points, part),
		metric.New("move_long_rate", "Long rate", metric.Points, part),
		metric.New("move_spread", "Credit spread", metric.Points, part),
		metric.New("move_equity", "Share prices", metric.Percent, part),
		metric.New("move_vix", "VIX", metric.Number, part),
		metric.New("move_funding_spread", "Funding spread", metric.Points, part),
	}
}
