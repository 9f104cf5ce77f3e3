package tdsa_test

import (
	"strings"
	"testing"

	"github.com/riskmon/riskmon/engine/illustrative"
	"github.com/riskmon/riskmon/engine/scenario"
	"github.com/riskmon/riskmon/engine/tdsa"
	"github.com/riskmon/riskmon/schemas"
)

func TestBanksFollowTheirHomeEconomy(t *testing.T) {
	var p tdsa.Params
	if err := schemas.Defaults("tdsa", &p); err != nil {
		t.Fatal(err)
	}
	rates := scenario.Economy{Unemployment: 0.06, ShortRate: 0.03, LongRate: 0.04, Spread: 0.02}
	today := scenario.Month{US: rates, CA: rates}
	calm, canadianCrash := scenario.Steady(today, 12), scenario.Steady(today, 12)
	for h := 1; h <= 12; h++ {
		canadianCrash[h].CA.Equity = 0.5
	}
	banks := illustrative.Banks(2018)[:2]
	capital := func(path scenario.Path) float64 {
		projections, err := tdsa.Project(p, banks, path, nil)
		if err != nil {
			t.Fatal(err)
		}
		return projections[0].Quarters[4].CET1
	}
	if capital(canadianCrash) >= capital(calm) {
		t.Error("a Canadian crash costs a Canadian bank nothing")
	}

	banks[0].Economy = scenario.UnitedStates
	if _, err := tdsa.Project(p, banks, calm, nil); err == nil || !strings.Contains(err.Error(), "one home") {
		t.Errorf("a book with two homes gave %v", err)
	}
	banks[1].Economy = scenario.UnitedStates
	if capital(canadianCrash) != capital(calm) {
		t.Error("a Canadian crash moves a US bank")
	}
}
