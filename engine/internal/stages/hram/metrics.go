package hram

import "github.com/riskmon/riskmon/engine/internal/metric"

func metrics() []metric.Metric {
	mortgages := metric.New("mortgage_arrears", "Mortgage arrears", metric.Percent,
		"The share of balances in arrears: today's published rate, scaled by the simulation.")
	consumer := metric.New("consumer_arrears", "Consumer arrears", metric.Percent,
		"The share of consumer debt in arrears, at the model's own level.")
	return []metric.Metric{
		mortgages,
		mortgages.Variant("_peak", "at the peak"),
		consumer,
		consumer.Variant("_peak", "at the peak"),
		metric.New("mortgage_arrears_unanchored", "Mortgage arrears in the steady run", metric.Percent,
			"The model's own level when nothing changes, before it is scaled to the published rate."),
		metric.New("high_debt_service_share", "High debt service", metric.Percent,
			"The share of debtors whose payments are high for their after-tax income (over 40% by default)."),
		metric.New("high_debt_share", "High debt", metric.Percent,
			"The share of debtors whose debts are high for their after-tax income (over 350% by default)."),
		metric.New("forced_sales", "Forced house sales", metric.Count,
			"Households that sell their home to meet payments, over the horizon."),
	}
}
