package tdsa

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/stat"
)

// cycleQuarters is the ten years over which a through-the-cycle PD is averaged.
const cycleQuarters = 40

// multiple is a cycle in units of its long-run mean, by quarter from today.
type multiple struct {
	sector string
	// current scales a quarter's defaults, and tenYear the PD behind risk weights.
	current, tenYear []float64
}

func steady(sector string, quarters int) multiple {
	ones := slices.Repeat([]float64{1}, quarters)
	return multiple{sector, ones, slices.Clone(ones)}
}

// newMultiple measures a cycle against the mean of all its past. In the ten-year mean, each quarter
// ahead replaces one at that long-run mean: an old recession that left the window would otherwise
// cut risk weights in the middle of a new one.
//
// A cycle that stands under least is lifted to start there. Clipped at least, it would hide the
// first part of a recession, and from a calm start often all of it.
func newMultiple(c Cycle, quarters int, least float64) (multiple, error) {
	if len(c.Past) == 0 || len(c.Ahead) < quarters-1 {
		return multiple{}, fmt.Errorf("sector %s has %d past and %d future default rates; it needs 1 and %d",
			c.Sector, len(c.Past), len(c.Ahead), quarters-1)
	}
	mean := stat.Mean(c.Past, nil)
	outside := func(rate float64) bool { return !(rate >= 0 && rate <= 1) }
	if !(mean > 0) || slices.ContainsFunc(c.Past, outside) || slices.ContainsFunc(c.Ahead, outside) {
		return multiple{}, fmt.Errorf("sector %s needs default rates from 0 to 1, with a past mean above zero", c.Sector)
	}
	lastYear := stat.Mean(c.Past[max(0, len(c.Past)-4):], nil)
	lift := max(0, least-lastYear/mean)
	m := steady(c.Sector, quarters)
	for t := 1; t < quarters; t++ {
		m.current[t] = max(least, c.Ahead[t-1]/mean+lift)
		m.tenYear[t] = m.tenYear[t-1] + (m.current[t]-1)/cycleQuarters
	}
	return m, nil
}

// choose returns the cycle of the first of the sectors that has one.
func choose(multiples []multiple, quarters int, sectors ...string) multiple {
	for _, sector := range sectors {
		if i := slices.IndexFunc(multiples, func(m multiple) bool { return m.sector == sector }); i >= 0 {
			return multiples[i]
		}
	}
	return steady("", quarters)
}

// projectLoans fills in balances and losses for the whole horizon first, since provisions look ahead.
func (b *projector) projectLoans(multiples []multiple) {
	for t := range b.quarters {
		b.quarters[t].Loans = make([]LoanQuarter, len(b.bank.Loans))
	}
	for i, loan := range b.bank.Loans {
		terms := b.params.terms(loan)
		cycle := choose(multiples, len(b.quarters), loan.Sector, terms.Sector, terms.Follows)
		b.terms, b.multiples = append(b.terms, terms), append(b.multiples, cycle)
		drawn := loan.Drawn
		for t := range b.quarters {
			fall := max(0, 1-b.climates[t].collateral(terms)/b.climates[0].collateral(terms))
			l := LoanQuarter{
				Sector: loan.Sector, Follows: cycle.sector,
				Exposure:    b.exposure(i, drawn),
				DefaultRate: min(1, loan.PD/4*max(b.params.LeastPDMultiple, cycle.current[t])),
				LossRate:    min(1, loan.LGD*(1+terms.Collateral*fall)),
			}
			l.Loss = l.Exposure * l.DefaultRate * l.LossRate
			if t > 0 && !b.params.ConstantBalanceSheet {
				drawn *= max(0, b.creditGrowth(terms.Class, t)-l.DefaultRate)
			}
			l.Drawn = drawn
			b.quarters[t].Loans[i] = l
			b.quarters[t].CreditLoss += l.Loss
		}
	}
}

// exposure returns drawn + drawdown·undrawn. Undrawn credit keeps its ratio to drawn.
func (b *projector) exposure(i int, drawn float64) float64 {
	loan := b.bank.Loans[i]
	undrawn := loan.Undrawn
	if loan.Drawn > 0 {
		undrawn *= drawn / loan.Drawn
	}
	return drawn + b.terms[i].Drawdown*undrawn
}

// creditGrowth returns 1 + g over quarter t for the aggregate that a class belongs to.
func (b *projector) creditGrowth(class Class, t int) float64 {
	if b.params.ConstantBalanceSheet {
		return 1
	}
	if class == Corporate {
		return b.climates[t].BusinessCredit / b.climates[t-1].BusinessCredit
	}
	return b.climates[t].HouseholdCredit / b.climates[t-1].HouseholdCredit
}

// allowance returns the stock provided at quarter t for coming losses above the normal rate.
// Past the horizon, losses are taken to stay at the last quarter's. Ending them there would release
// the allowance, and lift capital, in the depth of a credit cycle.
func (b *projector) allowance(t int) float64 {
	excess := 0.0
	for ahead := 1; ahead <= b.params.LookAheadQuarters; ahead++ {
		for i, loan := range b.quarters[min(t+ahead, len(b.quarters)-1)].Loans {
			excess += loan.Loss - loan.Exposure*b.bank.Loans[i].PD/4*b.bank.Loans[i].LGD
		}
	}
	return b.params.FrontLoading * min(1, float64(t)/float64(b.params.PhaseInQuarters)) * max(0, excess)
}
