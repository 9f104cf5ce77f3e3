package ramm

import (
	"fmt"

	"github.com/riskmon/riskmon/engine/bounds"
	"github.com/riskmon/riskmon/engine/scenario"
)

// MarketParams maps a macro path to the market prices that funds and banks take.
type MarketParams struct {
	// RateWeight is the weight of the long rate's rise, beside the spread's, in choosing the worst quarter.
	RateWeight float64 `json:"rate_weight"`
	// LongWeights is each key rate's loading on the long rate; the rest is on the short rate.
	LongWeights scenario.ByKeyRate `json:"long_weights"`
	// SpreadBetas is each rating's move for a unit move in the Baa spread.
	SpreadBetas scenario.ByRating `json:"spread_betas"`
	// VIXPerStress is the rise in VIX, in points, for a unit rise in US stress.
	VIXPerStress float64 `json:"vix_per_stress"`
	// FundingPerStress and RepoPerStress are those spreads' rises for a unit rise in Canadian stress.
	FundingPerStress float64 `json:"funding_per_stress"`
	RepoPerStress    float64 `json:"repo_per_stress"`
}

func (p MarketParams) validate() error {
	ranges := []bounds.Range{
		bounds.Of("market.rate_weight", p.RateWeight, 0, 10),
		bounds.Of("market.vix_per_stress", p.VIXPerStress, 0, 500),
		bounds.Of("market.funding_per_stress", p.FundingPerStress, 0, 1),
		bounds.Of("market.repo_per_stress", p.RepoPerStress, 0, 1),
	}
	for i, weight := range p.LongWeights {
		ranges = append(ranges, bounds.Of(fmt.Sprintf("market.long_weights[%d]", i), weight, 0, 2))
	}
	for i, beta := range p.SpreadBetas {
		ranges = append(ranges, bounds.Of(fmt.Sprintf("market.spread_betas[%d]", i), beta, 0, 50))
	}
	return bounds.Check(ranges...)
}

// Quarter is the moves of the market variables over a path's worst three months.
type Quarter struct {
	ShortRate float64 `json:"short_rate"`
	LongRate  float64 `json:"long_rate"`
	Spread    float64 `json:"spread"`
	// Equity is the return on Canadian shares.
	Equity float64 `json:"equity"`
	// Stress is indexed by Country.
	Stress [2]float64 `json:"stress"`
}

// WorstQuarter finds the three months of each path in which the Canadian spread,
// plus RateWeight times the long rate, rises most; and returns their mean moves.
// Crises fall in different months of different paths, so the worst quarter of a
// mean path would be far milder than that of any path in it.
func WorstQuarter(p MarketParams, paths ...scenario.Path) (Quarter, error) {
	const length = 3
	var q Quarter
	weight := 1 / float64(len(paths))
	for _, path := range paths {
		if len(path) <= length {
			return q, fmt.Errorf("a macro path needs today and at least %d months ahead, but has %d months in all", length, len(path))
		}
		damage := func(h int) float64 {
			from, to := &path[h].CA, &path[h+length].CA
			return to.Spread - from.Spread + p.RateWeight*(to.LongRate-from.LongRate)
		}
		start := 0
		for h := range len(path) - length {
			if damage(h) > damage(start) {
				start = h
			}
		}
		from, to := &path[start], &path[start+length]
		if !(from.CA.Equity > 0) {
			return q, fmt.Errorf("the macro path's Canadian share prices are %g in month %d; they must be positive", from.CA.Equity, start)
		}
		q.ShortRate += weight * (to.CA.ShortRate - from.CA.ShortRate)
		q.LongRate += weight * (to.CA.LongRate - from.CA.LongRate)
		q.Spread += weight * (to.CA.Spread - from.CA.Spread)
		q.Equity += weight * (to.CA.Equity/from.CA.Equity - 1)
		q.Stress[US] += weight * (to.US.Stress - from.US.Stress)
		q.Stress[CA] += weight * (to.CA.Stress - from.CA.Stress)
	}
	return q, nil
}

// Market applies the quarter to today's conditions. VIX and the funding spreads
// do not ease, and no spread turns negative.
func (q Quarter) Market(now scenario.Conditions, p MarketParams) scenario.Market {
	m := scenario.Market{Conditions: now}
	for i, weight := range p.LongWeights {
		m.Shock.Rates[i] = weight*q.LongRate + (1-weight)*q.ShortRate
	}
	for i, beta := range p.SpreadBetas {
		m.Shock.Spreads[i] = max(beta*q.Spread, -now.Spreads[i])
		m.Conditions.Spreads[i] += m.Shock.Spreads[i]
	}
	m.Shock.Equity = q.Equity
	m.Shock.VIX = p.VIXPerStress * max(0, q.Stress[US])
	m.Conditions.VIX += m.Shock.VIX
	m.Conditions.BillRate = max(now.BillRate+q.ShortRate, min(now.BillRate, 0))
	m.Conditions.FundingSpread += p.FundingPerStress * max(0, q.Stress[CA])
	m.Conditions.RepoSpread += p.RepoPerStress * max(0, q.Stress[CA])
	return m
}
