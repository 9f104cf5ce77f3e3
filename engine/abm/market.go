package abm

import (
	"math"

	"github.com/riskmon/riskmon/engine/solve"
)

// liked is the value that a bank would hold per unit of its loans, as a value investor with no limits.
func (w *world) liked(price float64) float64 {
	m := w.params.Market
	return price * m.BankHoldings / w.params.Lending.ReferenceLoans * max(0, 1+m.Aggressiveness*(1-price))
}

// traderUnits is the noise traders' demand curve.
func (w *world) traderUnits(price float64) float64 {
	return w.params.Market.TraderHoldings * math.Exp(w.traderMood-w.params.Market.Elasticity*math.Log(price))
}

func (w *world) supply() float64 {
	return w.params.Market.TraderHoldings + w.params.Market.BankHoldings
}

// clearingPrice walks from the last price in the direction of excess demand. Forced
// sales can give several equilibria; the walk stops at the nearest stable one.
func (w *world) clearingPrice(r rules) (float64, solve.Status) {
	excess := func(price float64) float64 {
		value, liked := 0.0, w.liked(price)
		for i := range w.banks {
			value += w.banks[i].demand(r, price-w.price, liked)
		}
		return value/price + w.traderUnits(price) - w.supply()
	}
	const stride = 1.02
	from, rising := w.price, excess(w.price) > 0
	for range 1000 {
		to := from / stride
		if rising {
			to = from * stride
		}
		if (excess(to) > 0) != rising {
			return solve.Bracketed(excess, from, to, 1e-13*from)
		}
		from = to
	}
	return from, solve.Diverged
}

// trade marks the banks' holdings to the price and moves them to their demand.
func (w *world) trade(r rules, price float64) {
	change, liked := price-w.price, w.liked(price)
	for i := range w.banks {
		b := &w.banks[i]
		units := b.demand(r, change, liked) / price
		b.equity += b.units * change
		b.debt += (units - b.units) * price
		b.units = units
	}
	memory := w.params.Investors.Memory
	w.lastReturn = math.Log(price / w.price)
	w.variance = memory*w.variance + (1-memory)*4*w.lastReturn*w.lastReturn
	w.price = price
}
