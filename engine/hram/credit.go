package hram

// lending is the new debt for each dollar of a household's claims. It is decided at the end of a month
// and booked as the next one opens, which saves a second pass over the population.
type lending struct{ mortgage, consumer float64 }

// stepCredit lends, or calls for repayment, until both kinds of debt total the scenario's.
func (s *simulation) stepCredit() {
	t := &s.tally
	mortgages := s.startingMortgages*s.now.credit - t.mortgages
	if mortgages > 0 {
		toBuyers := s.admitBuyers(s.params.Mortgages.BuyerShare*mortgages, mortgages)
		s.offer.mortgage = divide(mortgages-toBuyers, t.mortgageClaims)
		t.mortgages += toBuyers + s.offer.mortgage*t.mortgageClaims
	} else {
		t.mortgages -= s.prepay(-mortgages, func(h *household) *float64 { return &h.mortgage })
	}
	if consumer := s.startingConsumer*s.now.credit - t.consumer; consumer > 0 {
		s.offer.consumer = divide(consumer, t.consumerClaims)
		t.consumer += s.offer.consumer * t.consumerClaims
	} else {
		t.consumer -= s.prepay(-consumer, func(h *household) *float64 { return &h.consumer })
	}
}

// admitBuyers gives eligible renters an entry-level house until their mortgages come nearest
// to the quota, without passing the limit. It returns what was lent.
func (s *simulation) admitBuyers(quota, limit float64) (lent float64) {
	terms := &s.params.Mortgages
	amortization := inMonths(terms.AmortizationYears)
	service := annuity(max(0, s.now.fixedRate)/12, amortization)
	for range s.renters {
		next := s.renters[s.nextRenter]
		h := &s.households[next.who]
		price := next.entryPrice * s.now.housePrices
		down := terms.DownPayment * price
		loan := price - down
		eligible := !h.bought && h.assets >= down && h.canBorrow()
		if eligible && s.payments(h)+loan*service <= terms.ServiceLimit*s.income(h) {
			if lent+h.weight*loan/2 > quota || lent+h.weight*loan > limit {
				break
			}
			h.assets -= down
			h.house, h.mortgage, h.bought = price, loan, true
			h.term, h.amortization, h.variable, h.mortgagePremium = int16(terms.TermMonths), amortization, false, 0
			s.renew(h)
			s.setNeeds(h)
			lent += h.weight * loan
			s.tally.buyers += h.weight
		}
		s.nextRenter = (s.nextRenter + 1) % len(s.renters)
	}
	return lent
}

// prepay has debtors in work repay the same share of what they can afford, out of spare
// consumption and then savings. It returns what they repaid, which may fall short of the amount.
func (s *simulation) prepay(amount float64, debt func(*household) *float64) float64 {
	able := func(h *household) float64 {
		if !h.canBorrow() {
			return 0
		}
		return min(*debt(h), h.spare+h.assets)
	}
	capacity := 0.0
	for i := range s.households {
		capacity += s.households[i].weight * able(&s.households[i])
	}
	share := min(1, divide(amount, capacity))
	for i := range s.households {
		h := &s.households[i]
		paid := share * able(h)
		forgone := min(paid, h.spare)
		*debt(h) -= paid
		h.spare -= forgone
		h.gained += forgone
		h.assets = max(0, h.assets-(paid-forgone))
	}
	return share * capacity
}
