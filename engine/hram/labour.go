package hram

import "math"

const weeksPerMonth = 52.0 / 12

// mainShare returns the part of a household's pay that a layoff takes away.
func (s *simulation) mainShare(h *household) float64 {
	if h.secondEarner {
		return s.params.Labour.MainEarnerShare
	}
	return 1
}

// spell is one household's time out of work.
type spell struct {
	who int32
	// left is in units of the mean spell.
	left float32
	// lostPay is weighted, and before the wage level.
	weight, lostPay float64
}

// shockIncomes moves the permanent pay of this month's twelfth of the households, if they are in work.
func (s *simulation) shockIncomes(shocks []float32) {
	first := s.month % 12 * len(shocks)
	for i := first; i < min(first+len(shocks), len(s.households)); i++ {
		if h := &s.households[i]; !h.unemployed {
			change := h.pay * (float64(shocks[i-first]) - 1)
			h.pay += change
			s.fullPay += h.weight * change
		}
	}
}

// endSpells returns the weight of those still out of work, less the target.
func (s *simulation) endSpells(target float64) (excess float64) {
	// A spell runs out sooner the shorter the mean spell, which follows unemployment.
	weeks := s.conditions.SpellWeeks * math.Pow(max(s.now.unemployment, 0.001)/s.conditions.Unemployment, s.params.Labour.SpellElasticity)
	excess, still := -target, s.jobless[:0]
	for _, out := range s.jobless {
		if out.left -= float32(weeksPerMonth / weeks); out.left > 0 {
			excess, still = excess+out.weight, append(still, out)
		} else {
			s.households[out.who].unemployed = false
		}
	}
	// When unemployment falls faster than spells end, the newest layoffs are recalled.
	for last := len(still) - 1; last >= 0 && excess > still[last].weight/2; last-- {
		s.households[still[last].who].unemployed = false
		excess, still = excess-still[last].weight, still[:last]
	}
	s.jobless = still
	return excess
}

// stepLabour ends and starts spells until unemployment is the scenario's, then sets the wage
// level so that total pay is too.
func (s *simulation) stepLabour(draws *monthDraws) {
	s.shockIncomes(draws.incomeShocks)
	excess := s.endSpells(s.now.unemployment * s.labourForce)
	for _, next := range draws.layoffs {
		h := &s.households[next.who]
		if h.unemployed {
			continue
		}
		if excess > -h.weight/2 {
			break
		}
		h.unemployed, h.monthsOut = true, 0
		s.jobless = append(s.jobless, spell{next.who, next.spell, h.weight, h.weight * h.pay * s.mainShare(h)})
		excess += h.weight
	}

	earned := s.fullPay
	for _, out := range s.jobless {
		earned -= out.lostPay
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
