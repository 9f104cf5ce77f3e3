package reverse

import (
	"math"

	"github.com/riskmon/riskmon/engine/scenario"
)

// Factor is one dimension of a move.
type Factor int

// The factors. Rates and spreads are fractions, Equity is a log return and VIX is in points.
const (
	ShortRate Factor = iota
	LongRate
	Spread
	Equity
	VIX
	FundingSpread

	// Factors is their number.
	Factors
)

func (f Factor) String() string {
	return [Factors]string{"short_rate", "long_rate", "spread", "equity", "vix", "funding_spread"}[f]
}

// Move is a change in every factor.
type Move [Factors]float64

// Loadings spreads a move over the yield curve and the ratings.
type Loadings struct {
	// LongWeights is each key rate's loading on the long rate; the rest is on the short rate.
	LongWeights scenario.ByKeyRate
	// SpreadBetas is each rating's move for a unit move in the Baa spread.
	SpreadBetas scenario.ByRating
}

// Beyond these a move has no further effect. They keep the models within what they accept.
const (
	lowestVIX, highestVIX = 9, 200
	largestRateMove       = 0.25
	largestLogReturn      = 1.5
)

// Feasible cuts a move back to what markets allow: the bill rate and spreads stop at zero.
func (m Move) Feasible(now scenario.Conditions, l Loadings) Move {
	for _, f := range [...]Factor{ShortRate, LongRate, Spread, FundingSpread} {
		m[f] = max(-largestRateMove, min(m[f], largestRateMove))
	}
	m[ShortRate] = max(m[ShortRate], -max(0, now.BillRate))
	m[FundingSpread] = max(m[FundingSpread], -max(0, now.FundingSpread))
	for i, beta := range l.SpreadBetas {
		if beta > 0 {
			m[Spread] = max(m[Spread], -max(0, now.Spreads[i])/beta)
		}
	}
	m[Equity] = max(-largestLogReturn, min(m[Equity], largestLogReturn))
	m[VIX] = max(min(0, lowestVIX-now.VIX), min(m[VIX], max(0, highestVIX-now.VIX)))
	return m
}

// After returns the market once the feasible part of the move has come on top of its own shock.
func (m Move) After(market scenario.Market, l Loadings) scenario.Market {
	m = m.Feasible(market.Conditions, l)
	shock, now := &market.Shock, &market.Conditions
	for i, weight := range l.LongWeights {
		shock.Rates[i] += weight*m[LongRate] + (1-weight)*m[ShortRate]
	}
	for i, beta := range l.SpreadBetas {
		wider := min(beta*m[Spread], 2*largestRateMove)
		shock.Spreads[i] += wider
		now.Spreads[i] += wider
	}
	shock.Equity += (1 + shock.Equity) * math.Expm1(m[Equity])
	shock.VIX += m[VIX]
	now.VIX += m[VIX]
	now.BillRate += m[ShortRate]
	now.FundingSpread += m[FundingSpread]
	return market
}
