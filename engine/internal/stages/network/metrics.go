package network

import "github.com/riskmon/riskmon/engine/internal/metric"

func metrics() []metric.Metric {
	const lendingKey, lendingName = "_lending_only", "interbank lending only"
	shortfall := metric.New("shortfall", "Expected shortfall of the system", metric.Money,
		"The mean loss in the worst draws.")
	debtRank := metric.New("debt_rank", "DebtRank", metric.Percent,
		"The share of all banks' Tier 1 capital that the others lose when this bank fails.")
	all := []metric.Metric{
		debtRank,
		debtRank.Variant("_single_pass", "passed on once"),
		metric.New("debt_rank_vulnerability", "Vulnerability to a failure", metric.Percent,
			"The share of its Tier 1 capital that a bank loses, on average, when another fails."),
		metric.New("debt_rank_amplification", "Amplification by the network", metric.Number,
			"The capital lost in the end when every bank loses 1% of its own, over that first loss."),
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
