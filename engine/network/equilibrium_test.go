package network

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"github.com/riskmon/riskmon/engine/book"
	"github.com/riskmon/riskmon/engine/illustrative"
	"github.com/riskmon/riskmon/engine/solve"
)

func plainBank(id string, capital float64) book.Bank {
	return book.Bank{
		ID: id, OtherAssets: 20, CET1: capital, Tier1: capital, RWA: 50, LeverageExposure: 120,
		Loans: []book.Loan{{Sector: book.Business, Drawn: 100, PD: 0.02, LGD: 0.5}},
	}
}

func settled(
	t interface{ Fatal(...any) }, p Params, banks []book.Bank, exposures []book.Exposure, credit []float64, fireSales bool,
) *equilibrium {
	s, refused, err := newSystem(p, banks, exposures)
	if err != nil || len(refused) > 0 {
		t.Fatal(err, refused)
	}
	e := s.newEquilibrium(s.wide, credit)
	e.reset()
	if e.settle(false) != solve.Converged || e.settle(fireSales) != solve.Converged {
		t.Fatal("no equilibrium")
	}
	return e
}

// By hand: a is 6 short, so it pays 4 of its 10 to b. b is then 1 short and pays 4 of its 5 to c,
// which also loses the 2 that it holds in b's shares.
func TestDefaultsPassDownAChain(t *testing.T) {
	e := settled(t, defaults(t), []book.Bank{plainBank("a", 5), plainBank("b", 5), plainBank("c", 5)}, []book.Exposure{
		{Lender: "b", Borrower: "a", Kind: book.Lending, Amount: 10},
		{Lender: "c", Borrower: "b", Kind: book.Derivatives, Amount: 5},
		{Lender: "c", Borrower: "b", Kind: book.CrossHolding, Amount: 2},
	}, []float64{11, 0, 0}, false)
	parts := make([]float64, 3)
	e.contributionsTo(parts)
	if !floats.EqualApprox(e.equity, []float64{-6, -1, 2}, 1e-9) ||
		!floats.EqualApprox(parts, []float64{17, 3, 0}, 1e-9) {
		t.Errorf("equity %v, contributions %v", e.equity, parts)
	}
}

// A lone bank's equilibria are the roots of one equation, found here by a scan from no sales up.
func TestALoneBankStopsAtTheGreatestEquilibrium(t *testing.T) {
	for _, floor := range []float64{0.99, 0.98, 0.9} {
		for _, loss := range []float64{0, 1.4, 1.6, 2.5, 4} {
			p := defaults(t)
			p.LiquidationPrice = floor
			want := 0.0
			for ; want < 120; want += 1e-3 {
				price := math.Pow(floor, want/120)
				if 5-loss-120*(1-price) >= p.MinimumRatio*50/120*price*(120-want) {
					break
				}
			}
			if e := settled(t, p, []book.Bank{plainBank("a", 5)}, nil, []float64{loss},
				true); math.Abs(e.sold[0]-want) > 2e-3 {
				t.Errorf("floor %g, loss %g: sold %g, want %g", floor, loss, e.sold[0], want)
			}
		}
	}
}

func TestEquilibriumMeetsThePapersThreeConditions(t *testing.T) {
	start, banks, exposures := defaults(t), illustrative.Banks(2007), illustrative.Exposures(2007)
	rapid.Check(t, func(t *rapid.T) {
		p := start
		p.LiquidationPrice = rapid.Float64Range(0.9, 1).Draw(t, "floor")
		credit := rapid.SliceOfN(rapid.Float64Range(0, 15), 6, 6).Draw(t, "credit")
		e := settled(t, p, banks, exposures, credit, true)
		for i, b := range e.banks {
			spare := e.equity[i] - p.MinimumRatio*b.weight*e.price[i]*(b.illiquid-e.sold[i])
			switch {
			case e.equity[i] > 0 && e.payments.Payment(i) != e.debts.Due(i):
				t.Fatalf("%s keeps equity without paying in full", b.id)
			case e.sold[i] < b.illiquid && spare < -1e-4, e.sold[i] > 0 && spare > 1e-4:
				t.Fatalf("%s sold %g of %g and has %g of capital to spare", b.id, e.sold[i], b.illiquid, spare)
			case math.Abs(e.price[i]-math.Exp(b.logFloor*floats.Sum(e.sold)/e.illiquid)) > 1e-7:
				t.Fatalf("%s's price is off the demand curve", b.id)
			case b.weight > e.banks[0].weight && e.price[i] > e.price[0]:
				t.Fatalf("%s is riskier than the first bank, at a higher price", b.id)
			}
		}
		parts := make([]float64, 6)
		if e.contributionsTo(parts); math.Abs(floats.Sum(parts)-e.loss()) > 1e-4 {
			t.Fatalf("contributions of %g to a loss of %g", floats.Sum(parts), e.loss())
		}
		credit[rapid.IntRange(0, 5).Draw(t, "bank")]++
		if worse := settled(t, p, banks, exposures, credit, true); worse.loss() < e.loss()+1-1e-4 {
			t.Fatalf("one more of credit loss took the total from %g to %g", e.loss(), worse.loss())
		}
	})
}
