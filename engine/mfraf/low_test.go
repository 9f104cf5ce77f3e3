package mfraf

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"
	"pgregory.net/rapid"

	"github.com/riskmon/riskmon/engine/book"
	"github.com/riskmon/riskmon/engine/illustrative"
	"github.com/riskmon/riskmon/engine/scenario"
	"github.com/riskmon/riskmon/engine/tdsa"
	"github.com/riskmon/riskmon/schemas"
)

func TestTheLowPointByHand(t *testing.T) {
	bank := plainBank("a")
	bank.OtherAssets, bank.Securities = 900, []book.Security{{Class: book.Equities, Value: 100}}
	// A tenth of the fall in shares is unhedged, so the shock costs 5.
	in := Input{Market: calm()}
	in.Market.Shock.Equity = -0.5
	for _, c := range []struct {
		income, low float64
		month       int
	}{{10, 0.09, 0}, {-2, 0.082, 24}} {
		bank.Income.NetInterest = c.income
		got := run(t, newSystem(t, certain(t), []book.Bank{bank}).Hybrid(), in)
		wantNear(t, "the low point", got.System.Low, c.low, 1e-12)
		wantNear(t, "the bank's", got.Banks[0].Low, c.low, 1e-12)
		wantNear(t, "its tail", got.LowP05, c.low, 1e-12)
		wantNear(t, "the ratio after six months", got.MeanRatios[2], (45+c.income/2)/500, 1e-12)
		if got.System.LowMonth != c.month || got.Error != (SamplingError{}) {
			t.Errorf("the low is in month %d, with errors of %+v", got.System.LowMonth, got.Error)
		}
	}
}

// recession runs banks through default rates at the given multiples of normal, by quarter.
func recession(t fataler, system *System, banks []book.Bank, multiples []float64) (*Outlook, []tdsa.Projection) {
	var p tdsa.Params
	if err := schemas.Defaults("tdsa", &p); err != nil {
		t.Fatal(err)
	}
	ahead := make([]float64, len(multiples))
	for q, multiple := range multiples {
		ahead[q] = 0.002 * multiple
	}
	var cycles []tdsa.Cycle
	for _, sector := range []string{book.Business, book.Mortgages, book.Consumer} {
		cycles = append(cycles, tdsa.Cycle{Sector: sector, Past: []float64{0.002}, Ahead: ahead})
	}
	projections, err := tdsa.Project(p, banks, steadyPath(36), cycles)
	if err != nil {
		t.Fatal(err)
	}
	outlook, err := system.TopDown(steadyPath(36), projections, spread(0.3))
	if err != nil {
		t.Fatal(err)
	}
	return outlook, projections
}

func TestTheLowPointIsFoundBetweenAndAfterThePeriods(t *testing.T) {
	p, banks := defaults(t), illustrative.Banks(2018)
	p.Draws, p.Income.Volatility = 100, 0
	for _, multiples := range [][]float64{
		{8, 8, 8, 1, 1, 1, 1, 1, 1, 1, 1, 1},
		{5, 5, 5, 5, 5, 5, 5, 5, 5, 5, 1, 1},
	} {
		outlook, projections := recession(t, bundled(t, p, 2018), banks, multiples)
		got := run(t, outlook, Input{Market: calm()})
		var ratios []float64
		for _, q := range projections[0].Quarters {
			ratios = append(ratios, q.CET1/q.RWA)
		}
		// Tax is yearly here and quarterly in TDSA, which makes the small difference.
		wantNear(t, "the low point", got.Banks[0].Low, slices.Min(ratios), 0.002)
		if month := 3 * slices.Index(ratios, slices.Min(ratios)); got.Banks[0].LowMonth != month || month%12 == 0 {
			t.Errorf("the low is in month %d, and TDSA's in month %d", got.Banks[0].LowMonth, month)
		}
		wantNear(t, "the ratio at the horizon", got.MeanRatios[8], got.System.Final.Mean, 1e-12)
	}
}

func TestTheLowPointCountsSecondRounds(t *testing.T) {
	got := run(t, bundled(t, defaults(t), 2007).Hybrid(), Input{Market: crisis(), ExtraLoss: 0.03})
	s := got.System
	if s.SecondRoundLoss < 5 || s.LowMonth != 12 || s.Low > s.Final.Mean || got.LowP05 >= s.Low {
		t.Errorf("a tail of %v under %+v", got.LowP05, s)
	}
}

func scaled(m scenario.Market, by float64) scenario.Market {
	for i := range m.Shock.Spreads {
		m.Shock.Spreads[i] *= by
	}
	m.Shock.Equity *= by
	m.Conditions.VIX = 15 + by*45
	m.Conditions.FundingSpread *= by
	return m
}

func TestAWorseScenarioLeavesNoMoreCapitalThanItWithholds(t *testing.T) {
	p := defaults(t)
	p.Draws = 40
	systems := map[int]*System{2007: bundled(t, p, 2007), 2018: bundled(t, p, 2018)}
	rapid.Check(t, func(t *rapid.T) {
		year := rapid.SampledFrom([]int{2007, 2018}).Draw(t, "vintage")
		banks := illustrative.Banks(year)
		if rapid.Bool().Draw(t, "no dividends") {
			for i := range banks {
				banks[i].Income.Dividends = 0
			}
		}
		multiples, market := make([]float64, 12), 0.0
		worsen := func() Result {
			for q := range multiples {
				multiples[q] += rapid.Float64Range(0, 5).Draw(t, "defaults")
			}
			market += rapid.Float64Range(0, 0.9).Draw(t, "market")
			outlook, _ := recession(t, systems[year], banks, multiples)
			return run(t, outlook, Input{Market: scaled(crisis(), market)})
		}
		bad := worsen()
		worse := worsen()
		// Securities are sold in whole lots, which can move the ratio by a basis point either way.
		const lot = 1e-4
		// The conservation buffer stops dividends sooner in the worse scenario, which can lift a later low point.
		withheld := max(0, worse.System.Waterfall[Dividends]-bad.System.Waterfall[Dividends])
		if worse.System.Low > bad.System.Low+lot+withheld || worse.LowP05 > bad.LowP05+lot+withheld {
			t.Errorf("the low point goes from %v to %v, and its tail from %v to %v",
				bad.System.Low, worse.System.Low, bad.LowP05, worse.LowP05)
		}
		if worse.System.Final.Mean > bad.System.Final.Mean+lot {
			t.Errorf("the ratio at the horizon goes from %v to %v", bad.System.Final.Mean, worse.System.Final.Mean)
		}
	})
}

func TestSamplingErrorsMatchTheSpreadAcrossSeeds(t *testing.T) {
	p := defaults(t)
	p.Draws = 400
	var values, errors [4][]float64
	for seed := range uint64(40) {
		system, err := NewSystem(p, seed, illustrative.Banks(2007), nil)
		if err != nil {
			t.Fatal(err)
		}
		r := run(t, system.Hybrid(), Input{Market: crisis(), ExtraLoss: 0.014})
		for i, pair := range [][2]float64{
			{r.System.Low, r.Error.Low}, {r.LowP05, r.Error.LowP05},
			{r.System.Final.Mean, r.Error.FinalMean}, {r.System.Final.P05, r.Error.FinalP05},
		} {
			values[i], errors[i] = append(values[i], pair[0]), append(errors[i], pair[1])
		}
	}
	for i := range values {
		across, stated := stat.StdDev(values[i], nil), stat.Mean(errors[i], nil)
		if !(math.Abs(math.Log(stated/across)) < math.Log(1.5)) {
			t.Errorf("figure %d: the stated error is %v, and the deviation across seeds %v", i, stated, across)
		}
	}
}

func TestABankThatHasRepaidItsDebtIsNotFrozen(t *testing.T) {
	bank := plainBank("a")
	bank.OtherAssets, bank.MaturingDebt = 400, 50
	bank.Securities = []book.Security{{Class: book.GovernmentBonds, Value: 600}}
	outlook := newSystem(t, certain(t), []book.Bank{bank}).Hybrid()
	// The loss takes the bank under its leverage limit and the default threshold.
	in := Input{Market: calm(), ExtraLoss: 0.06}
	if got := run(t, outlook, in); got.FrozenBanks != 0 || got.System.Waterfall[FireSale] >= 0 {
		t.Errorf("after leverage sales: %+v", got)
	}
	in.LiquidityOnly = true
	if got := run(t, outlook, in); got.FrozenBanks != 1 || got.System.Waterfall[FireSale] != 0 {
		t.Errorf("without them: %+v", got)
	}
}

func TestFigure16NeverSlopesDown(t *testing.T) {
	p := defaults(t)
	p.Draws = 200
	for _, year := range []int{2007, 2018} {
		outlook := bundled(t, p, year).Hybrid()
		var lessDebt [21]float64
		for _, debt := range []float64{0, 0.5, 1} {
			lessLoss := 0.0
			for step := range lessDebt {
				in := Input{Market: crisis(), ExtraLoss: 0.005 * float64(step), ExtraDebt: debt, LiquidityOnly: true}
				loss := run(t, outlook, in).System.LiquidityLoss
				if loss < max(lessLoss, lessDebt[step])-1e-4 {
					t.Errorf("%d, %+v: %v, after %v with less loss and %v with less debt",
						year, in, loss, lessLoss, lessDebt[step])
				}
				lessLoss, lessDebt[step] = loss, loss
			}
		}
	}
}
