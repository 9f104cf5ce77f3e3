package hram

import "cmp"

// household is one member's changing state, in dollars. Flows and rates are monthly.
type household struct {
	worker
	// weight is the number of households that its budget stands for.
	weight float64
	// transfers are before the price level.
	transfers float64
	// needs is minimum consumption, and cushion the assets that it aims for, as multiples of its income in work.
	needs, cushion float64

	assets, house, mortgage, consumer float64
	unusedCredit, creditLimit         float64
	// mortgageService is the payment on each dollar of mortgage.
	mortgageRate, mortgageService float64
	// mortgagePremium is what it paid a year above the survey's mean.
	mortgagePremium, consumerPremium float64

	// gained adds up every flow that changes net worth.
	gained float64
	// spare is this month's consumption above the minimum.
	spare float64
	// The claims set its share of this month's new lending.
	mortgageClaim, consumerClaim float64

	// The terms below repeat the record's, which the monthly loop would wait on memory for.
	term, amortization int16
	// renewal is the month of the simulation in which the mortgage is next renewed.
	renewal                        int16
	mortgageBehind, consumerBehind int8
	variable, insured, sells       bool
	// bought means that the mortgage is a first-time buyer's.
	bought bool
}

// variableMonths is how often a variable rate resets.
const variableMonths = 3

// annuity returns the level payment on one dollar at a monthly rate.
func annuity(rate float64, months int16) float64 {
	if rate < 1e-7 {
		return 1 / float64(months)
	}
	growth := 1.0
	for power := 1 + rate; months > 0; months, power = months>>1, power*power {
		if months&1 == 1 {
			growth *= power
		}
	}
	return rate * growth / (growth - 1)
}

func inMonths(years float64) int16 { return int16(12 * max(1, years)) }

// renew resets a mortgage to the going rate plus the household's premium.
func (s *simulation) renew(h *household) {
	rate := s.now.fixedRate
	if h.variable {
		rate = s.now.variableRate
	}
	h.mortgageRate = max(0, rate+h.mortgagePremium) / 12
	h.renewal = int16(s.month) + h.term
	h.mortgageService = annuity(h.mortgageRate, h.amortization)
}

// open sets a household's first state from its record.
func (s *simulation) open(i int) {
	h, m, p := &s.households[i], &s.members[i], &s.params
	cardShare := divide(m.CardDebt, m.ConsumerDebt)
	*h = household{
		worker: newWorker(m), weight: m.debtWeight, transfers: m.Income / 12,
		assets: m.FinancialAssets, house: m.HouseValue, mortgage: m.Mortgage, consumer: m.ConsumerDebt,
		unusedCredit: m.UnusedCredit, creditLimit: m.UnusedCredit,
		consumerPremium: (p.Consumer.LoanPremium + (p.Consumer.CardPremium-p.Consumer.LoanPremium)*cardShare) / 12,
		insured:         !m.SelfEmployed, variable: m.VariableRate, sells: m.sells,
		term:         int16(cmp.Or(m.TermMonths, p.Mortgages.TermMonths)),
		amortization: inMonths(cmp.Or(m.AmortizationYears, p.Mortgages.AmortizationYears)),
	}
	if !m.Inactive {
		h.transfers = m.Transfers / 12
	}
	if m.VariableRate {
		h.term = variableMonths
	}
	if m.MortgageRate > 0 {
		h.mortgagePremium = m.MortgageRate - s.meanMortgageRate
	}
	s.renew(h)
	switch {
	case m.Mortgage == 0:
		h.renewal = -1
	case m.RenewalMonths > 0 && !m.VariableRate:
		h.renewal = int16(m.RenewalMonths) - 1
	default:
		h.renewal = int16(m.renewal * float64(h.term))
	}
	// A household that reports less income than could service its debts must have other means.
	payments := s.payments(h)
	h.transfers = max(h.transfers, payments/p.Budget.MaxStartingService-h.pay)
	h.cushion = divide(h.assets, h.pay+h.transfers)
	s.setNeeds(h)
}

func (s *simulation) setNeeds(h *household) {
	h.needs = s.params.Budget.MinimumConsumption * max(0, 1-divide(s.payments(h), s.income(h)))
}

// income returns what the household gets in a month in work.
func (s *simulation) income(h *household) float64 { return h.pay*s.wage + h.transfers*s.now.prices }

func (s *simulation) payments(h *household) float64 {
	return h.mortgage*h.mortgageService + h.consumer*(s.now.consumerRate+h.consumerPremium+s.params.Consumer.Repayment)
}

// canBorrow reports whether lenders would lend it more.
func (h *household) canBorrow() bool {
	return !h.unemployed && h.mortgageBehind|h.consumerBehind == 0
}
