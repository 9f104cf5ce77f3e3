package ramm

import (
	"testing"

	"github.com/riskmon/riskmon/engine/scenario"
)

// crisisAt returns a calm year with a lasting jump in the given month.
func crisisAt(month int) scenario.Path {
	path := make(scenario.Path, 13)
	for h := range path {
		e := scenario.Economy{Equity: 1, ShortRate: 0.02, LongRate: 0.03, Spread: 0.02, Stress: 0.1}
		if h >= month {
			e = scenario.Economy{Equity: 0.8, ShortRate: 0.01, LongRate: 0.03, Spread: 0.04, Stress: 0.6}
		}
		path[h] = scenario.Month{US: e, CA: e}
	}
	return path
}

func TestWorstQuartersAreAlignedBeforeAveraging(t *testing.T) {
	p := defaults(t).Market
	quarter, err := WorstQuarter(p, crisisAt(2), crisisAt(11))
	if err != nil {
		t.Fatal(err)
	}
	m := quarter.Market(scenario.Conditions{VIX: 15, BillRate: 0.004, Spreads: scenario.ByRating{3: 0.015}}, p)
	near(t, "BBB shock", m.Shock.Spreads[3], 0.02*p.SpreadBetas[3], 1e-12)
	near(t, "BBB level", m.Conditions.Spreads[3], 0.015+m.Shock.Spreads[3], 1e-12)
	near(t, "2-year shock", m.Shock.Rates[0], -0.01*(1-p.LongWeights[0]), 1e-12)
	near(t, "equity", m.Shock.Equity, -0.2, 1e-12)
	near(t, "VIX", m.Conditions.VIX, 15+0.5*p.VIXPerStress, 1e-9)
	near(t, "funding spread", m.Conditions.FundingSpread, 0.5*p.FundingPerStress, 1e-12)
	near(t, "bill rate at the zero bound", m.Conditions.BillRate, 0, 0)
}

func TestWorstQuarterRefusesUnusablePaths(t *testing.T) {
	for name, path := range map[string]scenario.Path{"short": crisisAt(1)[:3], "blank": make(scenario.Path, 13)} {
		if _, err := WorstQuarter(defaults(t).Market, path); err == nil {
			t.Errorf("a %s path was accepted", name)
		}
	}
}
