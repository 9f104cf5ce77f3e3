package ramm

import (
	"fmt"
	"math"

	"github.com/riskmon/riskmon/engine/bounds"
	"github.com/riskmon/riskmon/engine/scenario"
)

// MarketParams maps a macro path to the market prices that funds and banks take.
type MarketParams struct {
	// A quarter's market loss is the rise in the spread, plus RateWeight times that in the long rate,
	// plus EquityWeight times the fall in log share prices.
	RateWeight   float64 `json:"rate_weight"`
	EquityWeight float64 `json:"equity_weight"`
	// LongWeights is each key rate's loading on the long rate; the rest is on the short rate.
	LongWeights scenario.ByKeyRate `json:"long_weights"`
	// SpreadBetas is each rating's move for a unit move in the Baa spread.
	SpreadBetas scenario.ByRating `json:"spread_betas"`
	// VIXPerStress is the rise in VIX, in points, for a unit rise in US stress.
	VIXPerStress float64 `json:"vix_per_stress"`
	// FundingPerStress and RepoPerStress are those spreads' rises for a unit rise in stress at home.
	FundingPerStress float64 `json:"funding_per_stress"`
	RepoPerStress    float64 `json:"repo_per_stress"`
}

func (p MarketParams) validate() error {
	ranges := []bounds.Range{
		bounds.Of("market.rate_weight", p.RateWeight, 0, 10),
		bounds.Of("market.equity_weight", p.EquityWeight, 0, 10),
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
	// Home is the economy whose yields and shares these are.
	Home scenario.Country `json:"home,omitzero"`

	ShortRate float64 `json:"short_rate"`
	LongRate  float64 `json:"long_rate"`
	Spread    float64 `json:"spread"`
	// Equity is the return on shares.
	Equity float64 `json:"equity"`
	// Stress is indexed by Country.
	Stress [2]float64 `json:"stress"`
}

func (q *Quarter) addScaled(weight float64, other Quarter) {
	q.Home = other.Home
	q.ShortRate += weight * other.ShortRate
	q.LongRate += weight * other.LongRate
	q.Spread += weight * other.Spread
	q.Equity += weight * other.Equity
	q.Stress[US] += weight * other.Stress[US]
	q.Stress[CA] += weight * other.Stress[CA]
}

// quarterMonths is the length of a Quarter.
const quarterMonths = 3

// WorstQuarter is [WorstQuarterIn] Canada.
func WorstQuarter(p MarketParams, paths ...scenario.Path) (Quarter, error) {
	return WorstQuarterIn(scenario.Canada, p, paths...)
}

// WorstQuarterIn finds the three months of each path with the largest market loss in the home
// economy, and returns their mean moves. Crises fall in different months of different paths,
// so the worst quarter of a mean path would be far milder than that of any path in it.
func WorstQuarterIn(home scenario.Country, p MarketParams, paths ...scenario.Path) (Quarter, error) {
	var mean Quarter
	for _, path := range paths {
		if len(path) <= quarterMonths {
			return mean, fmt.Errorf("a macro path needs today and at least %d months ahead, but has %d months in all",
				quarterMonths, len(path))
		}
		// A quarter's loss is the rise in distress.
		distress := make([]float64, len(path))
		for h, month := range path {
			e := month.Of(home)
			if !(e.Equity > 0) {
				return mean, fmt.Errorf("the macro path's %s share prices are %g in month %d; they must be positive",
					home, e.Equity, h)
			}
			distress[h] = e.Spread + p.RateWeight*e.LongRate - p.EquityWeight*math.Log(e.Equity)
		}
		start := 0
		for h := range len(path) - quarterMonths {
			if distress[h+quarterMonths]-distress[h] > distress[start+quarterMonths]-distress[start] {
				start = h
			}
		}
		first, last := path[start], path[start+quarterMonths]
		from, to := first.Of(home), last.Of(home)
		mean.addScaled(1/float64(len(paths)), Quarter{
			Home: home, ShortRate: to.ShortRate - from.ShortRate, LongRate: to.LongRate - from.LongRate,
			Spread: to.Spread - from.Spread, Equity: to.Equity/from.Equity - 1,
			Stress: [2]float64{US: last.US.Stress - first.US.Stress, CA: last.CA.Stress - first.CA.Stress},
		})
	}
	return mean, nil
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
	atHome := max(0, q.Stress[CountryOf(q.Home)])
	m.Conditions.FundingSpread += p.FundingPerStress * atHome
	m.Conditions.RepoSpread += p.RepoPerStress * atHome
	return m
}
