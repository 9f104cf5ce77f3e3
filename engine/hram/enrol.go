package hram

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/riskmon/riskmon/engine/book"
)

// candidate is a record with what decides how many members stand for it.
type candidate struct {
	book.Household
	// firstHome is the price that it would pay as a first-time buyer, or zero if it is not one.
	firstHome float64
	// mortgage is what it owes, or may soon owe as a buyer.
	mortgage float64
	// buffer is its savings and unused credit, in months of income, after any down payment.
	buffer float64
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
	p.splitFragile(candidates, len(households))
	p.sampleSecure(candidates)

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
		down := p.Mortgages.DownPayment * c.firstHome
		if c.firstHome > 0 && c.firstHome < mostLoanToIncome*h.Income && h.FinancialAssets >= down {
			liquid, c.mortgage = liquid-down, willBuy*c.firstHome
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

// splitFragile adds copies where much debt meets a thin buffer, since arrears are rare.
func (p Params) splitFragile(candidates []candidate, records int) {
	const forMortgages = 0.75 // mortgage arrears are the rarer kind
	mortgages, consumer := make([]float64, len(candidates)), make([]float64, len(candidates))
	for i, c := range candidates {
		if !c.Inactive && c.Income > 0 {
			fragility := c.Weight * math.Exp(-c.buffer/p.FragileMonths)
			mortgages[i], consumer[i] = fragility*c.mortgage, fragility*c.ConsumerDebt
		}
	}
	allMortgages, allConsumer := floats.Sum(mortgages), floats.Sum(consumer)
	for i := range candidates {
		share := forMortgages*divide(mortgages[i], allMortgages) + (1-forMortgages)*divide(consumer[i], allConsumer)
		if share > 0 {
			candidates[i].copies += int(share * p.SplitShare * float64(records))
		}
	}
}

// sampleSecure follows the budgets of only a sample of the records that will hardly default, which
// matter for the totals of debt alone. A record is taken with a chance that grows with its weight and
// debt, and its weight is divided by that chance. The sample does not depend on the seed.
func (p Params) sampleSecure(candidates []candidate) {
	var secure []*candidate
	var weights, debts float64
	for i := range candidates {
		c := &candidates[i]
		if c.copies == 1 && (c.debt() == 0 || c.buffer >= p.SecureMonths) {
			secure = append(secure, c)
			weights += c.Weight
			debts += c.Weight * c.debt()
		}
	}
	if p.SecureSample == 0 || len(secure) <= p.SecureSample {
		return
	}
	due := 0.5
	for _, c := range secure {
		share := (c.Weight/weights + divide(c.Weight*c.debt(), debts)) / 2
		chance := min(1, share*float64(p.SecureSample))
		c.debtWeight = 0
		due += chance
		if due >= 1 {
			c.debtWeight = c.Weight / chance
			due--
		}
	}
}

// entryPrices returns a quantile of house values in each region, and under "" in all of them.
func entryPrices(households []book.Household, quantile float64) map[string]float64 {
	values, weights := make(map[string][]float64), make(map[string][]float64)
	for _, h := range households {
		for _, region := range slices.Compact([]string{"", h.Region}) {
			if h.HouseValue > 0 {
				values[region], weights[region] = append(values[region], h.HouseValue), append(weights[region], h.Weight)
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
