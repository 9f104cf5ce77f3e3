package ramm

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/riskmon/riskmon/engine/bounds"
	"github.com/riskmon/riskmon/engine/rng"
	"github.com/riskmon/riskmon/engine/scenario"
)

// Model is both blocks, indexed by Country. The US block is nil when it could not be estimated.
type Model [2]*Posterior

var fanHorizons = [...]int{3, 6, 12, 18, 24, 36}

// FanHorizons returns the months ahead at which fans are reported.
func FanHorizons() []int { return slices.Clone(fanHorizons[:]) }

// Fan is the distribution of outcomes at one horizon.
type Fan struct {
	Horizon int `json:"horizon"`
	// GDPGrowth is Canada's, on a year earlier. Unemployment and Stress are Canadian too.
	GDPGrowth    Quantiles `json:"gdp_growth"`
	Unemployment Quantiles `json:"unemployment"`
	Stress       Quantiles `json:"stress"`
	// HighStress is each Country's probability that the index is above its threshold in that month.
	HighStress [2]float64 `json:"high_stress"`
}

// Scenarios is the outlook from today.
type Scenarios struct {
	Fans []Fan `json:"fans"`
	// Baseline is the mean of all paths, and Adverse of those with the lowest
	// average Canadian GDP. Indices are averaged in logarithms.
	Baseline scenario.Path `json:"baseline"`
	Adverse  scenario.Path `json:"adverse"`
	// Tail holds the paths that Adverse is the mean of.
	Tail []scenario.Path `json:"-"`
	// Outliers describes recent moves that the dynamics were shielded from.
	Outliers []string `json:"outliers"`
}

// pathsPerBlock is the unit of parallel work.
const pathsPerBlock = 200

// Simulate runs the shocks' paths from the last complete month,
// through the ragged edge and today's index, to Horizon months ahead.
func Simulate(model Model, data Data, shocks *Shocks, p SimulationParams) (*Scenarios, error) {
	if err := bounds.Join(p.validate(), model.check()); err != nil {
		return nil, err
	}
	s := &simulation{model: model, shocks: shocks, paths: 2 * len(shocks.pairs)}
	for _, country := range []Country{US, CA} {
		var err error
		if s.plans[country], err = newPlan(country, model[country], data, p); err != nil {
			return nil, err
		}
	}
	out := &Scenarios{Outliers: slices.Concat(s.plans[US].outliers, s.plans[CA].outliers)}
	outcomes, total := s.runAll()
	out.Baseline, out.Fans = total.mean(), fans(outcomes)

	// Walking the tail again costs less than storing every path.
	var tail pathSum
	walkers := s.newWalkers()
	for _, path := range worst(outcomes, p.TailShare) {
		s.walk(walkers, path)
		tail.add(walkers)
		var one pathSum
		one.add(walkers)
		out.Tail = append(out.Tail, one.mean())
	}
	out.Adverse = tail.mean()
	return out, nil
}

func (m Model) check() error {
	if m[CA] == nil {
		return errors.New("scenarios need the Canadian block, which could not be estimated")
	}
	us := 0
	if m[US] != nil {
		us = m[US].Shape.Own
	}
	if m[CA].Shape.Foreign != us {
		return fmt.Errorf("the Canadian block was estimated on %d US variables, but the US block has %d", m[CA].Shape.Foreign, us)
	}
	return nil
}

type simulation struct {
	model  Model
	plans  [2]*plan
	shocks *Shocks
	paths  int
}

// outcome is what the fans and the ranking need of one path.
type outcome struct {
	// loss is minus the sum over the horizon of log GDP relative to today.
	loss                         float64
	growth, unemployment, stress [len(fanHorizons)]float64
	high                         [2][len(fanHorizons)]bool
}

func (s *simulation) newWalkers() [2]*walker {
	return [2]*walker{newWalker(s.plans[US]), newWalker(s.plans[CA])}
}

// walk simulates one path. Neighbouring paths share a posterior draw, which then stays in cache.
func (s *simulation) walk(walkers [2]*walker, path int) {
	pair, sign := path/2, float64(1-2*(path%2))
	var us *walker
	for country, w := range walkers {
		var draw *Draw
		if block := s.model[country]; block != nil {
			draw = &block.Draws[pair*len(block.Draws)/len(s.shocks.pairs)]
		}
		w.walk(draw, &s.shocks.pairs[pair][country], sign, us)
		us = w
	}
}

func (s *simulation) runAll() ([]outcome, *pathSum) {
	outcomes := make([]outcome, s.paths)
	sums := make([]pathSum, (s.paths+pathsPerBlock-1)/pathsPerBlock)
	rng.Blocks(s.paths, pathsPerBlock, func(from, to int) {
		walkers := s.newWalkers()
		for path := from; path < to; path++ {
			s.walk(walkers, path)
			sums[from/pathsPerBlock].add(walkers)
			outcomes[path].read(walkers)
		}
	})
	for i := 1; i < len(sums); i++ {
		sums[0].merge(&sums[i])
	}
	return outcomes, &sums[0]
}

func (o *outcome) read(walkers [2]*walker) {
	ca := &walkers[CA].path
	for t := today + 1; t < months; t++ {
		o.loss += ca[today][Output] - ca[t][Output]
	}
	for i, horizon := range fanHorizons {
		t := today + horizon
		o.growth[i] = math.Expm1(ca[t][Output] - ca[t-12][Output])
		o.unemployment[i], o.stress[i] = ca[t][Unemployment], ca[t][Stress]
		for country, w := range walkers {
			o.high[country][i] = w.draw != nil && w.path[t][Stress] > w.draw.Threshold
		}
	}
}

func fans(outcomes []outcome) []Fan {
	values := make([]float64, len(outcomes))
	across := func(read func(*outcome) float64) Quantiles {
		for path := range outcomes {
			values[path] = read(&outcomes[path])
		}
		return quantilesOf(values)
	}
	all := make([]Fan, len(fanHorizons))
	for i, horizon := range fanHorizons {
		all[i] = Fan{
			Horizon:      horizon,
			GDPGrowth:    across(func(o *outcome) float64 { return o.growth[i] }),
			Unemployment: across(func(o *outcome) float64 { return o.unemployment[i] }),
			Stress:       across(func(o *outcome) float64 { return o.stress[i] }),
		}
		for country := range all[i].HighStress {
			count := 0
			for path := range outcomes {
				if outcomes[path].high[country][i] {
					count++
				}
			}
			all[i].HighStress[country] = float64(count) / float64(len(outcomes))
		}
	}
	return all
}

// worst returns the given share of paths with the largest loss, in path order.
func worst(outcomes []outcome, share float64) []int {
	losses := make([]float64, len(outcomes))
	for path := range outcomes {
		losses[path] = outcomes[path].loss
	}
	tail := descending(losses)[:max(1, int(math.Round(share*float64(len(losses)))))]
	slices.Sort(tail)
	return tail
}
