package clearing

import (
	"math"
	"slices"

	"github.com/riskmon/riskmon/engine/solve"
)

const (
	// tolerance bounds the last change in any payment, as a share of the largest debt.
	tolerance = 1e-12
	maxSweeps = 100_000
	// leapEvery is the number of sweeps after which convergence counts as slow.
	leapEvery = 32
)

// Solver finds the greatest clearing vector
//
//	p[i] = min(due[i], max(0, net[i] - cost[i]·default[i] + Σ_j share[j][i]·p[j]))
//
// where net is outside assets less outside debt, which is senior, and a bank is
// in default when it cannot pay in full before that cost. It starts from full
// payment and only ever lowers payments, so it cannot pass the greatest vector.
// Only banks in default are iterated on.
//
// A Solver is reused from draw to draw without allocating, by one goroutine at a time.
type Solver struct {
	network   *Network
	tolerance float64

	// By bank.
	equity, loss []float64
	place        []int // position in failed, or -1

	// By position in failed.
	failed                   []int
	deficit, shortfall, step []float64
	earlierStep              []float64
	// inflow[a*n+b] is the share of failed[b]'s payment that goes to failed[a].
	inflow []float64
}

// NewSolver returns a workspace for clearing the network.
func (n *Network) NewSolver() *Solver {
	size := len(n.due)
	vector := func() []float64 { return make([]float64, size) }
	s := &Solver{
		network: n, equity: vector(), loss: vector(), place: make([]int, size), failed: make([]int, 0, size),
		deficit: vector(), shortfall: vector(), step: vector(), earlierStep: vector(), inflow: make([]float64, size*size),
	}
	if size > 0 {
		s.tolerance = tolerance * slices.Max(n.due)
	}
	return s
}

// Clear settles the network. net[i] is bank i's outside assets less its outside
// debt, and defaultCost[i] is what its assets lose if it defaults; nil means no costs.
func (s *Solver) Clear(net, defaultCost []float64) solve.Status {
	s.failed = s.failed[:0]
	for i := range s.equity {
		s.equity[i] = net[i] + s.network.claims[i] - s.network.due[i]
		s.loss[i], s.place[i] = 0, -1
	}
	spreading := s.admitDefaults(defaultCost)
	if !spreading {
		return solve.Converged
	}
	for sweeps := 1; sweeps <= maxSweeps; sweeps++ {
		settled := s.sweep() <= s.tolerance
		// Looking for new defaults costs more than a sweep, so it waits for the payments once a look finds none.
		if spreading || settled {
			s.spreadLosses()
			spreading = s.admitDefaults(defaultCost)
		}
		if settled && !spreading {
			return solve.Converged
		}
		if sweeps%leapEvery == 0 {
			s.leap()
		}
	}
	s.spreadLosses()
	return solve.IterationLimit
}

// Payment returns what bank i pays to the other banks.
func (s *Solver) Payment(i int) float64 {
	if !s.Defaulted(i) {
		return s.network.due[i]
	}
	return s.network.due[i] - s.shortfall[s.place[i]]
}

// Loss returns the part of bank i's claims that goes unpaid.
func (s *Solver) Loss(i int) float64 { return s.loss[i] }

// Defaulted reports whether bank i's assets fall short of its debts.
func (s *Solver) Defaulted(i int) bool { return s.place[i] >= 0 }

// admitDefaults adds the banks whose losses exceed their equity, and reports whether there were any.
func (s *Solver) admitDefaults(defaultCost []float64) bool {
	n, share, before := len(s.equity), s.network.share, len(s.failed)
	for i, equity := range s.equity {
		// The tolerance keeps rounding from charging default costs to a bank that just breaks even.
		if s.loss[i]-equity <= s.tolerance || s.place[i] >= 0 {
			continue
		}
		a := len(s.failed)
		s.failed, s.place[i] = append(s.failed, i), a
		s.deficit[a], s.shortfall[a] = -equity, 0
		if defaultCost != nil {
			s.deficit[a] += defaultCost[i]
		}
		for b, j := range s.failed {
			s.inflow[a*n+b], s.inflow[b*n+a] = share[j*n+i], share[i*n+j]
		}
	}
	return len(s.failed) > before
}

// sweep is one Gauss-Seidel pass over the banks in default. It returns the largest change.
func (s *Solver) sweep() float64 {
	n, shortfall, largest := len(s.equity), s.shortfall[:len(s.failed)], 0.0
	for a, i := range s.failed {
		unpaid := s.deficit[a]
		for b, share := range s.inflow[a*n:][:len(shortfall)] {
			unpaid += share * shortfall[b]
		}
		if unpaid > s.network.due[i] {
			unpaid = s.network.due[i]
		}
		s.step[a] = unpaid - shortfall[a]
		shortfall[a] = unpaid
		if s.step[a] > largest {
			largest = s.step[a]
		}
	}
	return largest
}

func (s *Solver) spreadLosses() {
	loss := s.loss
	clear(loss)
	for a, i := range s.failed {
		unpaid := s.shortfall[a]
		for j, share := range s.network.share[i*len(loss):][:len(loss)] {
			loss[j] += share * unpaid
		}
	}
}

// leap skips sweeps that would pass a small deficit round a ring of failed banks
// millions of times. If every step is at least θ times the one before, the steps
// to come add up to at least θ/(1-θ) times this one, until some bank pays nothing.
func (s *Solver) leap() {
	s.sweep()
	copy(s.earlierStep, s.step)
	s.sweep()
	length := math.Inf(1)
	for a, i := range s.failed {
		if s.earlierStep[a] <= s.tolerance {
			s.step[a] = 0
			continue
		}
		if s.step[a] <= 0 {
			return
		}
		if slowing := s.earlierStep[a] - s.step[a]; slowing > 0 {
			length = min(length, s.step[a]/slowing)
		}
		length = min(length, (s.network.due[i]-s.shortfall[a])/s.step[a])
	}
	for a := range s.failed {
		if s.step[a] > 0 {
			// Half the bound leaves room for rounding in θ.
			s.shortfall[a] += length / 2 * s.step[a]
		}
	}
}
