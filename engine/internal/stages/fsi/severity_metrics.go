package fsi

import "github.com/riskmon/riskmon/engine/internal/metric"

var severityMetrics = []metric.Metric{
	metric.New("severity", "Severity", metric.Deviations,
		"The mean of the indicators' distances from their own past averages. Unlike the index it has no ceiling."),
	metric.New("severity_rank", "Rank of severity", metric.Probability,
		"The share of days so far, today included, on which severity was no higher; 1 is a record."),
	metric.New("severity_change", "One-day rise in severity", metric.Deviations,
		"The change that the day's observations caused. Revisions, and indicators that come or go, do not count."),
	metric.New("jump_threshold", "Jump threshold", metric.Deviations,
		"The one-day rise that only one past day in 500 exceeded, by default."),
	metric.New("severity_from_*", "Severity from *", metric.Deviations,
		"The indicators' parts add up to severity."),
	metric.New("jump_from_*", "Jump from *", metric.Deviations,
		"The indicators' parts add up to the one-day rise. Given on the day of a jump only."),
	metric.New("rank_*", "Rank of *", metric.Probability,
		"The share of days so far, today included, on which the indicator was no higher; 1 is a record."),
	metric.New("nearest_day_*", "Nearest day *", metric.Day,
		"The past day whose indicators were closest to today's, then the next closest. All lie a year apart."),
	metric.New("nearest_distance_*", "Distance to nearest day *", metric.Deviations,
		"The root mean square gap between that day's indicators and today's."),
	metric.New("nearest_severity_*", "Severity on nearest day *", metric.Deviations, "As it read on that day."),
	metric.New("nearest_later_*", "Severity three months after nearest day *", metric.Deviations,
		"What followed that day. It is no forecast."),
}

var (
	spread      = metric.Unit{Name: "fraction", Axis: "Percentage points", Scale: 100, Decimals: 2, Suffix: " points"}
	fall        = metric.Percent.Places(1)
	dailyPrice  = metric.Unit{Name: "fraction", Axis: "Per cent a day", Scale: 100, Decimals: 2, Suffix: "% a day"}
	dailyYield  = metric.Unit{Name: "fraction", Axis: "Basis points a day", Scale: 1e4, Decimals: 1, Suffix: " bp a day"}
	fromHigh    = "The fall from the high of the last year."
	typicalMove = "The mean absolute daily change over 20 days."
)

// readingMetrics names the default indicators. The family covers those that a calibration adds.
var readingMetrics = []metric.Metric{
	metric.New("reading_vix", "VIX", metric.Number.Places(1), "The volatility that S&P 500 options imply."),
	metric.New("reading_baa_spread", "Baa spread", spread, "US Baa corporate yields less the 10-year Treasury."),
	metric.New("reading_high_yield_spread", "High-yield spread", spread, "US high-yield bonds over Treasuries."),
	metric.New("reading_ted_spread", "TED spread", spread, "Three-month LIBOR less Treasury bills."),
	metric.New("reading_paper_spread", "Commercial paper spread", spread,
		"Three-month financial commercial paper less Treasury bills. It stands in for the TED spread."),
	metric.New("reading_repo_spread", "Repo spread", spread, "CORRA less the one-month bill."),
	metric.New("reading_sp500_fall", "S&P 500 drawdown", fall, fromHigh),
	metric.New("reading_nasdaq_fall", "Nasdaq drawdown", fall, fromHigh+" It stands in for the S&P 500's."),
	metric.New("reading_tsx_fall", "TSX drawdown", fall, fromHigh),
	metric.New("reading_monthly_shares_fall", "Monthly share drawdown", fall, fromHigh+" It stands in for the TSX's."),
	metric.New("reading_bank_shares_fall", "Bank share drawdown", fall, fromHigh+" The mean of six banks."),
	metric.New("reading_tsx_volatility", "TSX volatility", dailyPrice, typicalMove),
	metric.New("reading_currency_volatility", "Canadian dollar volatility", dailyPrice, typicalMove),
	metric.New("reading_yield_volatility", "Ten-year yield volatility", dailyYield, typicalMove),
	metric.New("reading_*", "Indicator *", metric.Number.Places(4), "An indicator that the calibration adds."),
}
