package cca

import (
	"math"
	"testing"

	"pgregory.net/rapid"

	"github.com/riskmon/riskmon/engine/solve"
)

// The two banks in the annex of the IMF's slides.
var annexExamples = []struct{ edf, valueToAssets, spread, ratio float64 }{
	{0.035, 0.02, 0.07, 0.27},
	{0.006, 0.05, 0.02, 0.095},
}

func TestTheAnnexsExamples(t *testing.T) {
	p := defaults(t)
	for _, want := range annexExamples {
		priced, err := PriceEDF(SpreadInput{p, &want.edf})
		// The slides' first ratio is "around" 2,700 bp, where their spread implies 2,953.
		if err != nil || math.Abs(priced.FairValueSpread/want.spread-1) > 0.015 ||
			math.Abs(priced.ExpectedLossRatio/want.ratio-1) > 0.1 {
			t.Errorf("got %+v, %v; want %+v", priced, err, want)
		}

		measure := func(volatility float64) Measures {
			m, _ := p.Measure(Firm{
				MarketValue: new(want.valueToAssets), Liabilities: new(1 - want.valueToAssets),
				EquityVolatility: &volatility, CDS: new(want.spread / 2),
			})
			return m
		}
		volatility, _ := solve.Bracketed(func(v float64) float64 { return measure(v).EDF - want.edf }, 0.1, 2, 1e-12)
		bank := measure(volatility)
		if !near(bank.FairValueSpread, priced.FairValueSpread, 1e-8) || math.Abs(bank.Guarantee.Share-0.47) > 0.03 {
			t.Errorf("a bank like %+v has %+v and %+v", want, bank, bank.Guarantee)
		}
	}
}

func TestTheSpreadRisesWithTheEDFToItsLimit(t *testing.T) {
	p, last := defaults(t), -1.0
	for _, edf := range []float64{0, 1e-300, 1e-9, 0.01, 0.5, 1} {
		priced, err := PriceEDF(SpreadInput{p, &edf})
		if err != nil || !(priced.ExpectedLossRatio > last) {
			t.Errorf("an EDF of %g gives %+v, %v", edf, priced, err)
		}
		last = priced.ExpectedLossRatio
	}
	if last != p.LossGivenDefault {
		t.Errorf("certain default loses %g", last)
	}
}

func TestTheTailIsNeverBelowTheExpectedLoss(t *testing.T) {
	p := defaults(t)
	rapid.Check(t, func(t *rapid.T) {
		p.LossGivenDefault = rapid.SampledFrom([]float64{0, 0.69}).Draw(t, "lgd")
		var banks []Firm
		for _, id := range []string{"a", "b", "c"} {
			prices := walk(rapid.IntRange(0, 99).Draw(t, "walk"), rapid.Float64Range(0.1, 1).Draw(t, "volatility"))
			prices = prices[rapid.SampledFrom([]int{0, 0, 319, 400}).Draw(t, "listed"):]
			prices[len(prices)-1] *= rapid.Float64Range(0.3, 1.5).Draw(t, "today")
			banks = append(banks, Firm{ID: id, Prices: prices, Liabilities: new(900.0), CDS: new(0.001)})
		}
		result, err := Run(Request{Params: p, Banks: banks})
		if err != nil || result.Tail == nil {
			return
		}
		for expected, tail := range map[*float64]*Tail{
			&result.Banks.ExpectedLoss: result.Tail, result.Banks.Guarantee: result.GuaranteeTail,
		} {
			const rounding = 1 - 1e-9
			if tail.Median < *expected*rounding || tail.Shortfall < tail.ValueAtRisk*rounding {
				t.Errorf("the expected loss is %g and its tail %+v", *expected, tail)
			}
		}
	})
}
