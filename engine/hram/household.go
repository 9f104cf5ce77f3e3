package hram

import (
	"cmp"
	"math"
)

// household is one member's changing state, in dollars. Flows and rates are monthly.
type household struct {
	weight float64
	// pay is labour income in work, before the wage level; transfers are before the price level.
	pay, transfers float64
	// needs is minimum consumption, and cushion the assets that it aims for, as multiples of its income in work.
	needs, cushion float64

	assets, house, mortgage, consumer float64
	unusedCredit, creditLimit         float64
	// mortgageService is the payment on each dollar of mortgage.
	mortgageRate, mortgageService, consumerPremium float64

	// gained and spent add up every flow that changes net worth, and spare is this month's consumption above the minimum.
	gained, spent, spare float64
	// appetite is its claim on this month's new mortgage lending.
	appetite float64

	// spell is what is left of a spell out of work, in units of the mean spell.
	spell                          float32
	renewal, monthsOut             int16
	mortgageBehind, consumerBehind int8
	unemployed                     bool
	// bought means that the mortgage is a first-time buyer's, on the standard terms.
	bought bool
}

// variableMonths is how often a variable rate resets.
const variableMonths = 3

// annuity returns the level payment on one dollar at a monthly rate.
func annuity(rate, years float64) float64 {
	months := 12 * max(1, years)
	if rate < 1e-9 {
		return 1 / months
	}
	return rate / -math.Expm1(-months*math.Log1p(rate))
}

// renew resets a mortgage to the going rate, plus what the household paid above the survey's mean.
func (s *simulation) renew(i int) {
	h, m, standard := &s.households[i], &s.members[i], &s.params.Mortgages
	rate, term, years := s.now.fixedRate, standard.TermMonths, standard.AmortizationYears
	if !h.bought {
		term, years = cmp.Or(m.TermMonths, term), cmp.Or(m.AmortizationYears, years)
		if m.VariableRate {
			rate, term = s.now.variableRate, variableMonths
		}
		if m.MortgageRate > 0 {
			rate += m.MortgageRate - s.meanMortgageRate
		}
	}
	h.mortgageRate, h.renewal = max(0, rate)/12, int16(term)
	h.mortgageService = annuity(h.mortgageRate, years)
}

// open sets a household's first state from its record.
func (s *simulation) open(i int) {
	h, m, p := &s.households[i], &s.members[i], &s.params
	*h = household{
		weight: m.Weight, transfers: m.Income / 12,
		assets: m.FinancialAssets, house: m.HouseValue, mortgage: m.Mortgage, consumer: m.ConsumerDebt,
		unusedCredit: m.UnusedCredit, creditLimit: m.UnusedCredit,
		consumerPremium: (p.Consumer.LoanPremium + (p.Consumer.CardPremium-p.Consumer.LoanPremium)*divide(m.CardDebt, m.ConsumerDebt)) / 12,
	}
	if !m.Inactive {
		h.pay, h.transfers = (m.Income-m.Transfers)/12, m.Transfers/12
	}
	s.renew(i)
	if m.RenewalMonths > 0 && !m.VariableRate {
		h.renewal = int16(m.RenewalMonths)
	} else {
		h.renewal = 1 + int16(m.renewal*float64(h.renewal))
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
