// Package network is the interbank network with fire sales of Gauthier, Lehar
// and Souissi: payments, sales and prices are solved together for each draw of
// credit losses. docs/models/network.md gives the equations.
package network

import (
	"github.com/riskmon/riskmon/engine/bounds"
)

// Params is the calibration. docs/models/network.md gives each value's provenance.
type Params struct {
	// MinimumRatio is r*: a bank sells until Tier 1 is this share of risk-weighted assets.
	MinimumRatio float64 `json:"minimum_ratio"`
	// LiquidationPrice is what illiquid assets of average risk fetch when all are sold.
	LiquidationPrice float64 `json:"liquidation_price"`
	// RiskExponent makes the price fall further for a bank with a higher risk weight.
	RiskExponent float64 `json:"risk_exponent"`
	// InsuredMortgages is the share of mortgages that counts as liquid.
	InsuredMortgages float64 `json:"insured_mortgages"`

	// Stress multiplies the book's default rates.
	Stress float64 `json:"stress"`
	// Drawdown is the share of undrawn lines that is used before default.
	Drawdown float64 `json:"drawdown"`
	// AssetCorrelation is between one bank's borrowers, and BankCorrelation between banks' factors.
	AssetCorrelation float64 `json:"asset_correlation"`
	BankCorrelation  float64 `json:"bank_correlation"`

	TailLevel float64 `json:"tail_level"`
	Draws     int     `json:"draws"`
}

// MaxStress is the greatest multiple of default rates.
const MaxStress = 100.0

// Validate reports the values that are out of range.
func (p Params) Validate() error {
	return bounds.Check(
		bounds.Of("minimum_ratio", p.MinimumRatio, 0.001, 0.5),
		bounds.Of("liquidation_price", p.LiquidationPrice, 0.1, 1),
		bounds.Of("risk_exponent", p.RiskExponent, 0, 3),
		bounds.Of("insured_mortgages", p.InsuredMortgages, 0, 1),
		bounds.Of("stress", p.Stress, 0, MaxStress),
		bounds.Of("drawdown", p.Drawdown, 0, 1),
		bounds.Of("asset_correlation", p.AssetCorrelation, 0, 0.9),
		bounds.Of("bank_correlation", p.BankCorrelation, 0, 1),
		bounds.Of("tail_level", p.TailLevel, 0.5, 0.9999),
		bounds.Of("draws", p.Draws, 100, 1_000_000),
	)
}
