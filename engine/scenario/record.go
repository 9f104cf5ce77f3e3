package scenario

import (
	"fmt"

	"github.com/riskmon/riskmon/engine/bounds"
)

// Record is the worst move of each market price over any one quarter.
type Record struct {
	Shock Shock `json:"shock"`
	// FundingSpread and RepoSpread are rises.
	FundingSpread float64 `json:"funding_spread"`
	RepoSpread    float64 `json:"repo_spread"`
}

// Market returns the market after a multiple of the record's moves from the given conditions.
// The bill rate stays, since the shock strikes before policy answers it.
func (r Record) Market(multiple float64, now Conditions) Market {
	m := Market{Conditions: now}
	for i, move := range r.Shock.Rates {
		m.Shock.Rates[i] = multiple * move
	}
	for i, move := range r.Shock.Spreads {
		m.Shock.Spreads[i] = multiple * move
		m.Conditions.Spreads[i] += multiple * move
	}
	m.Shock.Equity = max(-1, multiple*r.Shock.Equity)
	m.Shock.VIX = multiple * r.Shock.VIX
	m.Conditions.VIX += m.Shock.VIX
	m.Conditions.FundingSpread += multiple * r.FundingSpread
	m.Conditions.RepoSpread += multiple * r.RepoSpread
	return m
}

func (r Record) ranges() []bounds.Range {
	ranges := []bounds.Range{
		bounds.Of("record.shock.equity", r.Shock.Equity, -1, 0),
		bounds.Of("record.shock.vix", r.Shock.VIX, 0, 200),
		bounds.Of("record.funding_spread", r.FundingSpread, 0, 0.2),
		bounds.Of("record.repo_spread", r.RepoSpread, 0, 0.2),
	}
	for i, move := range r.Shock.Rates {
		ranges = append(ranges, bounds.Of(fmt.Sprintf("record.shock.rates[%d]", i), move, -0.2, 0.2))
	}
	for i, move := range r.Shock.Spreads {
		ranges = append(ranges, bounds.Of(fmt.Sprintf("record.shock.spreads[%d]", i), move, 0, 0.5))
	}
	return ranges
}
