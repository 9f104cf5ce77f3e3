package ramm

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/riskmon/riskmon/engine/internal/simd"
)

// state is one draw of a block's parameters, in standardised units.
type state struct {
	candidate int
	regimes   []Dynamics
}

// proposer draws from a block's posterior without the restriction to stable dynamics.
type proposer struct {
	design     *design
	params     EstimationParams
	candidates []candidate
	cumulative []float64
	// samplers holds a candidate's regimes once it has been proposed, as few ever are.
	samplers  [][]*regimeSampler
	stability *stability
}

func newProposer(d *design, p EstimationParams) (*proposer, error) {
	all, err := candidates(d, p)
	if err != nil {
		return nil, err
	}
	return &proposer{
		design: d, params: p, candidates: all, cumulative: cumulativePosterior(all),
		samplers: make([][]*regimeSampler, len(all)), stability: newStability(d.Shape),
	}, nil
}

func (p *proposer) newState() (s state) {
	for range p.params.Regimes {
		s.regimes = append(s.regimes, newDynamics(p.design.Shape))
	}
	return s
}

// propose fills dst with one draw, and reports whether it is stable.
func (p *proposer) propose(dst *state, random *rand.Rand) bool {
	dst.candidate, _ = slices.BinarySearch(p.cumulative, random.Float64())
	samplers := &p.samplers[dst.candidate]
	if *samplers == nil {
		chosen := p.candidates[dst.candidate]
		for r, regime := range chosen.regimes {
			if chosen.anchors != nil {
				regime = regime.given(chosen.anchors)
			}
			*samplers = append(*samplers, newRegimeSampler(p.design, regime, p.design.restrictions(p.params, r)))
		}
	}
	// The high regime has fewer months and fails more often, so it goes first.
	for r, sampler := range slices.Backward(*samplers) {
		sampler.drawTo(dst.regimes[r], random)
		if !p.stability.holds(dst.regimes[r].Coefficients) {
			return false
		}
	}
	return true
}

// restore turns a state into a draw in the variables' own units. They share their memory.
func (p *proposer) restore(s state) Draw {
	for _, regime := range s.regimes {
		p.design.restore(regime)
	}
	return Draw{Split: p.candidates[s.candidate].Split, Regimes: s.regimes}
}

func (s state) clone() state {
	s.regimes = slices.Clone(s.regimes)
	for r, regime := range s.regimes {
		s.regimes[r] = Dynamics{slices.Clone(regime.Coefficients), slices.Clone(regime.Root)}
	}
	return s
}

// regimeSampler draws one regime's parameters. In the terms of [conjugate], the coefficients are
// (V' + root·Z)·U⁻ᵀ for standard normal Z, and the first factor is the whitened coefficients.
type regimeSampler struct {
	conjugate
	// centre is V' and colour is U⁻ᵀ, row by row.
	centre, colour []float64
	truncation     truncation

	bartlett, sigma, normals, whitened []float64
}

func newRegimeSampler(d *design, c conjugate, restrictions []restriction) *regimeSampler {
	k, n := c.k, c.n
	s := &regimeSampler{
		conjugate: c, centre: make([]float64, n*k), colour: make([]float64, k*k),
		bartlett: make([]float64, n*n), sigma: make([]float64, n*n),
		normals: make([]float64, n*k), whitened: make([]float64, n*k),
	}
	for j := range k {
		s.colour[j*k+j] = 1
		for i := range n {
			s.centre[i*k+j] = c.at(j, k+i)
		}
	}
	blas64.Trsm(blas.Left, blas.Trans, 1, c.u(), blas64.General{Rows: k, Cols: k, Stride: k, Data: s.colour})
	s.truncation = newTruncation(d, s, restrictions)
	return s
}

func (s *regimeSampler) drawTo(dst Dynamics, random *rand.Rand) {
	k, n := s.k, s.n
	s.drawRoot(dst.Root, random)
	for i := range s.normals {
		s.normals[i] = random.NormFloat64()
	}
	for i := range n {
		simd.Combine(s.whitened[i*k:][:k], dst.Root[i*n:][:i+1], s.normals, k)
	}
	floats.Add(s.whitened, s.centre)
	if len(s.truncation.restrictions) > 0 {
		covarianceTo(s.sigma, dst.Root, n)
		s.truncation.impose(s.whitened, s.sigma, n, random)
	}
	for i := range n {
		simd.Combine(dst.Coefficients[i*k:][:k], s.whitened[i*k:][:k], s.colour, k)
	}
}

// drawRoot draws a lower root of Σ. With T lower triangular and T'T ~ Wishart(I, freedom), that is W'T⁻¹.
func (s *regimeSampler) drawRoot(dst []float64, random *rand.Rand) {
	k, n, bartlett := s.k, s.n, s.bartlett
	for i := range n {
		for j := range i {
			bartlett[i*n+j] = random.NormFloat64()
		}
		bartlett[i*n+i] = math.Sqrt(distuv.ChiSquared{K: s.freedom - float64(n-1-i), Src: random}.Rand())
		root := dst[i*n:][:n]
		for j := i; j >= 0; j-- {
			sum := s.at(k+j, k+i)
			for m := j + 1; m <= i; m++ {
				sum -= root[m] * bartlett[m*n+j]
			}
			root[j] = sum / bartlett[j*n+j]
		}
	}
}
