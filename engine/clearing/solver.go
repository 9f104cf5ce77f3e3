package clearing

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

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
// Only banks in default are solved for: exactly where that is linear, and otherwise by sweeps.
//
// A Solver is reused from draw to draw without allocating, by one goroutine at a time.
type Solver struct {
	network   *Network
	tolerance float64

	// By bank.
	equity, loss []float64
	place        []int // position in failed, or -1
	// bearable is the largest loss that leaves a bank solvent, and infinite once it has failed.
	bearable []float64

	// By position in failed.
	failed                   []int
	deficit, shortfall, step []float64
	earlierStep              []float64
	// inflow[a*n+b] is the share of failed[b]'s payment that goes to failed[a].
	inflow []float64
	// Row a+1 of ripples is every bank's loss when failed[a] falls short by one more unit, which
	// it and the banks that failed before it pass on in full. Row 0 is scratch space.
	// The losses are the sum of the ripples times injected.
	ripples, injected, weights []float64
}

// NewSolver returns a workspace for clearing the network.
func (n *Network) NewSolver() *Solver {
	size := len(n.due)
	vector := func() []float64 { return make([]float64, size) }
	direct := min(size, mostDirect)
	s := &Solver{
		network: n, equity: vector(), loss: vector(), bearable: vector(), place: make([]int, size),
		failed: make([]int, 0, size+1), deficit: vector(), shortfall: vector(),
		step: vector(), earlierStep: vector(), inflow: make([]float64, size*size),
		ripples: make([]float64, (direct+1)*size), injected: vector(), weights: vector(),
	}
	if size > 0 {
		s.tolerance = tolerance * slices.Max(n.due)
	}
	return s
}

// Clear settles the network. net[i] is bank i's outside assets less its outside
// debt, and defaultCost[i] is what its assets lose if it defaults; nil means no costs.
func (s *Solver) Clear(net, defaultCost []float64) solve.Status {
	s.begin(net, defaultCost)
	if len(s.failed) == 0 || s.solveDirectly(defaultCost) {
		return solve.Converged
	}
	s.begin(net, defaultCost)
	return s.iterate(defaultCost)
}

// begin finds the banks that fail even if paid in full.
func (s *Solver) begin(net, defaultCost []float64) {
	n := len(s.equity)
	net, claims, due := net[:n], s.network.claims[:n], s.network.due[:n]
	bearable, place := s.bearable[:n], s.place[:n]
	for i := range s.equity {
		equity := net[i] + claims[i] - due[i]
		// The tolerance keeps rounding from charging default costs to a bank that just breaks even.
		s.equity[i], bearable[i], place[i] = equity, equity+s.tolerance, -1
	}
	clear(s.loss)
	s.failed = s.failed[:0]
	s.admitDefaults(defaultCost)
}

// iterate lowers the payments sweep by sweep.
func (s *Solver) iterate(defaultCost []float64) solve.Status {
	s.link(0)
	spreading := true
	for sweeps := 1; sweeps <= maxSweeps; sweeps++ {
		settled := s.sweep() <= s.tolerance
		// Looking for new defaults costs more than a sweep, so once a look finds none it waits for the payments.
		if spreading || settled {
			s.spreadLosses()
			before := len(s.failed)
			s.admitDefaults(defaultCost)
			s.link(before)
			spreading = len(s.failed) > before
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

// PaymentsTo sets dst[i] to what bank i pays, and returns the number of banks in default.
func (s *Solver) PaymentsTo(dst []float64) (defaults int) {
	copy(dst, s.network.due)
	for a, i := range s.failed {
		dst[i] -= s.shortfall[a]
	}
	return len(s.failed)
}

// Loss returns the part of bank i's claims that goes unpaid.
func (s *Solver) Loss(i int) float64 { return s.loss[i] }

// Defaulted reports whether bank i's assets fall short of its debts.
func (s *Solver) Defaulted(i int) bool { return s.place[i] >= 0 }

// admitDefaults adds the banks whose losses exceed their equity.
func (s *Solver) admitDefaults(defaultCost []float64) {
	before := len(s.failed)
	// Every bank is written down and only a failed one counted, which leaves no branch to mispredict.
	failed, count, loss := s.failed[:cap(s.failed)], before, s.loss[:len(s.bearable)]
	for i, bearable := range s.bearable {
		fails := 0
		if loss[i] > bearable {
			fails = 1
		}
		failed[count] = i
		count += fails
	}
	s.failed = failed[:count]
	for a := before; a < count; a++ {
		i := failed[a]
		s.place[i], s.bearable[i] = a, math.Inf(1)
		s.deficit[a], s.shortfall[a] = -s.equity[i], 0
		if defaultCost != nil {
			s.deficit[a] += defaultCost[i]
		}
	}
}

// link fills in inflow for the failed banks from the given position on.
func (s *Solver) link(from int) {
	n, share := len(s.equity), s.network.share
	for a := from; a < len(s.failed); a++ {
		i := s.failed[a]
		for b, j := range s.failed[:a+1] {
			s.inflow[a*n+b], s.inflow[b*n+a] = share[j*n+i], share[i*n+j]
		}
	}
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
	n := len(s.loss)
	clear(s.loss)
	for a, i := range s.failed {
		floats.AddScaled(s.loss, s.shortfall[a], s.network.share[i*n:][:n])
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
