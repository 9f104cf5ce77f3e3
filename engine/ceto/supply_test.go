package ceto

import (
	"math"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/riskmon/riskmon/engine/scenario"
	"github.com/riskmon/riskmon/schemas"
	"github.com/riskmon/riskmon/services/testenv"
)

func defaults(tb testing.TB) Params {
	tb.Helper()
	var p Params
	if err := schemas.Defaults("ceto", &p); err != nil {
		tb.Fatal(err)
	}
	if err := p.Validate(); err != nil {
		tb.Fatal(err)
	}
	return p
}

func marketAt(tb testing.TB, year int, vix float64) Market {
	tb.Helper()
	m, err := defaults(tb).Market(year,
		scenario.Market{Conditions: scenario.Conditions{VIX: vix, BillRate: 0.02, RepoSpread: 0.001}})
	if err != nil {
		tb.Fatal(err)
	}
	return m
}

func TestPremiumMatchesReference(t *testing.T) {
	testenv.ReferenceCases(t, "premium", func(t *testing.T, in PremiumInput, want Supply) {
		got, err := Premium(in)
		premiumGap := math.Abs(got.PremiumBps - want.PremiumBps)
		purchaseGap := math.Abs(got.InvestorPurchase - want.InvestorPurchase)
		if err != nil || premiumGap > 1e-3 || purchaseGap > 1e-4 {
			t.Errorf("sales of %g: got %+v, %v; want %+v", in.Sales, got, err, want)
		}
	})
}

// printed is equations 6-13 term by term, without the polynomial form.
func printed(t Terms, sales, capacity, q float64) (premium, profit float64) {
	x, alpha := sales-q, t.Unhedged
	nsfr := func(v, f float64) float64 { return v * max(0, f-t.Tier1/t.Exposure) * t.RepoSpread / 10 }
	hp := x / t.DailyLiquidation / 252
	k := min(1, t.MarketRWA+0.0001749*t.VIX*t.VIX+0.000071*t.VIX+0.00803)
	fc := t.RiskFree + t.DealerHaircut*t.DealerPD*t.DealerLGD + t.LeverageTarget*alpha*x*t.CostOfEquity/100 +
		t.LCRCost + nsfr(x, t.RSFCorporate)
	hc := hp*max(0, 0.004+1.613*t.VIXChange)/1e4*x*(1-alpha) + t.HedgingSpread
	premium = alpha*hp*(k*t.CostOfEquity+fc) + (1-alpha)*(hp*(t.LeverageTarget*t.CostOfEquity+fc)+hc) +
		t.CostOfEquity*max(0, x-capacity)/t.DailyLiquidation/252
	repo := t.RiskFree + max(0, 0.001*t.VIX-0.0021)*t.InvestorPD*t.InvestorLGD + nsfr(q, t.RSFReverse)
	return premium, q * (premium - repo*t.InvestorHoldingYears - t.BidAsk)
}

func TestNoPurchaseBeatsTheInvestors(t *testing.T) {
	markets := []Market{marketAt(t, 2007, 20), marketAt(t, 2018, 20)}
	rapid.Check(t, func(t *rapid.T) {
		terms := rapid.SampledFrom(markets).Draw(t, "market").terms
		terms.VIX = rapid.Float64Range(9, 90).Draw(t, "vix")
		terms.VIXChange = rapid.Float64Range(-30, 60).Draw(t, "change")
		terms.RiskFree = rapid.Float64Range(0, 0.08).Draw(t, "bill")
		terms.LiquidAssets = rapid.Float64Range(0, 5).Draw(t, "liquid")
		sales, capacity := rapid.Float64Range(0, 200).Draw(t, "sales"), rapid.Float64Range(0, 150).Draw(t, "capacity")

		got := terms.clear(sales, capacity)
		premium, profit := printed(terms, sales, capacity, got.InvestorPurchase)
		most := min(sales, terms.LiquidAssets/(0.001*terms.VIX-0.0021))
		if math.Abs(premium*BasisPoints-got.PremiumBps) > 1e-8 || got.InvestorPurchase > most*(1+1e-12) {
			t.Fatalf("got %+v; the equations give %g bp and allow %g", got, premium*BasisPoints, most)
		}
		for i := range 1001 {
			q := most * float64(i) / 1000
			if _, rival := printed(terms, sales, capacity, q); rival > profit+1e-12 {
				t.Fatalf("buying %g earns %g, more than %g from %g", q, rival, profit, got.InvestorPurchase)
			}
		}
		if more := terms.clear(sales+1, capacity); more.PremiumBps < got.PremiumBps-1e-9 {
			t.Fatalf("a larger sale lowered the premium from %g to %g", got.PremiumBps, more.PremiumBps)
		}
	})
}

func TestCapacity(t *testing.T) {
	for _, c := range []struct {
		name   string
		market Market
		want   float64
		capped bool
	}{
		{"the 2007 dealer has no limit", marketAt(t, 2017, 60), 0, false},
		{"239/0.04 - 5522", marketAt(t, 2018, 13.8), 453, true},
		{"20 points of VIX take 30%", marketAt(t, 2018, 33.8), 317.1, true},
		{"a point of capital takes 2.39/0.04", marketAt(t, 2018, 10).Weakened(0.01, 0), 393.25, true},
		{"lost headroom is a limit of zero", marketAt(t, 2018, 10).Weakened(0.5, 0), 0, true},
	} {
		if got, capped := c.market.Capacity(); capped != c.capped || math.Abs(got-c.want) > 1e-9 {
			t.Errorf("%s: got %g, %v", c.name, got, capped)
		}
	}
}

func TestBadInputIsNamed(t *testing.T) {
	p := defaults(t)
	_, premium := Premium(PremiumInput{Terms: marketAt(t, 2018, 20).terms, Sales: -1})
	_, empty := Premium(PremiumInput{})
	_, market := p.Market(2018, scenario.Market{Conditions: scenario.Conditions{VIX: math.NaN()}})
	_, demand := Redemptions(DemandInput{Policy: p.Policy})
	p.Policy.Selling, p.Dealer2018.Tier1 = "diagonal", 0
	for want, err := range map[string]error{
		"sales is -1": premium, "daily_liquidation is 0": empty, "vix is NaN": market, "funds is empty": demand,
		`policy.selling is "diagonal"`: p.Validate(), "dealer_2018.tier1 is 0": p.Validate(),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v; want %q", err, want)
		}
	}
}
