package hram

import "math"

const weeksPerMonth = 52.0 / 12

// worker is a member's place in the labour market.
type worker struct {
	// jobs is the number of households that it stands for there.
	jobs float64
	// pay is monthly labour income in work, before the wage level.
	pay                      float64
	monthsOut                int16
	unemployed, secondEarner bool
}

func newWorker(m *member) worker {
	w := worker{jobs: m.Weight, secondEarner: m.SecondEarner}
	if !m.Inactive {
		w.pay = (m.Income - m.Transfers) / 12
	}
	return w
}

// worker returns member i's.
func (s *simulation) worker(i int) *worker {
	if i < len(s.households) {
		return &s.households[i].worker
	}
	return &s.jobsOnly[i-len(s.households)]
}

// mainShare returns the part of a household's pay that a layoff takes away.
func (s *simulation) mainShare(w *worker) float64 {
	if w.secondEarner {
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
	for i := first; i < min(first+len(shocks), len(s.members)); i++ {
		if w := s.worker(i); !w.unemployed {
			change := w.pay * (float64(shocks[i-first]) - 1)
			w.pay += change
			s.fullPay += w.jobs * change
		}
	}
}

// endSpells returns the weight of those still out of work, less the target.
func (s *simulation) endSpells(target float64) (excess float64) {
	// A spell runs out sooner the shorter the mean spell, which follows unemployment.
	slack := max(s.now.unemployment, 0.001) / s.conditions.Unemployment
	weeks := s.conditions.SpellWeeks * math.Pow(slack, s.params.Labour.SpellElasticity)
	elapsed := float32(weeksPerMonth / weeks)
	excess, still := -target, s.jobless[:0]
	for _, out := range s.jobless {
		out.left -= elapsed
		if out.left > 0 {
			excess, still = excess+out.weight, append(still, out)
		} else {
			s.worker(int(out.who)).unemployed = false
		}
	}
	// When unemployment falls faster than spells end, the newest layoffs are recalled.
	for last := len(still) - 1; last >= 0 && excess > still[last].weight/2; last-- {
		s.worker(int(still[last].who)).unemployed = false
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
		w := s.worker(int(next.who))
		if w.unemployed {
			continue
		}
		if excess > -w.jobs/2 {
			break
		}
		w.unemployed, w.monthsOut = true, 0
		s.jobless = append(s.jobless, spell{next.who, next.spell, w.jobs, w.jobs * w.pay * s.mainShare(w)})
		excess += w.jobs
	}

	earned := s.fullPay
	for _, out := range s.jobless {
		earned -= out.lostPay
		s.tally.unemployed += out.weight
	}
	if s.month < s.params.WarmUpMonths {
		s.startingPay = earned
	} else if earned > 1e-6*s.fullPay {
		s.wage = s.startingPay * s.now.labourIncome / earned
	}
	s.tally.pay = earned * s.wage
}

// outOfWork returns the pay that an unemployed household has lost, and what it is given instead.
func (s *simulation) outOfWork(h *household) (lost, benefit float64) {
	l := &s.params.Labour
	lost = h.pay * s.wage * s.mainShare(&h.worker)
	meanPay := s.fullPay * s.wage / s.labourForce
	switch {
	case int(h.monthsOut) < l.InsuranceMonths && h.insured:
		benefit = l.Replacement * min(lost, l.InsurableCap*meanPay)
	case !h.secondEarner:
		benefit = min(l.Replacement*lost, l.Assistance*meanPay)
	}
	return lost, benefit
}
