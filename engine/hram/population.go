package hram

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/riskmon/riskmon/engine/book"
	"github.com/riskmon/riskmon/engine/rng"
)

// Horizon is the most months that the model looks ahead.
const Horizon = 36

// Population is the households with every random draw made. It does not change once built.
type Population struct {
	params  Params
	members []member
	// budgets counts the members, from the first, whose budgets are followed. The rest only hold jobs.
	budgets int
	// months holds the draws of the warm-up, then of the horizon.
	months []monthDraws
	// renters may become first-time buyers, in this random order.
	renters []renter

	labourForce, meanMortgageRate float64
}

// member is a record with the traits that only rare events need.
type member struct {
	book.Household
	// debtWeight weighs its budget, where Weight weighs its job.
	debtWeight float64
	// sells means that it would sell its house rather than fall behind.
	sells bool
	// renewal places an unknown renewal date within the term, from 0 to 1.
	renewal float64
}

type renter struct {
	who int32
	// entryPrice is the price of a first home in its region.
	entryPrice float64
}

type monthDraws struct {
	// layoffs orders the labour force by who loses a job first.
	layoffs []layoff
	// incomeShocks multiply the pay of a twelfth of the households, so each gets one a year.
	incomeShocks []float32
}

type layoff struct {
	who int32
	// spell is in units of the mean spell.
	spell float32
}

// Prepare checks the records and makes their draws.
func Prepare(p Params, households []book.Household, seed uint64) (*Population, error) {
	if err := p.Validate(); err != nil {
		return nil, err
	}
	pop := &Population{params: p}
	var rates, owed []float64
	for i, h := range households {
		if err := h.Check().Err(); err != nil {
			return nil, fmt.Errorf("household %d: %w", i+1, err)
		}
		if !h.Inactive {
			pop.labourForce += h.Weight
		}
		if h.Mortgage > 0 && h.MortgageRate > 0 {
			rates, owed = append(rates, h.MortgageRate), append(owed, h.Weight*h.Mortgage)
		}
	}
	if pop.labourForce == 0 {
		return nil, errors.New("no household is in the labour force")
	}
	if len(rates) > 0 {
		pop.meanMortgageRate = stat.Mean(rates, owed)
	}
	streams := rng.New(seed, "hram")
	pop.enrol(households, streams.Draw(0))
	pop.months = make([]monthDraws, p.WarmUpMonths+Horizon)
	risks := make([]float64, len(pop.members))
	for i := range risks {
		risks[i] = p.Labour.risk(&pop.members[i].Household)
	}
	rng.Blocks(len(pop.months), 1, func(month, _ int) {
		pop.months[month] = pop.draw(risks, streams.Draw(1+month))
	})
	return pop, nil
}

func (l Labour) risk(h *book.Household) float64 {
	const young, older = 30, 55
	risk := cmp.Or(l.EducationRisk[string(h.Education)], 1) * cmp.Or(l.RegionRisk[h.Region], 1)
	switch {
	case h.Age < young:
		return risk * l.YoungRisk
	case h.Age >= older:
		return risk * l.OlderRisk
	}
	return risk
}

// draw races exponential clocks that run at each worker's relative risk. Any number of layoffs
// then comes from the head of one queue, and a worse scenario adds to a milder one's.
func (pop *Population) draw(risks []float64, random *rand.Rand) monthDraws {
	// Positive floats order as their bits do, so a clock and its owner sort as one integer.
	clocks := make([]uint64, 0, len(risks))
	spells := make([]float32, len(risks))
	for i, risk := range risks {
		if !pop.members[i].Inactive {
			clocks = append(clocks, uint64(math.Float32bits(float32(random.ExpFloat64()/risk)))<<32|uint64(i))
			spells[i] = float32(random.ExpFloat64())
		}
	}
	slices.Sort(clocks)
	d := monthDraws{make([]layoff, len(clocks)), make([]float32, len(risks)/12+1)}
	for place, clock := range clocks {
		d.layoffs[place] = layoff{int32(clock), spells[int32(clock)]}
	}
	sigma := pop.params.Labour.IncomeShock
	for i := range d.incomeShocks {
		d.incomeShocks[i] = float32(math.Exp(sigma*random.NormFloat64() - sigma*sigma/2))
	}
	return d
}

// divide returns a/b, or zero when there is no b.
func divide(a, b float64) float64 {
	if b == 0 {
		return 0
	}
	return a / b
}
