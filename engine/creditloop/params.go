// Package creditloop is the credit-channel loop of the IMF's slides on
// macro-financial feedbacks: a macro block, a default-rate block and a lending
// block, stepped by quarter. docs/models/creditloop.md gives the equations.
package creditloop

import (
	"github.com/riskmon/riskmon/engine/bounds"
)

// Params is the calibration. docs/models/creditloop.md gives each value's provenance.
type Params struct {
	Lags        int `json:"lags"`
	MinQuarters int `json:"min_quarters"`
	MaxQuarters int `json:"max_quarters"`
	// Clip bounds macro and credit history, in robust standard deviations about the median.
	Clip float64 `json:"clip"`

	// Feedback scales lending's response to capital.
	Feedback float64 `json:"feedback"`
	// CapitalResponse is ρ, used when the lending panel has no capital ratios to estimate it from.
	CapitalResponse float64 `json:"capital_response"`

	// IncomeHaircut is the share by which income before credit losses falls in the scenario.
	IncomeHaircut float64 `json:"income_haircut"`
	// Drawdown is the share of undrawn lines that is used before default.
	Drawdown float64 `json:"drawdown"`
	// Migration is the weight of the current default rate, against the bank's own, in risk weights.
	Migration float64 `json:"migration"`
	// DividendFloor is the CET1 ratio below which dividends stop.
	DividendFloor float64 `json:"dividend_floor"`
}

// Validate reports the values that are out of range.
func (p Params) Validate() error {
	return bounds.Check(
		bounds.Of("lags", p.Lags, 1, 8),
		bounds.Of("min_quarters", p.MinQuarters, 12, 1000),
		bounds.Of("max_quarters", p.MaxQuarters, p.MinQuarters, 10_000),
		bounds.Of("clip", p.Clip, 1, 1e6),
		bounds.Of("feedback", p.Feedback, 0, 10),
		bounds.Of("capital_response", p.CapitalResponse, 0, 10),
		bounds.Of("income_haircut", p.IncomeHaircut, 0, 2),
		bounds.Of("drawdown", p.Drawdown, 0, 1),
		bounds.Of("migration", p.Migration, 0, 1),
		bounds.Of("dividend_floor", p.DividendFloor, 0, 1),
	)
}
