package creditloop

import "github.com/riskmon/riskmon/engine/internal/metric"

func metrics() []metric.Metric {
	const loop = " With the loop closed, banks that lose capital lend less, which lowers GDP."
	var all []metric.Metric
	for _, m := range []metric.Metric{
		metric.New("cet1", "CET1 ratio", metric.Percent, "Capital over risk-weighted assets."+loop),
		metric.New("cet1_low", "CET1 at its lowest", metric.Percent, "The lowest quarter of that ratio."+loop),
		metric.New("gdp", "GDP", metric.Percent, "The change from today."+loop),
		metric.New("loans", "Lending", metric.Percent, "The change from today."+loop),
		metric.New("credit_loss", "Credit losses", metric.Money, "The total over the path."+loop),
	} {
		all = append(all, m.Variant("_open", "loop open"), m.Variant("_closed", "loop closed"))
	}
	return append(all,
		metric.New("gdp_feedback", "Effect of lending on GDP", metric.Percent,
			"GDP at the end of the scenario with the loop closed, relative to open."),
		metric.New("credit_effect", "Effect of credit growth on GDP growth", metric.Number,
			"The sum of the estimated coefficients."),
		metric.New("credit_effect_std_err", "Standard error of the credit effect", metric.Number,
			"How closely the sample determines that sum."),
		metric.New("capital_response_estimated", "Response of lending to capital estimated", metric.Flag,
			"If not, the calibration's judgement stands in."),
	)
}
