package tdsa

import (
	"slices"

	"github.com/riskmon/riskmon/engine/internal/graph"
	"github.com/riskmon/riskmon/engine/internal/metric"
	"github.com/riskmon/riskmon/engine/tdsa"
)

const inYear = " It covers the year that ends at the horizon."

var metrics = []metric.Metric{
	metric.New("cet1_ratio", "CET1 ratio", metric.Percent,
		"Common equity Tier 1 capital over risk-weighted assets, before any market shock or second round."),
	metric.New("cet1_low", "CET1 at its lowest", metric.Percent, "The lowest quarter of that ratio on the path."),
	metric.New("credit_losses", "Credit losses", metric.Money, "Losses on loans over the whole path."),
	metric.New("pre_provision_income", "Income before provisions", metric.Money, "Revenue less expenses."+inYear),
	metric.New("provisions", "Provisions", metric.Money, "Credit losses and the change in allowances."+inYear),
	metric.New("net_income", "Net income", metric.Money, "Income after provisions and tax."+inYear),
	metric.New("dividends", "Dividends", metric.Money, "What the conservation buffer lets banks pay."+inYear),
	metric.New("rwa", "Risk-weighted assets", metric.Money, "The denominator of the CET1 ratio."),
}

// addQuarter adds to a sum the fields that are reported.
func addQuarter(sum, q *tdsa.Quarter) {
	sum.CET1 += q.CET1
	sum.RWA += q.RWA
	sum.CreditLoss += q.CreditLoss
	sum.PreProvisionIncome += q.PreProvisionIncome
	sum.Provisions += q.Provisions
	sum.NetIncome += q.NetIncome
	sum.Dividends += q.Dividends
}

// reportSolvency gives the CET1 ratio every so many quarters, its low point, and total losses.
func reportSolvency(rows graph.Rows, quarters []tdsa.Quarter, every int) {
	var ratios []float64
	losses := 0.0
	for t, q := range quarters[1:] {
		ratios = append(ratios, q.CET1/q.RWA)
		losses += q.CreditLoss
		if (t+1)%every == 0 {
			rows.At("cet1_ratio", 3*(t+1), ratios[t])
		}
	}
	rows.Add("cet1_low", slices.Min(ratios))
	rows.Add("credit_losses", losses)
}

func reportIncome(rows graph.Rows, quarters []tdsa.Quarter) {
	rows.Add("cet1_ratio", quarters[0].CET1/quarters[0].RWA)
	for end := 4; end < len(quarters); end += 4 {
		var year tdsa.Quarter
		for t := end - 3; t <= end; t++ {
			addQuarter(&year, &quarters[t])
		}
		rows.At("pre_provision_income", 3*end, year.PreProvisionIncome)
		rows.At("provisions", 3*end, year.Provisions)
		rows.At("net_income", 3*end, year.NetIncome)
		rows.At("dividends", 3*end, year.Dividends)
		rows.At("rwa", 3*end, quarters[end].RWA)
	}
}
