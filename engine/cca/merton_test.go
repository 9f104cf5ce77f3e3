package cca

import (
	"math"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/riskmon/riskmon/services/testenv"
)

func near(got, want, relative float64) bool { return math.Abs(got-want) <= relative*math.Abs(want) }

func TestMertonMatchesTheReferenceAtAnyScale(t *testing.T) {
	testenv.ReferenceCases(t, "merton", func(t *testing.T, unscaled MertonInput, want MertonOutput) {
		for _, scale := range []float64{1e-100, 1e-9, 1, 1e9, 1e100} {
			in := unscaled
			in.Equity *= scale
			in.Barrier *= scale
			got, err := Merton(in)
			assets := near(got.Assets, want.Assets*scale, 1e-9) && near(got.AssetVolatility, want.AssetVolatility, 1e-9)
			risk := near(got.DefaultProbability, want.DefaultProbability, 1e-8) && near(got.Put, want.Put*scale, 1e-8)
			if err != nil || !assets || !risk {
				t.Errorf("%+v: got %+v, %v; want %+v", in, got, err, want)
			}
		}
	})
}

// Black-Scholes gives equity from assets in closed form; Merton must undo it.
func TestMertonRecoversTheAssetsBehindAnEquityPrice(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		volatility := rapid.Float64Range(0.002, 1.5).Draw(t, "volatility")
		years := rapid.Float64Range(0.1, 10).Draw(t, "years")
		d2 := rapid.Float64Range(-3, 12).Draw(t, "distance")
		rate := rapid.Float64Range(-0.02, 0.15).Draw(t, "rate")
		v, debt := volatility*math.Sqrt(years), 1e12*math.Exp(-rate*years)
		assets := debt * math.Exp(min(20, v*d2+v*v/2))
		d2 = math.Log(assets/debt)/v - v/2
		equity := assets*normal(d2+v) - debt*normal(d2)
		got, err := Merton(MertonInput{equity, assets * volatility * normal(d2+v) / equity, 1e12, rate, years})
		if err != nil || !near(got.Assets, assets, 1e-6) || !near(got.AssetVolatility, volatility, 1e-6) {
			t.Fatalf("got %+v, %v; want assets %g", got, err, assets)
		}
		if !near(equity+debt-got.Put, assets, 1e-6) {
			t.Fatalf("equity and risky debt come to %g, not the assets of %g", equity+debt-got.Put, assets)
		}
	})
}

func TestMertonSolvesExtremeFirms(t *testing.T) {
	for _, equity := range []float64{1e-8, 1e-4, 0.05, 10, 1e9} {
		for _, volatility := range []float64{1e-6, 0.01, 0.5, 3, 20} {
			for _, years := range []float64{0.004, 1, 30} {
				got, err := Merton(MertonInput{equity, volatility, 1, 0, years})
				if err != nil || !near(equity+1-got.Put, got.Assets, 1e-5) {
					t.Errorf("equity %g, volatility %g, %g years: %+v, %v", equity, volatility, years, got, err)
				}
			}
		}
	}
}

func TestMertonNamesTheFieldThatItRefuses(t *testing.T) {
	for field, in := range map[string]MertonInput{
		"equity":            {-3, 0.8, 10, 0.05, 1},
		"equity_volatility": {3, 0, 10, 0.05, 1},
		"barrier":           {3, 0.8, math.Inf(1), 0.05, 1},
		"rate":              {3, 0.8, 10, 5, 1},
		"years":             {3, 0.8, 10, 0.05, math.NaN()},
	} {
		if _, err := Merton(in); err == nil || !strings.HasPrefix(err.Error(), field+" is") {
			t.Errorf("%s: got %v", field, err)
		}
	}
}

func TestSpreadOfTheSlidesSafeBank(t *testing.T) {
	if got := FairValueSpread(0.095, 5); math.Abs(got-0.02) > 1e-4 || !near(LossRatio(got, 5), 0.095, 1e-12) {
		t.Errorf("950 bp over five years gave a spread of %g, want 200 bp", got)
	}
}
