// Package coupled closes the loop between bond funds and banks. Ceto's premium
// marks corporate bonds down; that brings more redemptions, and takes capital
// from the banks, whose dealer then asks a higher premium. Money is in CAD billions.
package coupled

import (
	"github.com/riskmon/riskmon/engine/bounds"
)

// Links switches each feedback on or off. With all off, the answer is the two models' own.
type Links struct {
	// Funds lets the markdown lower funds' NAVs.
	Funds bool `json:"funds"`
	// Banks lets the markdown lower banks' capital.
	Banks bool `json:"banks"`
	// Dealer lets banks' losses weaken the dealer.
	Dealer bool `json:"dealer"`
}

// Params is the loop's calibration.
type Params struct {
	Links Links `json:"links"`
	// PriceImpact is the fall in the price of all corporate bonds for each unit of premium.
	PriceImpact float64 `json:"price_impact"`
	// EquityCostElasticity is the power of the dealer's leverage by which its cost of equity rises.
	EquityCostElasticity float64 `json:"equity_cost_elasticity"`
	// MaxMarkdown is the fall in price beyond which the loop is called a spiral.
	MaxMarkdown float64 `json:"max_markdown"`
	// Tolerance is the change in the markdown at which the loop has settled.
	Tolerance float64 `json:"tolerance"`
	MaxRounds int     `json:"max_rounds"`
	// BankDraws is the number of the bank model's draws on which its response is measured.
	BankDraws int `json:"bank_draws"`
	// Remeasure is how far, as a share, the markdown may grow before that response is measured again.
	Remeasure float64 `json:"remeasure"`
}

// Validate names every parameter that is out of range.
func (p Params) Validate() error {
	return bounds.Check(
		bounds.Of("price_impact", p.PriceImpact, 0, 50),
		bounds.Of("equity_cost_elasticity", p.EquityCostElasticity, 0, 5),
		bounds.Of("max_markdown", p.MaxMarkdown, 0.001, 1),
		bounds.Of("tolerance", p.Tolerance, 1e-12, 0.001),
		bounds.Of("max_rounds", p.MaxRounds, 2, 10_000),
		bounds.Of("bank_draws", p.BankDraws, 10, 1e6),
		bounds.Of("remeasure", p.Remeasure, 0, 10),
	)
}
