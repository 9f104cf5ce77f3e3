package coupled

import "github.com/riskmon/riskmon/engine/internal/metric"

func metrics() []metric.Metric {
	const (
		atRest = "Where the loop between fund sales and bank capital comes to rest."
		added  = "What the loop adds, in all for the system and otherwise in the round that the entity names."
	)
	var all []metric.Metric
	for _, m := range []metric.Metric{
		metric.New("premium_bps", "Liquidity premium", metric.BasisPoints, atRest),
		metric.New("outflows", "Fund outflows", metric.FundMoney, atRest),
		metric.New("cet1_mean", "Expected CET1", metric.Percent, atRest),
	} {
		alone := m.Variant("_one_round", "without the loop")
		alone.Meaning = "The answer of Ceto or MFRAF alone."
		m.Name += ", with the loop"
		all = append(all, m, alone)
	}
	return append(all,
		metric.New("corporate_sales", "Corporate bonds sold, with the loop", metric.FundMoney, atRest),
		metric.New("markdown", "Markdown of corporate bonds", metric.Percent,
			"The fall in price that the premium brings, beyond the scenario's own spread move."),
		metric.New("rounds", "Rounds", metric.Count, "The rounds that the loop ran."),
		metric.New("spiral", "Spiral", metric.Flag, "The loop has no fixed point."),
		metric.New("added_outflows", "Further outflows", metric.FundMoney.Places(3), added),
		metric.New("added_premium_bps_sales", "Premium from further sales", metric.BasisPoints, added),
		metric.New("added_premium_bps_dealer", "Premium from weaker dealers", metric.BasisPoints, added),
		metric.New("fund_loss", "Funds' markdown loss", metric.FundMoney.Places(3), added),
		metric.New("bank_markdown_loss", "Banks' markdown loss", metric.Money.Places(3), added),
		metric.New("bank_second_round_loss", "Banks' further second-round loss", metric.Money.Places(3), added),
	)
}
