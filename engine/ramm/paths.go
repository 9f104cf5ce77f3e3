package ramm

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/riskmon/riskmon/engine/bounds"
	"github.com/riskmon/riskmon/engine/internal/simd"
	"github.com/riskmon/riskmon/engine/rng"
)

// Ensembles is both blocks, indexed by Country. The US block is nil when it could not be estimated.
type Ensembles [2]*Ensemble

// Paths is the draws and shocks that each day's [Forecast] simulates. It does not depend on
// today's data, and is safe for concurrent use.
//
// The worst paths of one crisis are largely those of another. So a pilot run, from a crisis that
// is made up, marks as suspects the draws that have the worst paths. A day then simulates a plain
// random share of the draws and all other suspects. The plain draws that are not suspects take
// the weight of those left out: this is stratified sampling, and a poor pilot adds no bias.
type Paths struct {
	model    Model
	sections []sectionPaths
}

// sectionPaths is one section's batches. Plain ones give every figure, and suspects only the adverse path.
type sectionPaths struct {
	plain, suspects []batch
	// size is the number of paths that they stand for.
	size int
}

// batch is simd.Width paths on drawsPerBatch draws of each block.
type batch struct {
	groups [2]*drawGroup
	shocks *batchShocks
	// weights holds the number of draws that each stands for.
	weights [drawsPerBatch]float64
}

// NewPaths deals the shocks to the draws, and runs the pilot.
func NewPaths(blocks Ensembles, shocks *Shocks, p SimulationParams) (*Paths, error) {
	paths := new(Paths)
	for country, block := range blocks {
		if block != nil {
			paths.model[country] = block.posterior
		}
	}
	if err := bounds.Join(p.validate(), paths.model.check()); err != nil {
		return nil, err
	}
	// A section needs some hundreds of paths for its own tail to be nearly unbiased.
	const mostSections, fewestBatches = 8, 24
	batches := len(shocks.batches)
	paths.sections = make([]sectionPaths, min(max(batches/fewestBatches, 2), mostSections))
	for i := range shocks.batches {
		b := batch{shocks: &shocks.batches[i], weights: [...]float64{1, 1, 1, 1}}
		for country, block := range blocks {
			if block != nil {
				b.groups[country] = block.groups[i*len(block.groups)/batches]
			}
		}
		section := &paths.sections[i*len(paths.sections)/batches]
		section.plain = append(section.plain, b)
		section.size += simd.Width
	}

	crisis, known := paths.model.pilotData()
	if !known || p.PlainShare == 0 || p.PlainShare == 1 || batches < mostSections*fewestBatches {
		return paths, nil
	}
	p.Judgements = nil
	plans, err := paths.model.plans(crisis, p)
	if err != nil {
		return nil, err
	}
	rng.Blocks(len(paths.sections), 1, func(i, _ int) { paths.sections[i].screen(plans, p) })
	return paths, nil
}

// pilotData returns an economy in which each index stands at its peak, and all else at its mean.
func (m Model) pilotData() (data Data, known bool) {
	const anyRate = 0.04 // rates enter as changes, so their level matters only to the floor
	data.Month = today + 1
	for country, posterior := range m {
		if posterior == nil {
			continue
		}
		if posterior.Source == nil {
			return data, false
		}
		for _, column := range posterior.Source.Sample.Own {
			series, mean := Series{Variable: column.Variable, Name: column.Name}, stat.Mean(column.Values, nil)
			for month := range data.Month + 1 {
				value := mean
				switch v := column.Variable; {
				case v == Stress:
					value = slices.Max(column.Values)
				case v.isRate():
					value = anyRate
				case v.isIndex():
					value = math.Exp(mean * float64(month))
				}
				series.Append(month, value)
			}
			data.Series[country] = append(data.Series[country], series)
		}
	}
	return data, true
}

// piloted is one draw of a section, with the largest loss among its paths in the pilot.
type piloted struct {
	batch, place int
	loss         float32
}

// screen keeps a plain share of the section's batches, and regroups the suspects of the others.
func (s *sectionPaths) screen(pilot [2]*plan, p SimulationParams) {
	all, walkers := s.plain, takeWalkers(pilot)
	defer idleWalkers.Put(walkers)
	var draws []piloted
	for i := range all {
		all[i].walk(walkers)
		losses := walkers[CA].losses()
		for place := range drawsPerBatch {
			draw := piloted{i, place, losses[place]}
			for path := place; path < simd.Width; path += drawsPerBatch {
				draw.loss = max(draw.loss, losses[path])
			}
			draws = append(draws, draw)
		}
	}
	slices.SortStableFunc(draws, func(a, b piloted) int { return cmp.Compare(b.loss, a.loss) })

	plain := int(math.Ceil(p.PlainShare * float64(len(all))))
	isPlain := func(draw piloted) bool { return draw.batch < plain }
	cut := int(p.SuspectShare * float64(len(draws)))
	suspects := slices.DeleteFunc(slices.Clone(draws[:cut]), isPlain)
	mild := slices.DeleteFunc(slices.Clone(draws[cut:]), func(draw piloted) bool { return !isPlain(draw) })
	if len(mild) == 0 {
		return
	}
	for _, draw := range mild {
		all[draw.batch].weights[draw.place] = float64(len(draws)-cut) / float64(len(mild))
	}
	for four := range slices.Chunk(suspects, drawsPerBatch) {
		s.suspects = append(s.suspects, regroup(all, four))
	}
	s.plain = slices.Clone(all[:plain])
}

// regroup makes a batch of draws from others. Any place left over repeats a draw, with no weight.
func regroup(all []batch, draws []piloted) batch {
	b := batch{shocks: new(batchShocks)}
	for country, group := range all[0].groups {
		if group != nil {
			b.groups[country] = &drawGroup{dynamics: group.dynamics.Blank()}
		}
	}
	for place := range drawsPerBatch {
		draw := draws[place%len(draws)]
		from := &all[draw.batch]
		if place < len(draws) {
			b.weights[place] = 1
		}
		b.shocks.copyDraw(place, from.shocks, draw.place)
		for country, group := range b.groups {
			if group != nil {
				group.copyDraw(place, from.groups[country], draw.place)
			}
		}
	}
	return b
}

func (b *batch) walk(walkers *[2]*walker) {
	walkers[US].walk(b.groups[US], b.shocks, nil)
	walkers[CA].walk(b.groups[CA], b.shocks, walkers[US])
}
