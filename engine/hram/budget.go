package hram

import "slices"

// tally holds weighted sums over households for one month.
type tally struct {
	pay, unemployed                  float64
	mortgages, consumer              float64
	mortgageArrears, consumerArrears float64
	mortgageClaims, consumerClaims   float64
	sales, buyers                    float64
}

// trouble is a household that is out of work, behind, or short this month.
type trouble struct {
	who int
	// left is income after debt payments and minimum consumption, before any layoff.
	left, mortgageDue, consumerDue float64
}

// block is how many households are finished together, while they are in the processor's cache.
const block = 128

// stepBudgets takes every household through the month: returns, income, debt payments,
// saving, consumption, renewal.
func (s *simulation) stepBudgets() {
	var (
		troubled [block]trouble
		renewing [block]int32
	)
	for households := range slices.Chunk(s.households, block) {
		troubles, renewals := s.routineBudgets(households, &troubled, &renewing)
		for _, t := range troubled[:troubles] {
			s.troubledBudget(&households[t.who], t)
		}
		for _, i := range renewing[:renewals] {
			s.renew(&households[i])
		}
	}
	s.offer = lending{}
}

// routineBudgets is the hot loop. It calls nothing, so its sums stay in registers, and
// it lists the few households that are in trouble or due to renew, to be finished afterwards.
func (s *simulation) routineBudgets(
	households []household, troubled *[block]trouble, renewing *[block]int32,
) (troubles, renewals int) {
	now, month, p := &s.now, int16(s.month), &s.params
	var mortgages, consumer, claims float64
	for i := range households {
		h := &households[i]
		income := h.pay*s.wage + h.transfers*now.prices
		returns := h.assets * now.assetReturn
		assets := h.assets + returns

		// What is borrowed is consumed.
		borrowed := s.offer.consumer * h.consumerClaim
		debt := h.consumer + borrowed
		interest, repaid := debt*(now.consumerRate+h.consumerPremium), debt*p.Consumer.Repayment
		debt -= repaid
		h.consumer = debt
		gained := h.gained + returns - borrowed - interest
		consumerDue := interest + repaid

		var mortgage, mortgageDue float64
		if h.house > 0 || h.mortgage > 0 {
			appreciation := h.house * now.houseReturn
			h.house += appreciation
			borrowed = s.offer.mortgage * h.mortgageClaim
			mortgage = h.mortgage + borrowed
			interest, mortgageDue = mortgage*h.mortgageRate, mortgage*h.mortgageService
			mortgage += interest - mortgageDue
			h.mortgage, h.mortgageClaim = mortgage, 0
			gained += appreciation - borrowed - interest
			if h.renewal == month {
				renewing[renewals] = int32(i)
				renewals++
			}
		}

		due := mortgageDue + consumerDue
		left := income - h.needs*income - due
		if left < 0 || !h.canBorrow() {
			h.assets, h.gained = assets, gained+left+due
			troubled[troubles] = trouble{i, left, mortgageDue, consumerDue}
			troubles++
			continue
		}
		// It saves what it wants to and can, and consumes the rest.
		saved := p.Budget.SavingSpeed * (h.cushion*income - assets)
		if saved > left {
			saved = left
		}
		h.assets, h.spare, h.gained = assets+saved, left-saved, gained+saved+due
		if h.unusedCredit < h.creditLimit {
			h.unusedCredit = min(h.creditLimit, h.unusedCredit+repaid)
		}
		h.consumerClaim = debt
		consumer += h.weight * debt

		// Owners borrow in step with their mortgage, their unused equity and their unused income.
		if mortgage > 0 {
			mortgages += h.weight * mortgage
			lendable, affordable := p.Mortgages.RefinanceLimit*h.house, p.Mortgages.ServiceLimit*income
			if lendable > mortgage && affordable > due {
				h.mortgageClaim = mortgage * (lendable - mortgage) * (affordable - due) / (lendable * affordable)
				claims += h.weight * h.mortgageClaim
			}
		}
	}
	t := &s.tally
	t.mortgages, t.mortgageClaims = t.mortgages+mortgages, t.mortgageClaims+claims
	t.consumer, t.consumerClaims = t.consumer+consumer, t.consumerClaims+consumer
	return troubles, renewals
}

// troubledBudget finishes the month of a household that saves nothing and gets no new loan.
func (s *simulation) troubledBudget(h *household, month trouble) {
	t, left := &s.tally, month.left
	if h.unemployed {
		lost, benefit := s.outOfWork(h)
		left += benefit - lost
		h.gained += benefit - lost
		h.monthsOut++
	}
	if left >= 0 {
		h.spare = left
		h.gained -= left
		s.record(h, false, false)
	} else {
		s.cover(h, -left, month.mortgageDue, month.consumerDue)
	}
	h.mortgageClaim, h.consumerClaim = 0, 0
	t.mortgages += h.weight * h.mortgage
	t.consumer += h.weight * h.consumer
	if int(h.mortgageBehind) >= s.params.Distress.ArrearsMonths {
		t.mortgageArrears += h.weight * h.mortgage
	}
	if int(h.consumerBehind) >= s.params.Distress.ArrearsMonths {
		t.consumerArrears += h.weight * h.consumer
	}
}

// cover meets a shortfall from savings, the credit line, then a sale. What is still short is
// missed, on consumer debt before the mortgage, and stays owing.
func (s *simulation) cover(h *household, short, mortgageDue, consumerDue float64) {
	take := func(available float64) float64 {
		if available > short {
			available = short
		}
		short -= available
		return available
	}
	h.spare = 0
	h.assets -= take(h.assets)
	if short == 0 {
		s.record(h, false, false)
		return
	}
	line := h.unusedCredit
	if h.house > 0 {
		line = min(line, max(0, h.house-h.mortgage))
	}
	drawn := take(line)
	h.consumer += drawn
	h.unusedCredit -= drawn

	equity := (1-s.params.Distress.SellingCost)*h.house - h.mortgage
	if short > 0 && equity > 0 && h.sells {
		s.sell(h)
		s.tally.sales += h.weight
		h.assets -= take(h.assets)
		mortgageDue = 0
	}
	consumerMissed := take(consumerDue)
	mortgageMissed := take(mortgageDue)
	h.consumer += consumerMissed
	h.mortgage += mortgageMissed
	// With nothing left to miss, consumption falls below the minimum.
	h.gained += short
	s.record(h, mortgageMissed > 0, consumerMissed > 0)
}

// sell repays the mortgage from the house. The lender bears any loss.
func (s *simulation) sell(h *household) {
	cost := s.params.Distress.SellingCost * h.house
	equity := h.house - cost - h.mortgage
	h.gained += max(0, -equity) - cost
	h.assets += max(0, equity)
	h.house, h.mortgage, h.mortgageBehind = 0, 0, 0
}

// record counts months behind: up by one when a payment is missed, down by one when it is made.
// Debt that is too far behind is foreclosed on or written off.
func (s *simulation) record(h *household, mortgageMissed, consumerMissed bool) {
	count := func(behind int8, missed bool) int8 {
		if missed {
			return behind + 1
		}
		return max(0, behind-1)
	}
	h.mortgageBehind = count(h.mortgageBehind, mortgageMissed)
	h.consumerBehind = count(h.consumerBehind, consumerMissed)
	if int(h.mortgageBehind) >= s.params.Distress.WriteOffMonths {
		s.sell(h)
	}
	if int(h.consumerBehind) >= s.params.Distress.WriteOffMonths {
		h.gained += h.consumer
		h.consumer, h.consumerBehind, h.unusedCredit, h.creditLimit = 0, 0, 0, 0
	}
}
