package tdsa

import (
	"math"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/riskmon/riskmon/engine/book"
	"github.com/riskmon/riskmon/engine/illustrative"
	"github.com/riskmon/riskmon/engine/scenario"
	"github.com/riskmon/riskmon/schemas"
)

func defaults(tb testing.TB) (p Params) {
	tb.Helper()
	if err := schemas.Defaults("tdsa", &p); err != nil {
		tb.Fatal(err)
	}
	return p
}

// growing lets loans follow the path's credit, as the paper does.
func growing(tb testing.TB) Params {
	p := defaults(tb)
	p.ConstantBalanceSheet = false
	return p
}

func steadyPath() scenario.Path {
	e := scenario.Economy{Unemployment: 0.06, ShortRate: 0.03, LongRate: 0.04, Spread: 0.02}
	return scenario.Steady(scenario.Month{US: e, CA: e}, 36)
}

// cycle multiplies business defaults by the given factors, quarter by quarter, and by 1 after them.
func cycle(factors ...float64) []Cycle {
	ahead := slices.Repeat([]float64{0.01}, 12)
	for q, factor := range factors {
		ahead[q] *= factor
	}
	return []Cycle{{book.Business, []float64{0.01}, ahead}}
}

// simple earns 2 a quarter before losses of (400 + 0.5·80) · 0.5% · 50% = 1.1.
func simple() book.Bank {
	return book.Bank{
		ID: "simple", Cash: 100, CoreDeposits: 300, CET1: 30, Tier1: 35, RWA: 300, LeverageExposure: 500,
		Loans:  []book.Loan{{Sector: book.Business, Drawn: 400, Undrawn: 80, PD: 0.02, LGD: 0.5}},
		Income: book.Income{NetInterest: 12, Fees: 4, MarketFees: 3, Trading: 1, Expenses: 12, TaxRate: 0.25, Dividends: 1},
	}
}

func project(t *testing.T, p Params, bank book.Bank, path scenario.Path, cycles []Cycle) []Quarter {
	t.Helper()
	projections, err := Project(p, []book.Bank{bank}, path, cycles)
	if err != nil {
		t.Fatal(err)
	}
	return projections[0].Quarters
}

func near(t *testing.T, what string, got, want float64) {
	t.Helper()
	if !(math.Abs(got-want) < 1e-9) {
		t.Errorf("%s = %.10g, want %.10g", what, got, want)
	}
}

// The figures are Basel II's illustrative IRB risk weights, in per cent.
func TestRiskWeights(t *testing.T) {
	for _, c := range []struct {
		class         Class
		pd, lgd, want float64
	}{
		{Corporate, 0.001, 0.45, 29.65},
		{Corporate, 0.01, 0.45, 92.32},
		{Mortgage, 0.01, 0.25, 31.33},
		{Revolving, 0.01, 0.85, 32.53},
		{Retail, 0.01, 0.45, 45.77},
	} {
		if got := 100 * RiskWeight(c.class, c.pd, c.lgd, 2.5); math.Abs(got-c.want) > 0.005 {
			t.Errorf("%+v: got %.3f", c, got)
		}
	}
}

func TestFirstQuarterByHand(t *testing.T) {
	path := steadyPath()
	for h := 3; h < len(path); h++ {
		path[h].CA.BusinessCredit, path[h].CA.Equity, path[h].US.Equity = 1.02, 0.5, 0.5
	}
	q := project(t, growing(t), simple(), path, cycle(2))[1]
	fees := 0.75*(1-0.6*0.5) + 404.0/400
	revenue := 3 + fees + 0.25
	expenses := 0.55*0.6*revenue + 0.45*3
	near(t, "drawn", q.Loans[0].Drawn, (1+0.02-0.01)*400)
	near(t, "provisions", q.Provisions, 2.2)
	near(t, "fees", q.Fees, fees)
	near(t, "expenses", q.Expenses, expenses)
	near(t, "core deposits", q.CoreDeposits, 306)
	loss := 2.2 + expenses - revenue
	near(t, "deferred tax", q.DeferredTax, 0.25*loss)
	near(t, "CET1, which deducts deferred tax", q.CET1, 30-loss-0.25)
}

func TestDefaultsStayAtOrAboveTheFiledPD(t *testing.T) {
	p := defaults(t)
	near(t, "the loss in a benign quarter", project(t, p, simple(), steadyPath(), cycle(0.5))[1].CreditLoss, 1.1)
	p.LeastPDMultiple = 0
	near(t, "the same without the floor", project(t, p, simple(), steadyPath(), cycle(0.5))[1].CreditLoss, 0.55)
}

func TestBalancesEveryQuarter(t *testing.T) {
	p := defaults(t)
	rapid.Check(t, func(t *rapid.T) {
		within := func(name string, lowest, highest float64) float64 {
			return rapid.Float64Range(lowest, highest).Draw(t, name)
		}
		p.ConstantBalanceSheet = rapid.Bool().Draw(t, "constant")
		odd := simple()
		odd.Loans = append(odd.Loans, book.Loan{
			Sector:  "ships",
			Drawn:   within("ships", 0, 500),
			Undrawn: 50,
			PD:      within("pd", 0, 1),
			LGD:     within("lgd", 0, 1),
		})
		odd.CoreDeposits, odd.Income.NetInterest = within("deposits", 0, 465), within("interest", -20, 200)
		path := steadyPath()
		growth, fall, rates := within("growth", -0.1, 0.03), within("fall", -0.04, 0.01), within("rates", -0.001, 0.003)
		for h := range path {
			e, x := &path[h].CA, float64(h)
			e.BusinessCredit = math.Exp(growth * x)
			e.HouseholdCredit = math.Exp(growth * x / 2)
			e.HousePrices = math.Exp(fall * x)
			e.Equity = math.Exp(2 * fall * x)
			e.ShortRate, e.Spread = e.ShortRate+rates*x, e.Spread-fall*x/10
		}
		banks := append(illustrative.Banks(2007), odd, book.Bank{
			ID:               "shell",
			Cash:             1,
			CET1:             1,
			Tier1:            1,
			RWA:              1,
			LeverageExposure: 1,
		})
		projections, err := Project(p, banks, path,
			cycle(rapid.SliceOfN(rapid.Float64Range(0, 40), 12, 12).Draw(t, "cycle")...))
		if err != nil {
			t.Fatal(err)
		}
		for _, bank := range projections {
			frontLoaded := 0.0
			for i, q := range bank.Quarters {
				gap := q.Assets() - q.CoreDeposits - q.Wholesale - q.Subordinated - q.OtherLiabilities - q.Equity
				if frontLoaded += q.Provisions - q.CreditLoss; !(math.Abs(gap) < 1e-8 &&
					q.RWA > 0 && q.Wholesale >= -1e-9 && q.Dividends >= 0) {
					t.Fatalf("%s, quarter %d: off by %g: %+v", bank.Bank, i, gap, q)
				}
			}
			if held := bank.Quarters[12].Allowance; math.Abs(frontLoaded-held) > 1e-8 {
				t.Fatalf("%s: provisions exceed losses by %g, and the allowance is %g", bank.Bank, frontLoaded, held)
			}
		}
	})
}

func TestProvisionsLeadLossesAndDeferredTaxIsUsedUp(t *testing.T) {
	q := project(t, defaults(t), simple(), steadyPath(), cycle(1, 1, 1, 3))
	if q[1].Provisions <= q[1].CreditLoss || q[4].Provisions >= q[4].CreditLoss ||
		q[2].DeferredTax == 0 || q[12].DeferredTax != 0 {
		t.Errorf("quarters 1, 2, 4 and 12: %+v\n%+v\n%+v\n%+v", q[1], q[2], q[4], q[12])
	}
}

func TestDividendsUnderTheBuffer(t *testing.T) {
	for _, c := range []struct{ ratio, share float64 }{
		{0.04, 0}, {0.05, 0}, {0.055, 0.2}, {0.06, 0.4}, {0.068, 0.6}, {0.08, -1},
	} {
		bank := simple()
		bank.RWA, bank.Income.Dividends = bank.CET1/c.ratio, 2.6
		q := project(t, defaults(t), bank, steadyPath(), cycle())[1]
		want := c.share * q.NetIncome
		if c.share < 0 {
			want = 0.65
		}
		near(t, "dividends", q.Dividends, want)
	}
}

func TestRiskWeightsFollowTheTenYearMean(t *testing.T) {
	p := growing(t)
	p.IRBShare, p.OperationalRWAShare = 1, 0
	q := project(t, p, simple(), steadyPath(), cycle(11))[1]
	weights := RiskWeight(Corporate, 0.02*50/40, 0.5, 2.5) / RiskWeight(Corporate, 0.02, 0.5, 2.5)
	near(t, "RWA", q.RWA, 300*(0.95*weights*(1-0.055)+0.05))
}

func TestRatesCorrectTowardsTheLongRun(t *testing.T) {
	p, path := defaults(t), steadyPath()
	for h := 1; h < len(path); h++ {
		path[h].CA.ShortRate, path[h].US.ShortRate = 0.04, 0.04
	}
	climates, m := p.climates(path, scenario.Canada), p.Rates.BusinessLoans
	for q := 1; q < len(climates); q++ {
		near(t, "rise", climates[q].rates[businessLoans]-climates[0].rates[businessLoans],
			0.01*m.Short*(1-math.Pow(1-m.Adjustment, float64(q-1))))
	}
}

func TestUnknownSectors(t *testing.T) {
	bank := simple()
	bank.Loans[0].Sector = "ships"
	for want, cycles := range map[string][]Cycle{
		"":            nil,
		book.Business: cycle(),
		"ships":       append(cycle(), Cycle{"ships", cycle()[0].Past, cycle()[0].Ahead}),
	} {
		if got := project(t, defaults(t), bank, steadyPath(), cycles)[1].Loans[0]; got.Follows != want ||
			got.DefaultRate != 0.005 {
			t.Errorf("got %+v, want it to follow %q", got, want)
		}
	}
	_, err := Project(defaults(t), []book.Bank{bank}, steadyPath(), []Cycle{{"ships", []float64{0}, cycle()[0].Ahead}})
	if err == nil || !strings.Contains(err.Error(), "sector ships") {
		t.Errorf("a sector that never defaulted: got %v", err)
	}
}

func BenchmarkProject(b *testing.B) {
	p, banks, path, cycles := defaults(b), illustrative.Banks(2018), steadyPath(), cycle(2, 3, 4)
	for b.Loop() {
		if _, err := Project(p, banks, path, cycles); err != nil {
			b.Fatal(err)
		}
	}
}
