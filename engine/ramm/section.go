package ramm

import (
	"math"
	"slices"
	"sync"

	"github.com/riskmon/riskmon/engine/internal/simd"
	"github.com/riskmon/riskmon/engine/solve"
)

// section is a share of the paths with posterior draws of its own. Every figure is worked out in
// each section, and their mean reported; so their spread gives its Monte Carlo error.
type section struct {
	fans              [len(fanHorizons)]Fan
	baseline, adverse course
	extremes          Extremes
	markets           [2]Quarter
	tail              []tailPath
}

func (s *section) run(paths *sectionPaths, plans [2]*plan, p Params, keepTail bool) {
	t := takeTally(plans, paths, p)
	defer idleTallies.Put(t)
	defer idleWalkers.Put(t.walkers)
	// The suspects fill the tail first, which spares copying most other paths into it.
	for i := range paths.suspects {
		paths.suspects[i].walk(t.walkers)
		t.addTail(&paths.suspects[i])
	}
	for i := range paths.plain {
		paths.plain[i].walk(t.walkers)
		t.addTail(&paths.plain[i])
		t.addPlain()
	}
	t.finishPlain(s, plans)
	s.averageTail(&t.tail, plans)
	if keepTail {
		s.tail = slices.Clone(t.tail.items)
	}
}

// tally collects a section's batches.
type tally struct {
	// sums adds up the plain batches, place by place.
	sums [2][Horizon + 1]row
	// distress is scratch space for the level whose rise is a market loss.
	distress [Horizon + 1]simd.Vector

	walkers *[2]*walker
	// rateWeight and equityWeight multiply levels in distress.
	rateWeight, equityWeight [1]float32
	// growth, in logarithms, unemployment and stress hold each path's value at each fan horizon.
	growth, unemployment, stress [len(fanHorizons)][]float64
	high                         [len(fanHorizons)][2]int
	// tail holds the worst paths so far by GDP.
	tail worst[tailPath]
	// quarters holds, for each home economy, the worst quarters so far by market loss.
	quarters [2]worst[Quarter]
}

// idleTallies spares each section of each day the allocation of its tail.
var idleTallies = sync.Pool{New: func() any { return new(tally) }}

// takeTally returns an empty tally. Give it back to idleTallies when done.
func takeTally(plans [2]*plan, section *sectionPaths, p Params) *tally {
	inTail := func(paths int) int { return max(1, int(math.Round(p.Simulation.TailShare*float64(paths)))) }
	t := idleTallies.Get().(*tally)
	t.walkers = takeWalkers(plans)
	t.rateWeight[0], t.equityWeight[0] = float32(p.Market.RateWeight), -float32(p.Market.EquityWeight)
	clear(t.sums[:])
	clear(t.high[:])
	for i := range fanHorizons {
		t.growth[i], t.unemployment[i], t.stress[i] = t.growth[i][:0], t.unemployment[i][:0], t.stress[i][:0]
	}
	t.tail.reset(inTail(section.size))
	for home := range t.quarters {
		t.quarters[home].reset(inTail(len(section.plain) * simd.Width))
	}
	return t
}

// addPlain takes in the plain batch that the walkers have just simulated.
func (t *tally) addPlain() {
	for country, w := range t.walkers {
		for h := range t.sums[country] {
			sum := t.sums[country][h][:]
			simd.AddScaled(sum, sum, ones[:], w.path[today+h][:])
		}
		t.addQuarters(Country(country))
	}
	t.addFans()
}

func (t *tally) addFans() {
	ca := t.walkers[CA]
	for i, horizon := range fanHorizons {
		month := today + horizon
		output, yearBefore := ca.level(month, Output), ca.level(month-12, Output)
		unemployment, stress := ca.level(month, Unemployment), ca.level(month, Stress)
		for path := range simd.Width {
			t.growth[i] = append(t.growth[i], float64(output[path]-yearBefore[path]))
			t.unemployment[i] = append(t.unemployment[i], float64(unemployment[path]))
			t.stress[i] = append(t.stress[i], float64(stress[path]))
		}
		for country, w := range t.walkers {
			t.high[i][country] += w.countHigh(month)
		}
	}
}

// countHigh returns the number of paths whose index is above their threshold.
func (w *walker) countHigh(month int) (count int) {
	if w.group == nil {
		return 0
	}
	for path, stress := range w.level(month, Stress) {
		count += regimeOf(float64(stress), w.group.splits[path%drawsPerBatch].Threshold)
	}
	return count
}

func (t *tally) finishPlain(s *section, plans [2]*plan) {
	paths := float64(len(t.growth[0]))
	for country, pl := range plans {
		for h := range t.sums[country] {
			for slot, v := range pl.order {
				var total float64
				for _, sum := range &t.sums[country][h][slot] {
					total += float64(sum)
				}
				s.baseline[country][h][v] = total / paths
			}
		}
		quarters := t.quarters[country].items
		for _, quarter := range quarters {
			s.markets[country].addScaled(1/float64(len(quarters)), quarter)
		}
	}
	for i, horizon := range fanHorizons {
		growth := selectQuantiles(t.growth[i])
		s.fans[i] = Fan{
			Horizon:      horizon,
			GDPGrowth:    Quantiles{math.Expm1(growth.P05), math.Expm1(growth.P50), math.Expm1(growth.P95)},
			Unemployment: selectQuantiles(t.unemployment[i]),
			Stress:       selectQuantiles(t.stress[i]),
			HighStress:   [2]float64{float64(t.high[i][US]) / paths, float64(t.high[i][CA]) / paths},
		}
	}
}

// selectQuantiles reorders an even number of values, in linear time.
func selectQuantiles(values []float64) Quantiles {
	half, outside := len(values)/2, len(values)/20
	median := solve.Median(values) // which leaves the lower half first
	return Quantiles{solve.Ranked(values[:half], outside), median, solve.Ranked(values[half:], half-1-outside)}
}
