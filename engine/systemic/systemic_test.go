package systemic

import (
	"encoding/json"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"github.com/riskmon/riskmon/engine/rng"
	"github.com/riskmon/riskmon/engine/solve"
)

func TestKnownParametersAreRecovered(t *testing.T) {
	const samples = 50 // which puts the standard errors at 0.0014 or less
	list := func(g GARCH, d DCC) []float64 { return []float64{1e4 * g.Omega, g.Alpha, g.Gamma, g.Beta, d.A, d.B} }
	mean := make([]float64, 6)
	for seed := range uint64(samples) {
		panel := simulate(seed, 10_000, 1, 0)
		_, market, _ := FitGARCH(panel.Index, nil)
		g, shocks, _ := FitGARCH(panel.Firms[0].Values, nil)
		d, err := FitDCC(shocks, market, nil)
		if err != nil {
			t.Fatal(err)
		}
		floats.AddScaled(mean, 1.0/samples, list(g, d))
	}
	expect(t, "the mean estimate", mean, list(trueGARCH, trueDCC), 0.005)
}

// For normal returns ΔCoVaR is ρ·σ·N⁻¹(0.95), with σ the index's.
func TestDeltaCoVaROfNormalReturns(t *testing.T) {
	const days, rho, sigma = 40_000, 0.7, 0.01
	random, firm, index := rng.New(3, "test").Draw(0), make([]float64, days), make([]float64, days)
	for t := range firm {
		z := random.NormFloat64()
		firm[t], index[t] = 0.03*z, sigma*(rho*z+math.Sqrt(1-rho*rho)*random.NormFloat64())
	}
	c, err := defaults(t).fitCoVaR(firm, index, nil, CoVaR{})
	if err != nil {
		t.Fatal(err)
	}
	expect(t, "ΔCoVaR", []float64{c.Delta(nil)}, []float64{rho * sigma * 1.644854}, 3e-4)
}

// The optimum passes through two points, so trying every pair finds it. Small whole numbers
// bring ties, repeated rows and constant columns.
func TestQuantileRegressionFindsTheLeastLoss(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		n := rapid.IntRange(3, 25).Draw(t, "rows")
		whole := rapid.Map(rapid.IntRange(-3, 3), func(i int) float64 { return float64(i) })
		x, y := rapid.SliceOfN(whole, n, n).Draw(t, "x"), rapid.SliceOfN(whole, n, n).Draw(t, "y")
		level := rapid.SampledFrom([]float64{0.05, 0.3, 0.5}).Draw(t, "level")
		loss := func(intercept, slope float64) (sum float64) {
			for i := range y {
				u := y[i] - intercept - slope*x[i]
				sum += max(level*u, (level-1)*u)
			}
			return sum
		}
		least := math.Inf(1)
		for i := range y {
			least = min(least, loss(y[i], 0))
			for j := range i {
				if slope := (y[i] - y[j]) / (x[i] - x[j]); x[i] != x[j] {
					least = min(least, loss(y[i]-slope*x[i], slope))
				}
			}
		}
		start := rapid.SliceOfN(whole, 0, 3).Draw(t, "start")
		b, status := FitQuantile(y, [][]float64{slices.Repeat([]float64{1}, n), x, x}, level, start)
		if got := loss(b[0], b[1]+b[2]); status != solve.Converged || !(got <= least+1e-6) {
			t.Errorf("%v loses %g (%s); the least is %g", b, got, status, least)
		}
	})
}

func TestAWarmStartReachesTheSameFit(t *testing.T) {
	p, panel := defaults(t), simulate(4, 1300, 3, 4)
	last, _ := p.Estimate(panel.Window(1279, 1279), nil)
	warm, _ := p.Estimate(panel, last)
	cold, _ := p.Estimate(panel, nil)
	figures := func(fits *Fits) (all []float64) {
		for _, m := range p.Measure(Today{Panel: panel, Fits: fits}).Firms {
			all = append(all, m.Exposure.Beta, 100**m.DeltaCoVaR)
		}
		return all
	}
	expect(t, "a warm start's betas and ΔCoVaRs", figures(warm), figures(cold), 1e-3)
}

func TestFiltersFollowEachPrice(t *testing.T) {
	p, panel := defaults(t), simulate(5, 1000, 2, 0)
	fits, _ := p.Estimate(panel.Window(999, 999), nil)
	panel.Index[999], panel.Firms[0].Values[999], panel.Firms[1].Values[999] = -0.05, -0.2, math.NaN()
	got := p.Measure(Today{Panel: panel, Fits: fits, NewDays: 1}).Firms

	g, before := fits.Firms["f0"].GARCH, fits.Firms["f0"].DCC
	variance := g.Omega + (g.Alpha+g.Gamma)*0.04 + g.Beta*g.Variance
	expect(t, "the volatility", []float64{got[0].Exposure.Volatility}, []float64{math.Sqrt(252 * variance)}, 1e-12)
	if got[0].Exposure.Correlation <= before.Correlation() {
		t.Errorf("a joint crash took the correlation from %g to %g", before.Correlation(), got[0].Exposure.Correlation)
	}
	if idle := fits.Firms["f1"]; got[1].Exposure.Correlation != idle.DCC.Correlation() {
		t.Errorf("a day without a price moved the filter to %+v", got[1].Exposure)
	}
}

// Debt is 1000 - 0.6·200 = 880. A beta of 2 leaves 0.6² of the value: 0.08·880 - 0.92·100·0.36.
func TestSRISKByHand(t *testing.T) {
	p := defaults(t)
	got := p.SRISK(Balance{MarketValue: 100, Liabilities: 1000, SeparateAccounts: 200}, p.LRMES(2))
	expect(t, "LRMES and SRISK", []float64{p.LRMES(2), got}, []float64{0.64, 37.28}, 1e-12)
}

func prices(returns []float64) []float64 {
	levels := []float64{100}
	for _, r := range returns {
		levels = append(levels, levels[len(levels)-1]*math.Exp(r))
	}
	return levels
}

func TestRunNamesWhatItLeavesOutAndSumsOnlyShortfalls(t *testing.T) {
	panel := simulate(6, 600, 6, 0)
	of := func(i int) []float64 { return prices(panel.Firms[i].Values) }
	result, err := Run(Request{Params: defaults(t), Index: prices(panel.Index), Firms: []Firm{
		{"short", of(0), Balance{MarketValue: 10, Liabilities: 1000}},
		{"ample", of(1), Balance{MarketValue: 900, Liabilities: 1000}},
		{"unfiled", of(2), Balance{}},
		{"young", of(3)[550:], Balance{}},
		{"failed", append(of(4), 0), Balance{}},
		{"negative", of(5), Balance{MarketValue: -1}},
	}})
	if _, jsonErr := json.Marshal(result); err != nil || jsonErr != nil {
		t.Fatal(err, jsonErr)
	}
	short, ample, unfiled := result.Firms[0].Shortfall, result.Firms[1].Shortfall, result.Firms[2]
	if *result.SRISK != short.SRISK || short.Share != 1 || ample.SRISK >= 0 ||
		*result.SRISKToCapital != short.SRISK/160 {
		t.Errorf("the system has %g from %+v and %+v", *result.SRISK, short, ample)
	}
	if unfiled.Shortfall != nil || unfiled.MES == nil || unfiled.Exposure == nil || unfiled.DeltaCoVaR == nil {
		t.Errorf("a firm without accounts has %+v", unfiled)
	}
	for id, want := range map[string]string{"young": "too few", "failed": "zero", "negative": "market_value is -1"} {
		says := func(r Refusal) bool { return r.Entity == id && strings.Contains(r.Reason, want) }
		if !slices.ContainsFunc(result.Refused, says) {
			t.Errorf("%s is not refused with %q: %v", id, want, result.Refused)
		}
	}
}

func TestOddPricesGiveFiniteMeasuresOrAReason(t *testing.T) {
	p := defaults(t)
	rapid.Check(t, func(t *rapid.T) {
		panel := simulate(rapid.Uint64Range(0, 50).Draw(t, "seed"), 260, 3, 0)
		odd := panel.Firms[0].Values
		from := rapid.IntRange(0, 259).Draw(t, "from")
		switch rapid.IntRange(0, 3).Draw(t, "oddity") {
		case 0:
			clear(odd[from:])
		case 1:
			odd[from] = rapid.Float64Range(-7, 7).Draw(t, "jump")
		case 2:
			copy(odd[from:], panel.Index[from:])
		case 3:
			copy(odd[from:], panel.Firms[1].Values[from:])
		}
		request := Request{Params: p, Index: prices(panel.Index)}
		for _, firm := range panel.Firms {
			request.Firms = append(request.Firms, Firm{firm.ID, prices(firm.Values), Balance{10, 100, 0}})
		}
		result, err := Run(request)
		if _, jsonErr := json.Marshal(result); err != nil || jsonErr != nil {
			t.Fatal(err, jsonErr)
		}
		if result.Firms[0].Shortfall == nil && len(result.Refused) == 0 || result.Firms[2].Shortfall == nil {
			t.Errorf("got %+v", result)
		}
	})
}

func TestAPriceThatStoppedBeforeTheWindowHasNoConnectedness(t *testing.T) {
	firms := simulate(0, 260, 3, 0).Firms
	clear(firms[0].Values[1:])
	if c, err := defaults(t).Connectedness.Decompose(firms); err == nil {
		t.Errorf("got a total of %g", c.Total)
	}
}
