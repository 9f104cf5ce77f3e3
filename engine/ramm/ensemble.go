package ramm

import (
	"errors"
	"math/rand/v2"
	"sync"

	"github.com/riskmon/riskmon/engine/internal/simd"
	"github.com/riskmon/riskmon/engine/rng"
)

// drawsPerBatch is the number of draws that share a batch of paths. Path i takes draw
// i mod drawsPerBatch, and a draw's high regime is drawsPerBatch alternatives after its low one.
const drawsPerBatch = simd.Places

// Ensemble is a block's draws laid out for simulation. Nothing in it depends on today's data,
// so it serves until the block is estimated again. It is safe for concurrent use.
type Ensemble struct {
	posterior *Posterior
	groups    []*drawGroup
}

// drawGroup is the draws of one batch of paths.
type drawGroup struct {
	splits [drawsPerBatch]Split
	// dynamics turns a month's regressors, and then a standard shock for each Variable, into its outcomes.
	dynamics simd.Matrices

	mutex sync.Mutex
	gains map[variableSet]simd.Matrices
}

// NewEnsemble takes the given number of independent draws from a posterior, rounded up to a multiple
// of four. They are too many to store or send, so they are made here, from the posterior's Source.
// With no Source or a count of zero it takes the posterior's own Draws.
func NewEnsemble(posterior *Posterior, count int) (*Ensemble, error) {
	next := func(i int) (Draw, error) { return posterior.Draws[i%len(posterior.Draws)], nil }
	if posterior.Source == nil || count == 0 {
		count = len(posterior.Draws)
	} else {
		var err error
		if next, err = posterior.Source.drawer(); err != nil {
			return nil, err
		}
	}
	if count <= 0 {
		return nil, errors.New("the posterior has no draws")
	}
	e, shape := &Ensemble{posterior: posterior}, posterior.Shape
	for first := 0; first < count; first += drawsPerBatch {
		group := &drawGroup{dynamics: simd.NewMatrices(shape.Own, shape.regressors()+posterior.shockColumns())}
		for place := range drawsPerBatch {
			draw, err := next(first + place)
			if err != nil {
				return nil, err
			}
			group.set(place, draw, posterior)
		}
		e.groups = append(e.groups, group)
	}
	return e, nil
}

// drawer returns a function that makes draw i, by proposing until one is stable.
// A draw is valid until the next call.
func (s *Source) drawer() (func(i int) (Draw, error), error) {
	p, err := newProposer(newDesign(s.Sample, s.Params), s.Params)
	if err != nil {
		return nil, err
	}
	streams, source := rng.New(s.Seed, "ramm.ensemble."+s.Sample.Country.String()), new(rand.PCG)
	random, proposal := rand.New(source), p.newState()
	return func(i int) (Draw, error) {
		const attempts = 100 / leastAcceptance
		streams.SeedTo(source, i)
		for range int(attempts) {
			if p.propose(&proposal, random) {
				return p.restore(proposal), nil
			}
		}
		return Draw{}, errors.New("nearly every draw of the posterior is explosive")
	}, nil
}

// shockColumns is the number of a month's standard shocks, from the first, that reach the block.
func (p *Posterior) shockColumns() int { return int(p.Variables[len(p.Variables)-1]) + 1 }

func (g *drawGroup) set(place int, draw Draw, p *Posterior) {
	n, k := p.Shape.Own, p.Shape.regressors()
	g.splits[place] = draw.Split
	for regime := range 2 {
		alternative, dynamics := place+regime*drawsPerBatch, draw.Regimes[min(regime, len(draw.Regimes)-1)]
		for i := range n {
			var loadings [variableCount]float64
			for j, v := range p.Variables {
				loadings[v] = dynamics.Root[i*n+j]
			}
			g.dynamics.SetRow(alternative, i, 0, dynamics.Coefficients[i*k:][:k])
			g.dynamics.SetRow(alternative, i, k, loadings[:p.shockColumns()])
		}
	}
}

func (g *drawGroup) copyDraw(place int, from *drawGroup, theirs int) {
	g.splits[place] = from.splits[theirs]
	for regime := 0; regime < simd.Alternatives; regime += drawsPerBatch {
		g.dynamics.Copy(regime+place, from.dynamics, regime+theirs)
	}
}

// gain returns the regression of the free variables' shocks on the fixed ones'. A month drawn freely,
// plus the gain times the amounts by which it misses its fixed values, is a draw conditional on them.
func (g *drawGroup) gain(p *Posterior, fixed variableSet) simd.Matrices {
	g.mutex.Lock()
	defer g.mutex.Unlock()
	if gain, found := g.gains[fixed]; found {
		return gain
	}
	variables, n, k := p.Variables, p.Shape.Own, p.Shape.regressors()
	gain := simd.NewMatrices(n, n)
	var root, cells [variableCount * variableCount]float64
	for alternative := range simd.Alternatives {
		for i := range n {
			for j, v := range variables[:i+1] {
				root[i*n+j] = g.dynamics.At(alternative, i, k+int(v))
			}
		}
		swept := cells[:n*n]
		covarianceTo(swept, root[:], n)
		for j, v := range variables {
			if fixed.has(v) {
				sweep(swept, n, j)
			}
		}
		for i, v := range variables {
			if !fixed.has(v) {
				gain.SetRow(alternative, i, 0, swept[i*n:][:n])
			}
		}
	}
	if g.gains == nil {
		g.gains = make(map[variableSet]simd.Matrices)
	}
	g.gains[fixed] = gain
	return gain
}
