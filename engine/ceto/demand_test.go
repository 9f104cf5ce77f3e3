package ceto

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"github.com/riskmon/riskmon/engine/book"
	"github.com/riskmon/riskmon/engine/illustrative"
	"github.com/riskmon/riskmon/engine/scenario"
)

// plainFund loses 4% of 100 for +100 bp and so pays out 20.
func plainFund() book.Fund {
	return book.Fund{
		ID: "plain", Style: book.Active, Assets: 100, Duration: 5, Sensitivity: 5,
		Allocation: book.Allocation{Cash: 0.05, Equity: 0.1, Government: 0.02, Corporate: 0.78, Other: 0.05},
		Ratings:    scenario.ByRating{0, 0, 0.5, 0.25, 0.25}, KeyRates: scenario.ByKeyRate{0.1, 0.2, 0.7},
	}
}

func (s Sales) list() []float64 {
	return []float64{s.Cash, s.Equity, s.Government, s.Corporate, s.Other}
}

func TestWorkedByHand(t *testing.T) {
	up := func(move float64) scenario.Shock { return scenario.Shock{Rates: scenario.Parallel(move)} }
	slice := func(amount float64) Sales {
		return Sales{0.05 * amount, 0.1 * amount, 0.02 * amount, 0.78 * amount, 0.05 * amount}
	}
	vertical := Policy{Selling: Vertical}
	for _, c := range []struct {
		name              string
		style             book.Style
		shock             scenario.Shock
		policy            Policy
		want              Sales
		deferred, inflows float64
		liquidated        int
	}{
		{name: "vertical", shock: up(0.01), policy: vertical, want: slice(20)},
		{name: "horizontal", shock: up(0.01), policy: Policy{Selling: Horizontal}, want: Sales{5, 10, 2, 3, 0}},
		{name: "mixed, active fund", shock: up(0.01), policy: Policy{Selling: Mixed}, want: Sales{5, 10, 2, 3, 0}},
		{name: "mixed, index fund", style: book.Index, shock: up(0.01), policy: Policy{Selling: Mixed}, want: slice(20)},
		{
			name:   "steepening",
			shock:  scenario.Shock{Rates: scenario.ByKeyRate{-0.01, 0, 0.01, 0.05}},
			policy: vertical,
			want:   slice(12),
		},
		{
			name:   "spreads hit corporates only",
			shock:  scenario.Shock{Spreads: scenario.ByRating{0.5, 0, 0.01, 0.02, 0.04}},
			policy: vertical,
			want:   slice(39),
		},
		{name: "shares leave alpha alone", shock: scenario.Shock{Equity: -0.3}, policy: vertical},
		{name: "a rally sells nothing", shock: up(-0.01), policy: vertical, inflows: 20},
		{name: "liquidation", shock: up(0.06), policy: Policy{Selling: Horizontal}, want: slice(100), liquidated: 1},
		{
			name:     "a gate prevents it",
			shock:    up(0.06),
			policy:   Policy{Selling: Vertical, Gate: 0.1},
			want:     slice(10),
			deferred: 90,
		},
		{name: "swing", shock: up(0.01), policy: Policy{Selling: Vertical, SwingFactor: 0.01}, want: slice(14.85)},
		{
			name:   "under the swing threshold",
			shock:  up(0.01),
			policy: Policy{Selling: Vertical, SwingFactor: 0.01, SwingThreshold: 0.3},
			want:   slice(20),
		},
	} {
		f := plainFund()
		if c.style != "" {
			f.Style = c.style
		}
		got, err := Redemptions(DemandInput{Funds: []book.Fund{f}, Shock: c.shock, Policy: c.policy})
		if err != nil || !floats.EqualApprox(got.Sales.list(), c.want.list(), 1e-9) || got.Liquidated != c.liquidated ||
			math.Abs(got.Deferred-c.deferred) > 1e-9 || math.Abs(got.Inflows-c.inflows) > 1e-9 {
			t.Errorf("%s: got %+v, %v; want %+v", c.name, got, err, c.want)
		}
	}
}

func TestLadder(t *testing.T) {
	// SciPy's quad of each key rate's tent against the Gamma(2, 6) density.
	want := []float64{0.11891039886242676, 0.23450834469877935, 0.4529677820155553, 0.19361347442323856}
	if got := ladder(6); !floats.EqualApprox(got[:], want, 1e-9) {
		t.Errorf("got %v; want %v", got, want)
	}
}

func TestSpreadDiscount(t *testing.T) {
	got := SpreadDiscount([]Portfolio{NewPortfolio(plainFund())}, scenario.ByRating{0, 0, 0.01, 0.02, 0.04})
	if math.Abs(got-0.1) > 1e-12 {
		t.Errorf("200 bp on a duration of 5 gave %g", got)
	}
}

func TestDemandProperties(t *testing.T) {
	funds := illustrative.Funds(2018)
	rapid.Check(t, func(t *rapid.T) {
		move := rapid.Float64Range(-0.02, 0.2).Draw(t, "move")
		policy := Policy{
			Selling:        rapid.SampledFrom([]Strategy{Horizontal, Vertical, Mixed}).Draw(t, "selling"),
			SwingFactor:    rapid.Float64Range(0, 0.05).Draw(t, "swing"),
			SwingThreshold: rapid.Float64Range(0, 0.1).Draw(t, "threshold"),
			Gate:           rapid.Float64Range(0, 1).Draw(t, "gate"),
		}
		run := func(move float64, policy Policy) Demand {
			d, err := Redemptions(DemandInput{
				Funds:  funds,
				Shock:  scenario.Shock{Rates: scenario.Parallel(move)},
				Policy: policy,
			})
			if err != nil {
				t.Fatal(err)
			}
			return d
		}
		d := run(move, policy)
		byStyle := d.ByStyle.Mixed + d.ByStyle.Active + d.ByStyle.Index
		if math.Abs(floats.Sum(d.Sales.list())-d.Outflows) > 1e-9 || math.Abs(byStyle-d.Outflows) > 1e-9 ||
			d.Outflows+d.Deferred > d.Assets+1e-9 {
			t.Fatalf("does not add up: %+v", d)
		}
		if worse := run(move+0.001, policy); worse.Outflows < d.Outflows-1e-9 ||
			worse.Sales.Corporate < d.Sales.Corporate-1e-9 {
			t.Fatalf("a larger shock sold less: %+v against %+v", worse, d)
		}
		if bare := run(move, Policy{Selling: policy.Selling}); bare.Outflows < d.Outflows-1e-9 {
			t.Fatalf("swing pricing and gates raised outflows from %g to %g", bare.Outflows, d.Outflows)
		}
	})
}
