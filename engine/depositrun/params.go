package depositrun

import (
	"slices"

	"github.com/riskmon/riskmon/engine/bounds"
	"github.com/riskmon/riskmon/engine/panel"
)

// Params is the calibration; schemas/calibration/depositrun.yaml explains each value.
type Params struct {
	// Leaving is the share of uninsured deposits that leaves in the run.
	Leaving float64 `json:"leaving"`

	// SecuritiesYears is the duration of securities, unless filed fair values imply another.
	SecuritiesYears float64 `json:"securities_years"`
	// ShortestYears and LongestYears bound an implied duration, and LeastYieldGap is the rise in
	// yields since purchase from which one is taken.
	ShortestYears float64 `json:"shortest_years"`
	LongestYears  float64 `json:"longest_years"`
	LeastYieldGap float64 `json:"least_yield_gap"`
	// FixedShare is the share of each sector's loans at a fixed rate, and LoanYears their duration.
	FixedShare panel.SectorValues `json:"fixed_share"`
	LoanYears  panel.SectorValues `json:"loan_years"`

	// LoanDiscount is the further loss on loans sold in haste.
	LoanDiscount float64 `json:"loan_discount"`
	// NonAccrualDiscount is the loss on non-accrual loans that are sold.
	NonAccrualDiscount float64 `json:"non_accrual_discount"`
	// MarkedFromAssets is the size, in USD billions, from which a bank's capital already bears
	// its filed losses on securities available for sale.
	MarkedFromAssets float64 `json:"marked_from_assets"`

	// UninsuredAsDebt and BorrowedAsDebt are the shares of uninsured deposits and of other
	// liabilities that count as maturing debt in MFRAF's rollover game.
	UninsuredAsDebt float64 `json:"uninsured_as_debt"`
	BorrowedAsDebt  float64 `json:"borrowed_as_debt"`
}

// Validate reports every value that is out of range.
func (p Params) Validate() error {
	return bounds.Check(slices.Concat(
		p.FixedShare.Ranges("fixed_share", 0, 1),
		p.LoanYears.Ranges("loan_years", 0.25, 30),
		[]bounds.Range{
			bounds.Of("leaving", p.Leaving, 0, 1),
			bounds.Of("securities_years", p.SecuritiesYears, 0.25, 30),
			bounds.Of("shortest_years", p.ShortestYears, 0, 30),
			bounds.Of("longest_years", p.LongestYears, p.ShortestYears, 30),
			bounds.Of("least_yield_gap", p.LeastYieldGap, 0.001, 1),
			bounds.Of("loan_discount", p.LoanDiscount, 0, 0.9),
			bounds.Of("non_accrual_discount", p.NonAccrualDiscount, 0, 0.9),
			bounds.Of("marked_from_assets", p.MarkedFromAssets, 0, 1e9),
			bounds.Of("uninsured_as_debt", p.UninsuredAsDebt, 0, 1),
			bounds.Of("borrowed_as_debt", p.BorrowedAsDebt, 0, 1),
		})...)
}

// MaturingDebt returns what a bank must roll over in MFRAF's game.
func (p Params) MaturingDebt(b *panel.Bank) float64 {
	return p.UninsuredAsDebt*b.Uninsured + p.BorrowedAsDebt*b.Borrowed
}
