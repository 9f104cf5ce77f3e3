package hram

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/riskmon/riskmon/engine/scenario"
)

// The constants in this file decide only where simulated households are spent.
// They change the sampling error of a result, and not its expectation.

// timeToArrears lays every candidate off in a housing bust, and notes the month in which each kind
// of its debt falls into arrears. A likely buyer is taken to have bought, and nobody sells.
func (pop *Population) timeToArrears(candidates []candidate) {
	const longestSpell, housesLeft, assetsLeft, shortRate = 30, 0.75, 0.8, 0.025
	pilot := *pop
	pilot.members = make([]member, len(candidates))
	for i, c := range candidates {
		m := member{Household: c.Household, debtWeight: c.Weight}
		if c.purchase > 0 {
			down := pop.params.Mortgages.DownPayment * c.purchase
			m.HouseValue, m.Mortgage = c.purchase, c.purchase-down
			m.FinancialAssets -= down
		}
		m.HouseValue *= housesLeft
		m.FinancialAssets *= assetsLeft
		pilot.members[i] = m
	}
	s := simulation{Population: &pilot, households: make([]household, len(candidates)), wage: 1}
	s.conditions.ShortRate = shortRate
	s.now = s.macro(scenario.Steady(scenario.Month{}, 1), 1)
	for i := range s.households {
		s.open(i)
		h := &s.households[i]
		s.fullPay += h.jobs * h.pay
		h.unemployed = !candidates[i].Inactive
	}
	late := int8(pop.params.Distress.ArrearsMonths)
	for month := 1; month <= longestSpell; month++ {
		s.stepBudgets()
		for i := range candidates {
			c, h := &candidates[i], &s.households[i]
			if c.mortgageMonths == 0 && h.mortgageBehind >= late {
				c.mortgageMonths = month
			}
			if c.consumerMonths == 0 && h.consumerBehind >= late {
				c.consumerMonths = month
			}
		}
	}
}

// allot decides how many members stand for each candidate. Arrears are rare, so most go where they lower
// the variance of arrears most: in proportion to debt times the root of the chance of default.
// Candidates that can hardly default matter for the totals alone, and a systematic sample stands for them.
// Nothing here depends on the seed.
func (p Params) allot(candidates []candidate, records int) {
	members := make([]float64, len(candidates))
	spread := func(total float64, claim func(*candidate) float64) {
		claims := make([]float64, len(candidates))
		for i := range candidates {
			claims[i] = candidates[i].Weight * claim(&candidates[i])
		}
		floats.AddScaled(members, divide(total, floats.Sum(claims)), claims)
	}
	rootChance := func(c *candidate, months int) float64 {
		const meanSpell = 6 // months, in a recession
		if months == 0 {
			return 0
		}
		return math.Sqrt(p.Labour.risk(&c.Household) * math.Exp(-float64(months)/meanSpell))
	}

	spread(float64(p.SecureSample)/2, func(*candidate) float64 { return 1 })
	spread(float64(p.SecureSample)/2, (*candidate).debt)
	for i := range members {
		if members[i] > 1 || p.SecureSample == 0 {
			members[i] = 1
		}
	}
	// About a sixth of the records are fragile enough to be followed before any is split.
	fragile := (1.0/6 + p.SplitShare) * float64(records)
	spread(0.7*fragile, func(c *candidate) float64 { return c.mortgage * rootChance(c, c.mortgageMonths) })
	spread(0.2*fragile, func(c *candidate) float64 { return c.ConsumerDebt * rootChance(c, c.consumerMonths) })
	// A thin buffer can also fail without a layoff, as when rates rise.
	spread(0.1*fragile, func(c *candidate) float64 { return c.debt() * math.Exp(-c.buffer/p.FragileMonths) })

	due := 0.5
	for i, share := range members {
		c := &candidates[i]
		if share >= 1 {
			c.copies = int(math.Round(share))
			continue
		}
		c.debtWeight = 0
		due += share
		if due >= 1 {
			c.debtWeight = c.Weight / share
			due--
		}
	}
}
