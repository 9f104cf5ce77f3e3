package hram

// stepCredit lends, or calls for repayment, until both kinds of debt total the scenario's.
// What is borrowed is consumed, but for a first-time buyer's mortgage.
func (s *simulation) stepCredit() {
	t := &s.tally
	mortgages := s.startingMortgages*s.now.credit - t.mortgages
	consumer := s.startingConsumer*s.now.credit - t.consumer
	if mortgages > 0 {
		mortgages -= s.admitBuyers(s.params.Mortgages.BuyerShare*mortgages, mortgages)
	}
	perAppetite, perDollar := divide(max(0, mortgages), t.mortgageAppetite), divide(max(0, consumer), t.consumerRoom)
	t.mortgages, t.consumer = 0, 0
	for i := range s.households {
		h := &s.households[i]
		if h.canBorrow() {
			onHouse, onCredit := perAppetite*h.appetite, perDollar*h.consumer
			h.mortgage += onHouse
			h.consumer += onCredit
			h.spent += onHouse + onCredit
		}
		t.mortgages += h.weight * h.mortgage
		t.consumer += h.weight * h.consumer
	}
	if mortgages < 0 {
		t.mortgages -= s.prepay(-mortgages, func(h *household) *float64 { return &h.mortgage })
	}
	if consumer < 0 {
		t.consumer -= s.prepay(-consumer, func(h *household) *float64 { return &h.consumer })
	}
}

// admitBuyers gives eligible renters an entry-level house until their mortgages come nearest
// to the quota, without passing the limit. It returns what was lent.
func (s *simulation) admitBuyers(quota, limit float64) (lent float64) {
	terms := &s.params.Mortgages
	service := annuity(max(0, s.now.fixedRate)/12, terms.AmortizationYears)
	for _, i := range s.renters {
		h := &s.households[i]
		price := s.members[i].entryPrice * s.now.housePrices
		down := terms.DownPayment * price
		loan := price - down
		if h.bought || h.assets < down || !h.canBorrow() || s.payments(h)+loan*service > terms.ServiceLimit*s.income(h) {
			continue
		}
		if lent+h.weight*loan/2 > quota || lent+h.weight*loan > limit {
			break
		}
		h.assets -= down
		h.house, h.mortgage, h.bought = price, loan, true
		s.renew(int(i))
		s.setNeeds(h)
		lent += h.weight * loan
		s.tally.buyers += h.weight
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
		h.spent -= forgone
		h.assets = max(0, h.assets-(paid-forgone))
	}
	return share * capacity
}
