package hram

import (
	"math"
	"slices"
)

const weeksPerMonth = 52.0 / 12

// mainShare returns the part of a household's pay that a layoff takes away.
func (s *simulation) mainShare(h *household) float64 {
	if h.secondEarner {
		return s.params.Labour.MainEarnerShare
	}
	return 1
}

// stepLabour ends and starts spells until unemployment is the scenario's, then sets the wage
// level so that total pay is too.
func (s *simulation) stepLabour(draws *monthDraws) {
	for i, k := s.month%12, 0; i < len(s.households); i, k = i+12, k+1 {
		h := &s.households[i]
		change := h.pay * (float64(draws.incomeShocks[k]) - 1)
		h.pay += change
		s.fullPay += h.weight * change
	}

	// A spell runs out sooner the shorter the mean spell, which follows unemployment.
	weeks := s.conditions.SpellWeeks * math.Pow(max(s.now.unemployment, 0.001)/s.conditions.Unemployment, s.params.Labour.SpellElasticity)
	excess := -s.now.unemployment * s.labourForce
	for _, i := range s.jobless {
		h := &s.households[i]
		h.monthsOut++
		if h.spell -= float32(weeksPerMonth / weeks); h.spell > 0 {
			excess += h.weight
		} else {
			h.unemployed = false
		}
	}
	// When unemployment falls faster than spells end, the newest layoffs are recalled.
	for _, i := range slices.Backward(s.jobless) {
		if h := &s.households[i]; h.unemployed && excess > h.weight/2 {
			h.unemployed, excess = false, excess-h.weight
		}
	}
	s.jobless = slices.DeleteFunc(s.jobless, func(i int32) bool { return !s.households[i].unemployed })
	for _, next := range draws.layoffs {
		h := &s.households[next.who]
		if h.unemployed {
			continue
		}
		if excess > -h.weight/2 {
			break
		}
		h.unemployed, h.spell, h.monthsOut = true, next.spell, 0
		s.jobless, excess = append(s.jobless, next.who), excess+h.weight
	}

	earned := s.fullPay
	for _, i := range s.jobless {
		h := &s.households[i]
		earned -= h.weight * h.pay * s.mainShare(h)
	}
	if s.month < s.params.WarmUpMonths {
		s.startingPay = earned
	} else if earned > 1e-6*s.fullPay {
		s.wage = s.startingPay * s.now.labourIncome / earned
	}
}

// outOfWork returns the pay that an unemployed household has lost, and what it is given instead.
func (s *simulation) outOfWork(h *household) (lost, benefit float64) {
	l := &s.params.Labour
	lost = h.pay * s.wage * s.mainShare(h)
	meanPay := s.fullPay * s.wage / s.labourForce
	switch {
	case int(h.monthsOut) < l.InsuranceMonths && h.insured:
		benefit = l.Replacement * min(lost, l.InsurableCap*meanPay)
	case !h.secondEarner:
		benefit = min(l.Replacement*lost, l.Assistance*meanPay)
	}
	return lost, benefit
}
