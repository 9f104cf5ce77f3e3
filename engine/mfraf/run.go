package mfraf

import (
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"

	"github.com/riskmon/riskmon/engine/rng"
)

// blockDraws is the number of draws that a core takes at a time.
const blockDraws = 125

// tally adds up one bank, or the system, over draws.
type tally struct {
	flows            Waterfall
	afterSales       float64
	frozen, defaults int
}

func (t *tally) add(other *tally) {
	floats.Add(t.flows[:], other.flows[:])
	t.afterSales += other.afterSales
	t.frozen += other.frozen
	t.defaults += other.defaults
}

// block adds up consecutive draws. Blocks are added in order, so the result does not depend on the number of cores.
type block struct {
	// tallies has an entry for each bank, then one for the system.
	tallies                        []tally
	fireSales, inBreach, unsettled int
}

// samples is CET1 at the horizon in every draw, for one bank or the system.
type samples struct {
	firstRound, final []float64
	// afterSales is CET1 at the end of the first period. It is kept for the system alone.
	afterSales []float64
}

// idleSamples spares each run the allocation of its samples, all of which it overwrites.
var idleSamples = sync.Pool{New: func() any { return new([]float64) }}

// divide gives each bank, and then the system, its share of the memory, which it enlarges if it must.
func divide(memory *[]float64, capital []samples, draws int) {
	*memory = slices.Grow((*memory)[:0], (2*len(capital)+1)*draws)
	column := func(i int) []float64 { return (*memory)[i*draws : (i+1)*draws] }
	for i := range capital {
		capital[i] = samples{firstRound: column(2 * i), final: column(2*i + 1)}
	}
	capital[len(capital)-1].afterSales = column(2 * len(capital))
}

// Run plays out every draw in the given market.
func (o *Outlook) Run(in Input) (Result, error) {
	if err := in.validate(); err != nil {
		return Result{}, err
	}
	draws, setting := o.system.params.Draws, o.newSetting(in)
	if in.Draws > 0 {
		draws = min(draws, in.Draws)
	}
	capital, memory := make([]samples, len(o.plans)+1), idleSamples.Get().(*[]float64)
	defer idleSamples.Put(memory)
	divide(memory, capital, draws)
	blocks := make([]block, (draws+blockDraws-1)/blockDraws)
	simulators := sync.Pool{New: func() any { return o.newSimulator(setting) }}
	rng.Blocks(draws, blockDraws, func(from, to int) {
		s, sum := simulators.Get().(*simulator), block{tallies: make([]tally, len(capital))}
		for draw := from; draw < to; draw++ {
			s.play(draw)
			s.record(draw, &sum, capital)
		}
		blocks[from/blockDraws] = sum
		simulators.Put(s)
	})
	total := blocks[0]
	for _, b := range blocks[1:] {
		for i := range b.tallies {
			total.tallies[i].add(&b.tallies[i])
		}
		total.fireSales += b.fireSales
		total.inBreach += b.inBreach
		total.unsettled += b.unsettled
	}
	return o.summarise(setting, total, capital), nil
}

func (s *simulator) record(draw int, sum *block, capital []samples) {
	n := len(s.accounts)
	var system struct {
		afterSales, firstRound, final float64
		frozen, defaults              int
	}
	for i := range s.accounts {
		a, t := &s.accounts[i], &sum.tallies[i]
		for channel := range a.flows {
			t.flows[channel] += a.flows[channel]
		}
		capital[i].firstRound[draw], capital[i].final[draw] = a.firstRound, a.final
		afterSales := a.afterSales()
		t.afterSales += afterSales
		system.afterSales += afterSales
		system.firstRound += a.firstRound
		system.final += a.final
		if a.frozen {
			t.frozen++
			system.frozen = 1
		}
		if a.final < s.params.Capital.DefaultThreshold*s.plans[i].rwa[1] {
			t.defaults++
			system.defaults = 1
		}
	}
	capital[n].firstRound[draw], capital[n].final[draw] = system.firstRound, system.final
	capital[n].afterSales[draw] = system.afterSales
	sum.tallies[n].afterSales += system.afterSales
	sum.tallies[n].frozen += system.frozen
	sum.tallies[n].defaults += system.defaults
	sum.inBreach += s.inBreach
	if s.breached {
		sum.fireSales++
	}
	if s.unsettled {
		sum.unsettled++
	}
}
