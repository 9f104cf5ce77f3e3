package usbanks

import (
	"github.com/riskmon/riskmon/engine/internal/metric"
	"github.com/riskmon/riskmon/engine/panel"
)

const overHorizon = " It covers nine quarters, in points of the capital ratio."

func breachMetrics(when string) []metric.Metric {
	return []metric.Metric{
		metric.New("banks_below_minimum", "Banks below the minimum", metric.Count,
			"The banks, of all in the book, whose capital ratio is under the minimum "+when+"."),
		metric.New("assets_below_minimum", "Their share of assets", metric.Percent,
			"Those banks' share of all banks' assets."),
	}
}

func panelMetrics() []metric.Metric {
	return append(breachMetrics("at the scenario's low point; for observed, in the severe scenario or after a run"),
		metric.New("assets", "Assets", metric.Billions("USD"), "Total assets, as last filed."),
		metric.New("capital_ratio", "Capital today", metric.Percent,
			"CET1, or Tier 1 where that is not filed, over risk-weighted assets, as last filed."),
		metric.New("rwa_estimated", "Risk weights assumed", metric.Flag,
			"The bank files no risk-based ratio, so standard weights give its risk-weighted assets."),
		metric.New("bad_loans", "Bad loans", metric.Percent,
			"Loans that are 30 days late or no longer earn interest, over all loans."),
		metric.New("construction_share", "Share of construction loans", metric.Percent, "Their share of all loans."),
		metric.New("income", "Income before provisions", metric.Percent,
			"The last four quarters' revenue less expenses, over assets."),
		metric.New("minimum", "Minimum capital", metric.Percent, "The capital ratio that a bank must keep."),
		metric.New("fragility", "Fragility", metric.Points, "How far capital falls short of the minimum in the "+
			"worse of the severe scenario and a deposit run. Above zero, the bank breaches it."),
		metric.New("rank", "Rank", metric.Count,
			"The bank's place by fragility among all banks; 1 is the most fragile."),
		metric.New("banks", "Banks", metric.Count, "The banks in the book: those of the newest quarter."),
		metric.New("banks_left_out", "Banks left out", metric.Count,
			"The newest quarter's filings that cannot be modelled, mostly branches of foreign banks."),
		metric.New("banks_stopped", "Banks that stopped filing", metric.Count,
			"The banks that filed the quarter before and not the newest: merged, closed or failed."),

		metric.New("industry_charge_off_rate", "Charge-off rate", metric.Percent,
			"The yearly rate at which all banks write off one type of loan, net of recoveries."),
		metric.New("capital_low", "Capital at its lowest", metric.Percent,
			"The lowest capital ratio from today to the ninth quarter, before second rounds."),
		metric.New("capital_path", "Capital on the path", metric.Percent, "The capital ratio at a quarter's end."),
		metric.New("loan_loss_rate", "Loan losses", metric.Percent, "Nine quarters' charge-offs over today's loans."),
	)
}

func changeMetrics() []metric.Metric {
	all := []metric.Metric{metric.New("change_income", "Income", metric.Points,
		"Income before provisions, less operational losses and those on foreclosed property."+overHorizon)}
	for sector := range panel.Sectors {
		all = append(all, metric.New("change_loans_"+sector.String(), sector.Title(), metric.Points,
			"Charge-offs on this type of loan."+overHorizon))
	}
	return append(all,
		metric.New("change_reserves", "Reserves", metric.Points, "Reserves built, or released."+overHorizon),
		metric.New("change_market", "Market losses", metric.Points,
			"The loss on trading assets and securities as spreads widen."+overHorizon),
		metric.New("change_payouts", "Tax and dividends", metric.Points, "What the bank pays out."+overHorizon),
	)
}

func runMetrics() []metric.Metric {
	const unrealised = " It is in points of the capital ratio, which does not show it; a gain is negative."
	return append(breachMetrics("after a run"),
		metric.New("capital_after_run", "Capital after a run", metric.Percent,
			"The capital ratio once the bank has sold assets, at today's prices, to pay its uninsured depositors."),
		metric.New("breaking_share", "Largest run it survives", metric.Percent,
			"The share of uninsured deposits whose leaving takes all capital; 100% if capital outlasts them."),
		metric.New("securities_loss", "Unrealised loss on securities", metric.Points,
			"What the move in yields has cost on securities."+unrealised),
		metric.New("loan_loss", "Unrealised loss on loans", metric.Points,
			"What the move in yields has cost on fixed-rate loans."+unrealised),
		metric.New("uninsured", "Uninsured deposits", metric.Percent, "Their size, as a share of assets."),
		metric.New("cash", "Cash and trading assets", metric.Percent,
			"What the bank can pay out without a loss, as a share of assets."),
	)
}
