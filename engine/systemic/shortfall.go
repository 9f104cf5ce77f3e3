package systemic

import (
	"cmp"
	"math"
	"slices"
)

// Balance is a firm's size today, in any one unit of money.
type Balance struct {
	// MarketValue is that of the shares, or zero if unknown.
	MarketValue float64 `json:"market_value,omitzero"`
	// Liabilities is book assets less book equity, or zero if unknown.
	Liabilities float64 `json:"liabilities,omitzero"`
	// SeparateAccounts is the part of the liabilities that an insurer holds at its clients' risk.
	SeparateAccounts float64 `json:"separate_accounts,omitzero"`
}

// Debt returns the liabilities, with separate accounts at their weight.
func (p Params) Debt(b Balance) float64 {
	return b.Liabilities - (1-p.SeparateAccounts)*min(b.SeparateAccounts, b.Liabilities)
}

// LRMES returns the share of its value that a firm of the given beta loses in a crisis: 1 - (1-d)^β.
func (p Params) LRMES(beta float64) float64 { return 1 - math.Pow(1-p.MarketFall, beta) }

// SRISK returns the capital that a firm would lack in a crisis; a surplus is negative.
func (p Params) SRISK(b Balance, lrmes float64) float64 {
	return p.CapitalRatio*p.Debt(b) - (1-p.CapitalRatio)*b.MarketValue*(1-lrmes)
}

// worstDays returns the given share of days on which the index fell most, rounded up.
func worstDays(index []float64, share float64) []int {
	days := make([]int, len(index))
	for t := range days {
		days[t] = t
	}
	slices.SortFunc(days, func(a, b int) int { return cmp.Or(cmp.Compare(index[a], index[b]), a-b) })
	return days[:int(math.Ceil(share*float64(len(days))-1e-9))]
}

// meanLoss returns the mean simple loss on the given days, and false if a quarter of them lack a return.
func meanLoss(returns []float64, days []int) (float64, bool) {
	sum, count := 0.0, 0
	for _, t := range days {
		if !math.IsNaN(returns[t]) {
			sum -= math.Expm1(returns[t])
			count++
		}
	}
	return sum / float64(count), count > 0 && 4*count >= 3*len(days)
}
