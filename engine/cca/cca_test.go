package cca

import (
	"encoding/json"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/riskmon/riskmon/engine/rng"
	"github.com/riskmon/riskmon/schemas"
)

func defaults(t testing.TB) Params {
	t.Helper()
	var p Params
	if err := schemas.Defaults("cca", &p); err != nil {
		t.Fatal(err)
	}
	return p
}

func walk(stream int, volatility float64) []float64 {
	random, prices := rng.New(1, "test").Draw(stream), []float64{50}
	for range 503 {
		prices = append(prices, prices[len(prices)-1]*math.Exp(volatility*random.NormFloat64()/math.Sqrt(tradingDays)))
	}
	return prices
}

func TestMeasuresFollowTheSlidesIdentities(t *testing.T) {
	p := defaults(t)
	p.Years, p.LossGivenDefault = p.SpreadYears, 0
	firm := Firm{ID: "x", EquityVolatility: new(0.7), MarketValue: new(40.0), Liabilities: new(900.0), CDS: new(0.002)}
	m, err := p.Measure(firm)
	want, _ := Merton(MertonInput{
		Equity: 40, EquityVolatility: 0.7, Barrier: 900 * math.Exp(0.03*5), Rate: 0.03, Years: 5,
	})
	if err != nil || m.Illustrative || !near(m.ExpectedLoss, want.Put, 1e-9) ||
		!near(m.RiskNeutralEDF, want.DefaultProbability, 1e-9) {
		t.Fatalf("got %+v, %v; want %+v", m, err, want)
	}
	shifted := normal(-math.Sqrt2*math.Erfcinv(2*m.EDF) + 0.6*0.6*math.Sqrt(5))
	if !near(shifted, m.RiskNeutralEDF, 1e-9) {
		t.Errorf("an EDF of %g is %g risk neutral, not %g", m.EDF, shifted, m.RiskNeutralEDF)
	}
	priced := 900 * (1 - math.Exp(-0.01))
	if !near(m.Guarantee.Value, want.Put-priced, 1e-9) || !near(m.Guarantee.Share, 1-priced/want.Put, 1e-9) {
		t.Errorf("guarantee %+v on a put of %g, of which the CDS prices %g", m.Guarantee, want.Put, priced)
	}
	firm.CDS = new(2 * m.FairValueSpread)
	if m, _ := p.Measure(firm); *m.Guarantee != (Guarantee{}) {
		t.Errorf("a CDS above fair value implies %+v", m.Guarantee)
	}
}

func TestStandInFillsEitherFigure(t *testing.T) {
	p := defaults(t)
	prices := make([]float64, 500)
	for i := range prices {
		prices[i] = 100 + 2*float64(i%2) - 1 // a mean of 100, ending at 101
	}
	for _, firm := range []Firm{{Prices: prices, Liabilities: new(1000.0)}, {Prices: prices, MarketValue: new(90.9)}} {
		m, err := p.Measure(firm)
		if err != nil || !m.Illustrative || !near(m.MarketValue, 90.9, 1e-12) || !near(m.Barrier, 1000, 1e-12) ||
			!near(m.EquityVolatility, 0.02*math.Sqrt(252), 1e-3) {
			t.Errorf("got %+v, %v", m, err)
		}
	}
}

func TestAnUnusualVarianceFadesOverTheHorizon(t *testing.T) {
	v, mean := variance{recent: 0.64, usual: 0.04}, 0.0
	for day := range 5000 {
		mean += (0.04 + 0.6*math.Pow(0.5, (float64(day)+0.5)/1000/2)) / 5000
	}
	if got := v.over(5, 2); !near(got*got, mean, 1e-6) {
		t.Errorf("a variance of %g, want %g", got*got, mean)
	}
}

func TestInvalidEntitiesAreNamedAndTheOthersGoOn(t *testing.T) {
	owes := new(900.0)
	result, err := Run(Request{Params: defaults(t), Banks: []Firm{
		{ID: "sound", Prices: walk(1, 0.5), Liabilities: owes, CDS: new(0.0001)},
		{ID: "delisted", Prices: append(walk(2, 0.3), slices.Repeat([]float64{7}, 10)...), Liabilities: owes},
		{ID: "negative", Prices: walk(3, 0.3), MarketValue: new(-5.0), Liabilities: owes},
		{ID: "new", Prices: walk(4, 0.3)[:100], Liabilities: owes},
		{ID: "zero", Prices: append(walk(5, 0.3), 0), Liabilities: owes},
		{ID: "bare", Prices: walk(6, 0.3)},
		{ID: "riskier", Prices: walk(7, 0.8), Liabilities: owes},
	}, Spreads: []Spread{{"in_bps", 200}, {"state", 0.02}}})
	if _, jsonErr := json.Marshal(result); err != nil || jsonErr != nil {
		t.Fatal(err, jsonErr)
	}
	want := map[string]string{
		"delisted": "not moved", "negative": "market_value is -5", "new": "joint tail",
		"zero": "prices[504]", "bare": "give market_value", "in_bps": "fraction",
	}
	for _, refusal := range result.Refused {
		if reason, ok := want[refusal.Entity]; !ok || !strings.Contains(refusal.Reason, reason) {
			t.Errorf("refused %+v", refusal)
		}
	}
	if len(result.Refused) != len(want) || len(result.Banks.Firms) != 3 || len(result.Ratios) != 1 {
		t.Fatalf("got %+v", result)
	}
	s := result.Tail.Shares
	if len(s) != 3 || !near(s[0].Share+s[1].Share+s[2].Share, 1, 1e-12) || s[2].Share < s[0].Share {
		t.Errorf("tail shares %v", s)
	}
	if g := result.GuaranteeTail; g.Shares[1].Share != 0 || g.Shortfall <= 0 || g.Shortfall >= result.Tail.Shortfall {
		t.Errorf("only the first bank has a CDS, yet the guarantee's tail is %+v", g)
	}
}

func gevSample(g gev, n int) []float64 {
	sample := make([]float64, n)
	for i := range sample {
		sample[i] = g.fromGumbel(-math.Log(-math.Log((float64(i) + 0.5) / float64(n))))
	}
	return sample
}

func TestGEVFitRecoversItsParameters(t *testing.T) {
	// R's evd: qgev(0.95, 10, 2, 0.2).
	if got := (gev{10, 2, 0.2}).fromGumbel(-math.Log(-math.Log(0.95))); !near(got, 18.11289549, 1e-9) {
		t.Errorf("the 95th percentile is %g", got)
	}
	for _, shape := range []float64{-0.3, 0, 0.2, 0.4} {
		got := fitGEV(gevSample(gev{10, 2, shape}, 20000), 0.5)
		if !near(got.location, 10, 0.01) || !near(got.scale, 2, 0.01) || math.Abs(got.shape-shape) > 0.01 {
			t.Errorf("shape %g: got %+v", shape, got)
		}
	}
	if got := fitGEV(gevSample(gev{10, 2, 0.9}, 100), 0.5); got.shape != 0.5 {
		t.Errorf("the shape is %g, past its bound", got.shape)
	}
}

// The expected values are from 4 million draws of R's evd::rmvevd(dep = 0.5,
// model = "log", d = 3, mar = c(10, 2, 0.2)), with the columns scaled by 1, 2 and 0.5.
func TestJointTailMatchesEVD(t *testing.T) {
	const n = 3000
	random := rng.New(1, "test").Draw(0)
	margins := []margin{{id: "a", ceiling: 1e9}, {id: "b", ceiling: 1e9}, {id: "c", ceiling: 1e9}}
	for range n {
		// A ½-stable variable is 1/(2Z²), which owes nothing to the code under test.
		z := random.NormFloat64()
		for i := range margins {
			margins[i].maxima = append(margins[i].maxima, -math.Log(2*z*z*random.ExpFloat64())/2)
		}
	}
	for i, scale := range []float64{1, 2, 0.5} {
		// Exact quantiles in the drawn order take the margins' sampling error out.
		order, exact := slices.Sorted(slices.Values(margins[i].maxima)), gevSample(gev{10 * scale, 2 * scale, 0.2}, n)
		for t, x := range margins[i].maxima {
			rank, _ := slices.BinarySearch(order, x)
			margins[i].maxima[t] = exact[rank]
		}
	}
	p := TailParams{Level: 0.95, MaxShape: 0.5, Draws: 200_000}
	got := p.summarise(margins, p.simulate(margins, 1), []float64{1, 1, 1})
	if !near(got.Dependence, 0.5, 0.04) || !near(got.Median, 37.819, 0.005) || !near(got.ValueAtRisk, 61.839, 0.01) ||
		!near(got.Shortfall, 77.417, 0.015) || !near(got.Shares[1].Share, 0.5793, 0.005) {
		t.Errorf("got %+v", got)
	}
}
