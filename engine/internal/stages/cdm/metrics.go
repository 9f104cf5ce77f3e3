package cdm

import "github.com/riskmon/riskmon/engine/internal/metric"

func metrics() []metric.Metric {
	ratio := metric.New("npl_ratio", "Non-performing loans", metric.Percent,
		"The share of a sector's loans in default. By default, US delinquency rates stand in.")
	return append(ratio.Band(),
		ratio,
		ratio.Variant("_peak", "at the peak"),
		metric.New("restrained", "Estimate restrained", metric.Flag,
			"The sector's estimated dynamics were unstable, and were held within bounds."),
		metric.New("sample_quarters", "Quarters of data", metric.Count, "The length of the estimation sample."),
		metric.New("paths_kept", "Paths kept", metric.Count,
			"The simulated paths that the analyst's judgement leaves."),
	)
}
