package ceto

import (
	"testing"

	"github.com/riskmon/riskmon/engine/illustrative"
	"github.com/riskmon/riskmon/engine/scenario"
)

// BenchmarkNAV is the model's own arithmetic for 300 funds and the ten with NAVs.
// The chain's BenchmarkCetoNAV adds the cost of reading events, hashing and writing rows.
func BenchmarkNAV(b *testing.B) {
	p, market, history := defaults(b), marketAt(b, 2018, 20), wavyHistory(12)
	book, listed := illustrative.Funds(2018), illustrative.ListedFunds()
	shock := scenario.Shock{Rates: scenario.Parallel(0.01)}
	others, priced := make([]Position, len(book)), make([]Position, len(listed))
	var sum Demand
	prepare := func() {
		for i, f := range book {
			portfolio := NewPortfolio(f)
			others[i] = portfolio.Under(&shock)
		}
		for i, f := range listed {
			portfolio := NewPortfolio(f)
			priced[i] = portfolio.Under(&shock)
			p.Estimation.Fit(history)
		}
		sum = Demand{}
		sum.Add(others, 0, p.Policy)
	}
	price := func() Supply {
		priced[0].Return -= 1e-9
		total := sum
		total.Add(priced, 0, p.Policy)
		return market.Absorb(total.Sales.Corporate)
	}
	prepare()
	b.Run("incremental", func(b *testing.B) {
		for b.Loop() {
			price()
		}
	})
	b.Run("scratch", func(b *testing.B) {
		for b.Loop() {
			prepare()
			price()
		}
	})
}
