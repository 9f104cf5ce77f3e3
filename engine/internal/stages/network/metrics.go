package network

import "github.com/riskmon/riskmon/engine/internal/metric"

func metrics() []metric.Metric {
	const lendingKey, lendingName = "_lending_only", "interbank lending only"
	shortfall := metric.New("shortfall", "Expected shortfall of the system", metric.Money,
		"The mean loss in the worst draws.")
	all := []metric.Metric{
		shortfall,
		shortfall.Variant(lendingKey, lendingName),
		metric.New("stress", "Multiple of default rates", metric.Number,
			"The book's default rates are multiplied by this, to match the scenario's worst year."),
		metric.New("contribution", "Contribution to the mean loss", metric.Money,
			"The banks' contributions add up to the system's mean loss."),
		metric.New("tail_contribution", "Contribution to the expected shortfall", metric.Money,
			"The banks' contributions add up to the system's expected shortfall."),
	}
	for _, cause := range []struct{ key, name string }{
		{"fundamental", "own losses"},
		{"network", "unpaid claims"},
		{"fire_sale", "fire sales"},
	} {
		chance := metric.New("pd_"+cause.key, "Chance of default from "+cause.name, metric.Probability,
			"The three causes add up to the probability of default. For the system it is the mean over banks.")
		loss := metric.New("loss_"+cause.key, "Loss from "+cause.name, metric.Money,
			"The three causes add up to the system's mean loss.")
		all = append(all, chance, chance.Variant(lendingKey, lendingName), loss)
	}
	return all
}
