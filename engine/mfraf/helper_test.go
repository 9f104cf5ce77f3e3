package mfraf

import (
	"math"
	"testing"

	"github.com/riskmon/riskmon/engine/book"
	"github.com/riskmon/riskmon/engine/illustrative"
	"github.com/riskmon/riskmon/engine/scenario"
	"github.com/riskmon/riskmon/schemas"
)

// fataler is a *testing.T, a *testing.B or a *rapid.T.
type fataler interface {
	Helper()
	Fatal(args ...any)
}

func defaults(t fataler) Params {
	t.Helper()
	var p Params
	if err := schemas.Defaults("mfraf", &p); err != nil {
		t.Fatal(err)
	}
	return p
}

func newSystem(t fataler, p Params, banks []book.Bank, exposures ...book.Exposure) *System {
	t.Helper()
	system, err := NewSystem(p, 1, banks, exposures)
	if err != nil {
		t.Fatal(err)
	}
	return system
}

func bundled(t fataler, p Params, year int) *System {
	t.Helper()
	return newSystem(t, p, illustrative.Banks(year), illustrative.Exposures(year)...)
}

func run(t fataler, o *Outlook, in Input) Result {
	t.Helper()
	result, err := o.Run(in)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func wantNear(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %v, want %v", what, got, want)
	}
}

func calm() scenario.Market {
	return scenario.Market{Conditions: scenario.Conditions{VIX: 20, BillRate: 0.04}}
}

// crisis is an invented quarter of about the severity of autumn 2008.
func crisis() scenario.Market {
	return scenario.Market{
		Shock: scenario.Shock{
			Rates:   scenario.Parallel(-0.007),
			Spreads: scenario.ByRating{0.02, 0.025, 0.03, 0.04, 0.08, 0.11, 0.2},
			Equity:  -0.4,
		},
		Conditions: scenario.Conditions{VIX: 60, BillRate: 0.02, FundingSpread: 0.02},
	}
}

// certain returns a calibration without randomness, for sums that can be done by hand.
func certain(t fataler) Params {
	p := defaults(t)
	p.Draws, p.Hybrid.AssetCorrelation, p.Income.Volatility = 20, 0, 0
	return p
}

// plainBank has assets of 1,000 and a CET1 ratio of 10%, and neither earns nor loses.
func plainBank(id string) book.Bank {
	return book.Bank{ID: id, OtherAssets: 1000, CET1: 50, Tier1: 50, RWA: 500, LeverageExposure: 1000}
}
