package hram

// The marks of a vulnerable household: debt payments over 40% of income, debt over 350%.
const highService, highDebt = 0.4, 3.5

// tally holds weighted sums over households for one month.
type tally struct {
	pay, unemployed                  float64
	mortgages, consumer              float64
	mortgageArrears, consumerArrears float64
	mortgageAppetite, consumerRoom   float64
	debtors, highService, highDebt   float64
	sales, buyers                    float64
}

// stepBudgets takes every household through the month: returns, income, debt payments, saving, consumption.
func (s *simulation) stepBudgets() {
	var t tally
	now, p := s.now, &s.params
	repayment, savingSpeed := p.Consumer.Repayment, p.Budget.SavingSpeed
	serviceLimit, refinanceLimit := p.Mortgages.ServiceLimit, p.Mortgages.RefinanceLimit
	s.tally = tally{}
	for i := range s.households {
		h := &s.households[i]
		returns, appreciation := h.assets*now.assetReturn, h.house*now.houseReturn
		h.assets += returns
		h.house += appreciation
		normal := s.income(h)
		income, saving := normal, savingSpeed*(h.cushion*normal-h.assets)
		t.pay += h.weight * h.pay * s.wage
		if h.unemployed {
			lost, benefit := s.outOfWork(i)
			income, saving = normal-lost+benefit, 0
			t.pay -= h.weight * lost
			t.unemployed += h.weight
		}
		if h.renewal--; h.renewal <= 0 && h.mortgage > 0 {
			s.renew(i)
		}

		mortgageInterest, consumerInterest := h.mortgage*h.mortgageRate, h.consumer*(now.consumerRate+h.consumerPremium)
		mortgageDue, repaid := h.mortgage*h.mortgageService, h.consumer*repayment
		consumerDue := consumerInterest + repaid
		due, minimum := mortgageDue+consumerDue, h.needs*normal
		h.mortgage += mortgageInterest - mortgageDue
		h.consumer -= repaid
		h.gained += income + returns + appreciation
		h.spent += minimum + mortgageInterest + consumerInterest

		if left := income - due - minimum; left >= 0 {
			if saving > left {
				saving = left
			}
			h.assets += saving
			h.spare = left - saving
			h.spent += h.spare
			if h.unusedCredit < h.creditLimit {
				h.unusedCredit = min(h.creditLimit, h.unusedCredit+repaid)
			}
			if h.mortgageBehind|h.consumerBehind != 0 {
				s.record(h, false, false)
			}
		} else {
			s.cover(i, -left, mortgageDue, consumerDue)
		}

		h.appetite = 0
		debt := h.mortgage + h.consumer
		if debt == 0 {
			continue
		}
		t.debtors += h.weight
		t.mortgages += h.weight * h.mortgage
		t.consumer += h.weight * h.consumer
		if due > highService*income {
			t.highService += h.weight
		}
		if debt > highDebt*12*normal {
			t.highDebt += h.weight
		}
		if !h.canBorrow() {
			s.countArrears(h, &t)
			continue
		}
		t.consumerRoom += h.weight * h.consumer
		// Owners borrow in step with their mortgage, their unused equity and their unused income.
		if lendable, affordable := refinanceLimit*h.house, serviceLimit*normal; lendable > h.mortgage && affordable > due {
			h.appetite = h.mortgage * (lendable - h.mortgage) * (affordable - due) / (lendable * affordable)
			t.mortgageAppetite += h.weight * h.appetite
		}
	}
	t.sales = s.tally.sales
	s.tally = t
}

func (s *simulation) countArrears(h *household, t *tally) {
	if int(h.mortgageBehind) >= s.params.Distress.ArrearsMonths {
		t.mortgageArrears += h.weight * h.mortgage
	}
	if int(h.consumerBehind) >= s.params.Distress.ArrearsMonths {
		t.consumerArrears += h.weight * h.consumer
	}
}

// cover meets a shortfall from savings, the credit line, then a sale. What is still short is
// missed, on consumer debt before the mortgage, and stays owing.
func (s *simulation) cover(i int, short, mortgageDue, consumerDue float64) {
	h := &s.households[i]
	take := func(available float64) float64 {
		taken := min(short, available)
		short -= taken
		return taken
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

	if equity := (1-s.params.Distress.SellingCost)*h.house - h.mortgage; short > 0 && equity > 0 && s.members[i].sells {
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
