package hram

import (
	"math"
	"testing"

	"github.com/riskmon/riskmon/engine/illustrative"
)

// The sample must hold the debts of the records that it stands for, and those must hardly default.
func TestASampleStandsForSecureHouseholds(t *testing.T) {
	households, p := illustrative.Households(10000), defaults(t)
	sampled := settle(t, p, households)
	p.SecureSample = 0
	whole := settle(t, p, households)
	if got, all := sampled.settled.budgets, whole.settled.budgets; 3*got > 2*all {
		t.Errorf("%d budgets of %d are followed", got, all)
	}
	got, want := sampled.Steady[0], whole.Steady[0]
	for name, gap := range map[string]float64{
		"pay":                got.Pay/want.Pay - 1,
		"mortgages":          got.Mortgages/want.Mortgages - 1,
		"consumer debt":      got.ConsumerDebt/want.ConsumerDebt - 1,
		"high debt share":    got.HighDebt - want.HighDebt,
		"high service share": got.HighService - want.HighService,
	} {
		if math.Abs(gap) > 0.03 {
			t.Errorf("sampling moves %s by %.3f", name, gap)
		}
	}

	s, path := whole.settled, recession.path()
	for month := 1; month <= 24; month++ {
		s.now = s.macro(path, month)
		s.step()
	}
	var secure, all float64
	for i, h := range s.households {
		if int(h.mortgageBehind) < p.Distress.ArrearsMonths {
			continue
		}
		all += h.weight * h.mortgage
		m := s.members[i]
		if !h.bought && 12*(m.FinancialAssets+m.UnusedCredit) >= p.SecureMonths*m.Income {
			secure += h.weight * h.mortgage
		}
	}
	if !(secure < 0.05*all) {
		t.Errorf("secure households hold %.1f%% of a recession's mortgage arrears", 100*secure/all)
	}
}
