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

// stepBudgets takes every household through the month: returns, income, debt payments, saving, consumption, renewal.
func (s *simulation) stepBudgets() {
	s.tally = tally{}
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
func (s *simulation) routineBudgets(households []household, troubled *[block]trouble, renewing *[block]int32) (troubles, renewals int) {
	now, offer, wage := &s.now, s.offer, s.wage
	repayment, savingSpeed := s.params.Consumer.Repayment, s.params.Budget.SavingSpeed
	serviceLimit, refinanceLimit := s.params.Mortgages.ServiceLimit, s.params.Mortgages.RefinanceLimit
	var pay, mortgages, consumer, claims float64
	for i := range households {
		h := &households[i]
		offer.make(h)
		returns, appreciation := h.assets*now.assetReturn, h.house*now.houseReturn
		h.assets += returns
		h.house += appreciation
		income := h.pay*wage + h.transfers*now.prices
		pay += h.weight * h.pay
		renewing[renewals] = int32(i)
		if h.renewal--; h.renewal == 0 {
			renewals++
		}

		mortgageInterest, consumerInterest := h.mortgage*h.mortgageRate, h.consumer*(now.consumerRate+h.consumerPremium)
		mortgageDue, repaid := h.mortgage*h.mortgageService, h.consumer*repayment
		due, minimum := mortgageDue+consumerInterest+repaid, h.needs*income
		h.mortgage += mortgageInterest - mortgageDue
		h.consumer -= repaid
		h.gained += income + returns + appreciation
		h.spent += minimum + mortgageInterest + consumerInterest
		left := income - due - minimum
		if left < 0 || !h.canBorrow() {
			troubled[troubles] = trouble{i, left, mortgageDue, consumerInterest + repaid}
			troubles++
			continue
		}
		h.save(left, savingSpeed*(h.cushion*income-h.assets))
		if h.unusedCredit < h.creditLimit {
			h.unusedCredit = min(h.creditLimit, h.unusedCredit+repaid)
		}

		// Owners borrow in step with their mortgage, their unused equity and their unused income.
		h.mortgageClaim, h.consumerClaim = 0, h.consumer
		if lendable, affordable := refinanceLimit*h.house, serviceLimit*income; h.mortgage > 0 && lendable > h.mortgage && affordable > due {
			h.mortgageClaim = h.mortgage * (lendable - h.mortgage) * (affordable - due) / (lendable * affordable)
			claims += h.weight * h.mortgageClaim
		}
		mortgages += h.weight * h.mortgage
		consumer += h.weight * h.consumer
	}
	t := &s.tally
	t.pay += pay * wage
	t.mortgages, t.mortgageClaims = t.mortgages+mortgages, t.mortgageClaims+claims
	t.consumer, t.consumerClaims = t.consumer+consumer, t.consumerClaims+consumer
	return troubles, renewals
}

// save puts aside what the household wants to and can, and consumes the rest of what is left.
func (h *household) save(left, wanted float64) {
	if wanted > left {
		wanted = left
	}
	h.assets += wanted
	h.spare = left - wanted
	h.spent += h.spare
}

// troubledBudget finishes the month of a household that saves nothing and gets no new loan.
func (s *simulation) troubledBudget(h *household, month trouble) {
	t, left := &s.tally, month.left
	if h.unemployed {
		lost, benefit := s.outOfWork(h)
		left += benefit - lost
		h.gained += benefit - lost
		t.pay -= h.weight * lost
		t.unemployed += h.weight
		h.monthsOut++
	}
	if left >= 0 {
		h.save(left, 0)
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
	line := h.unusedCredit
	if h.house > 0 {
		line = min(line, max(0, h.house-h.mortgage))
	}
	drawn := take(line)
	h.consumer += drawn
	h.unusedCredit -= drawn

	if equity := (1-s.params.Distress.SellingCost)*h.house - h.mortgage; short > 0 && equity > 0 && h.sells {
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
	h.spent -= short
	s.record(h, mortgageMissed > 0, consumerMissed > 0)
}

// sell repays the mortgage from the house. The lender bears any loss.
func (s *simulation) sell(h *household) {
	cost := s.params.Distress.SellingCost * h.house
	equity := h.house - cost - h.mortgage
	h.spent += cost
	h.gained += max(0, -equity)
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
	h.mortgageBehind, h.consumerBehind = count(h.mortgageBehind, mortgageMissed), count(h.consumerBehind, consumerMissed)
	if int(h.mortgageBehind) >= s.params.Distress.WriteOffMonths {
		s.sell(h)
	}
	if int(h.consumerBehind) >= s.params.Distress.WriteOffMonths {
		h.gained += h.consumer
		h.consumer, h.consumerBehind, h.unusedCredit, h.creditLimit = 0, 0, 0, 0
	}
}
