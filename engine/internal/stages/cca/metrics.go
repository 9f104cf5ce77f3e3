package cca

import "github.com/riskmon/riskmon/engine/internal/metric"

func metrics() []metric.Metric {
	money := metric.Billions("CAD")
	const ofRoster = " Rows about the roster's firms are in their currency."
	all := []metric.Metric{
		metric.New("distance_to_default", "Distance to default", metric.Deviations,
			"How far assets, valued from the share price, are above the debts. The system's is weighted by debt."),
		metric.New("risk_neutral_edf", "Risk-neutral default probability", metric.Percent,
			"The chance of default that prices imply, which is above the real one."),
		metric.New("expected_loss", "Expected loss to creditors", money,
			"Debt times the loss given default and the risk-neutral chance of default within five years."+ofRoster),
		metric.New("expected_loss_ratio", "Expected loss ratio", metric.Percent, "Creditors' expected loss over debt."),
		metric.New("fair_value_spread_bps", "Fair-value spread", metric.BasisPoints,
			"The spread that would pay for the expected loss if nobody guaranteed the debt."),
		metric.New("implied_guarantee", "Implied guarantee", money,
			"The expected loss that the CDS spread does not price. It needs a CDS series."+ofRoster),
		metric.New("guarantee_share", "Share guaranteed", metric.Percent,
			"The implied guarantee over the expected loss."),
		metric.New("tail_dependence", "Tail dependence", metric.Number,
			"How closely the banks' extreme losses coincide."),
		metric.New("var_largest_root", "Largest root of the VAR", metric.Number, "Below 1 when the VAR is stable."),
		metric.New("gvar_largest_root", "Largest root of the global VAR", metric.Number, "Below 1 when it is stable."),
	}
	tails := []struct{ prefix, of string }{{"tail_", "joint loss"}, {"guarantee_tail_", "joint guarantee"}}
	for _, tail := range tails {
		meaning := "Of the banks' " + tail.of + " at its worst over the coming week, with extreme-value margins."
		all = append(all,
			metric.New(tail.prefix+"median", "Median "+tail.of, money, meaning),
			metric.New(tail.prefix+"var", "Value at risk of the "+tail.of, money, meaning),
			metric.New(tail.prefix+"shortfall", "Expected shortfall of the "+tail.of, money, meaning),
			metric.New(tail.prefix+"share", "Share of the "+tail.of, metric.Percent, "A bank's part of the shortfall."),
		)
	}
	const response = "Canada's response to a rise in the loss ratio that the scenario names."
	return append(all,
		metric.New("output_response", "Response of output", metric.Percent, response),
		metric.New("credit_response", "Response of credit", metric.Percent, response),
		metric.New("bank_ratio_response", "Response of banks' loss ratio", metric.Points, response),
		metric.New("corporate_ratio_response", "Response of companies' loss ratio", metric.Points, response),
		metric.New("sovereign_ratio_response", "Response of the government's loss ratio", metric.Points, response),
	)
}
