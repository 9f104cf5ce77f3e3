package hram

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/riskmon/riskmon/engine/book"
)

// candidate is a record with what decides how many members stand for it.
type candidate struct {
	book.Household
	// firstHome is the price that it would pay as a first-time buyer, or zero if it is not one.
	firstHome float64
	// purchase is the highest price, today's or one after a fall, at which it is a likely buyer.
	purchase float64
	// mortgage is what it owes, or may soon owe as a buyer.
	mortgage float64
	// buffer is its savings and unused credit, in months of income, after any down payment.
	buffer float64
	// mortgageMonths and consumerMonths are how long it can be out of work before
	// that debt is in arrears, or zero if it never would be.
	mortgageMonths, consumerMonths int
	// copies is the number of members, each with its own luck, that share its weight.
	copies int
	// debtWeight is the weight of its budget: its own, more if it stands in for other secure
	// records, and zero if another stands in for it.
	debtWeight float64
}

// enrol makes members of the records that have a job to lose or a debt to miss.
// Those whose budgets are followed come first.
func (pop *Population) enrol(households []book.Household, random *rand.Rand) {
	p := pop.params
	candidates := p.candidates(households)
	pop.timeToArrears(candidates)
	p.allot(candidates, len(households))

	var jobsOnly []member
	// Sellers are sampled systematically, so that a record's copies hold their fair share of them.
	selling := random.Float64()
	for _, c := range candidates {
		if c.debtWeight == 0 {
			if !c.Inactive {
				jobsOnly = append(jobsOnly, member{Household: c.Household})
			}
			continue
		}
		m := member{Household: c.Household, debtWeight: c.debtWeight / float64(c.copies)}
		m.Weight /= float64(c.copies)
		for range c.copies {
			if c.firstHome > 0 {
				pop.renters = append(pop.renters, renter{int32(len(pop.members)), c.firstHome})
			}
			selling = math.Mod(selling, 1) + p.Distress.SellShare
			m.sells, m.renewal = selling >= 1, random.Float64()
			pop.members = append(pop.members, m)
		}
	}
	pop.budgets = len(pop.members)
	pop.members = append(pop.members, jobsOnly...)
	random.Shuffle(len(pop.renters), func(i, j int) {
		pop.renters[i], pop.renters[j] = pop.renters[j], pop.renters[i]
	})
}

// candidates puts like households together. That makes the monthly loop's branches
// predictable, and a systematic sample of them a stratified one.
func (p Params) candidates(households []book.Household) []candidate {
	// About half of the renters who can buy will.
	const willBuy, mostLoanToIncome = 0.5, 6
	prices := entryPrices(households, p.Mortgages.EntryQuantile)
	all := make([]candidate, 0, len(households))
	for _, h := range households {
		if h.Inactive && h.Mortgage+h.ConsumerDebt == 0 {
			continue
		}
		c := candidate{Household: h, mortgage: h.Mortgage, copies: 1, debtWeight: h.Weight}
		if h.HouseValue+h.Mortgage == 0 && !h.Inactive && h.Age < p.Mortgages.BuyerAge {
			c.firstHome = cmp.Or(prices[h.Region], prices[""])
		}
		liquid := h.FinancialAssets + h.UnusedCredit
		for _, level := range [...]float64{1, 0.8, 0.6} { // others can buy once prices fall
			price := level * c.firstHome
			down := p.Mortgages.DownPayment * price
			if price > 0 && price < mostLoanToIncome*h.Income && h.FinancialAssets >= down {
				c.purchase, c.mortgage = price, willBuy*level*price
				liquid -= down
				break
			}
		}
		c.buffer = 12 * divide(liquid, h.Income)
		all = append(all, c)
	}
	slices.SortStableFunc(all, func(a, b candidate) int {
		return cmp.Or(a.kind()-b.kind(), cmp.Compare(a.debtToIncome(), b.debtToIncome()))
	})
	return all
}

func (c *candidate) debt() float64 { return c.mortgage + c.ConsumerDebt }

func (c *candidate) debtToIncome() float64 { return divide(c.debt(), c.Income) }

func (c *candidate) kind() (kind int) {
	traits := [...]bool{c.Mortgage > 0, c.ConsumerDebt > 0, c.VariableRate, c.Mortgage > 0.7*c.HouseValue}
	for _, has := range traits {
		kind *= 2
		if has {
			kind++
		}
	}
	return kind
}

// entryPrices returns a quantile of house values in each region, and under "" in all of them.
func entryPrices(households []book.Household, quantile float64) map[string]float64 {
	values, weights := make(map[string][]float64), make(map[string][]float64)
	for _, h := range households {
		for _, region := range slices.Compact([]string{"", h.Region}) {
			if h.HouseValue > 0 {
				values[region] = append(values[region], h.HouseValue)
				weights[region] = append(weights[region], h.Weight)
			}
		}
	}
	prices := make(map[string]float64)
	for region := range values {
		stat.SortWeighted(values[region], weights[region])
		prices[region] = stat.Quantile(quantile, stat.Empirical, values[region], weights[region])
	}
	return prices
}
