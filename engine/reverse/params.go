package reverse

import "github.com/riskmon/riskmon/engine/bounds"

// Params is the model's calibration.
type Params struct {
	Limits Limits `json:"limits"`
	// MaxDistance is the range of the search, in standard deviations.
	MaxDistance float64    `json:"max_distance"`
	Estimation  Estimation `json:"estimation"`
	Draws       Draws      `json:"draws"`
}

// Limits holds the levels that a move must cross.
type Limits struct {
	// CET1Tail is a floor under the fifth percentile of the system's CET1 ratio.
	CET1Tail float64 `json:"cet1_tail"`
	// Freeze is a ceiling on the probability that some bank cannot roll over its debt.
	Freeze float64 `json:"freeze"`
	// PremiumBps is a ceiling on the liquidity premium from fund sales.
	PremiumBps float64 `json:"premium_bps"`
}

// Estimation says how past moves become a covariance.
type Estimation struct {
	// Months is the longest history used, and MinMonths the least that a factor needs.
	Months    int `json:"months"`
	MinMonths int `json:"min_months"`
	// PriorMonths is the weight of the covariance of all months beside the regime's own.
	PriorMonths float64 `json:"prior_months"`
	// Shrinkage is the share by which correlations are drawn towards zero.
	Shrinkage float64 `json:"shrinkage"`
}

// Draws is how many of the bank model's draws each search plays.
type Draws struct {
	Stream int `json:"stream"`
	// Full is for the full search's direction. Its distance uses every draw.
	Full int `json:"full"`
}

// Validate names every parameter that is out of range.
func (p Params) Validate() error {
	return bounds.Check(
		bounds.Of("limits.cet1_tail", p.Limits.CET1Tail, 0, 0.5),
		bounds.Of("limits.freeze", p.Limits.Freeze, 0, 0.99),
		bounds.Of("limits.premium_bps", p.Limits.PremiumBps, 0, 10000),
		bounds.Of("max_distance", p.MaxDistance, 0.1, 200),
		bounds.Of("estimation.months", p.Estimation.Months, 12, 1200),
		bounds.Of("estimation.min_months", p.Estimation.MinMonths, 12, max(12, p.Estimation.Months)),
		bounds.Of("estimation.prior_months", p.Estimation.PriorMonths, 1, 1e6),
		bounds.Of("estimation.shrinkage", p.Estimation.Shrinkage, 0.001, 1),
		bounds.Of("draws.stream", p.Draws.Stream, 20, 100000),
		bounds.Of("draws.full", p.Draws.Full, 20, 100000),
	)
}
