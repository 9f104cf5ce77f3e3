package clearing

import "github.com/riskmon/riskmon/engine/internal/simd"

const (
	// mostDirect is the number of defaults from which sweeps cost less than elimination.
	mostDirect = 64
	// leastLeak is the least share of a shortfall that must leave the failed banks for elimination to be accurate.
	leastLeak = 1e-3
)

// solveDirectly finds the payments exactly, by Gaussian elimination on each bank as it fails.
// That holds while the problem is linear: it gives up if a bank would pay less than nothing,
// or if failed banks pass their losses almost wholly to each other.
func (s *Solver) solveDirectly(defaultCost []float64) (solved bool) {
	n := len(s.equity)
	for done := 0; done < len(s.failed); s.admitDefaults(defaultCost) {
		if len(s.failed) > mostDirect {
			return false
		}
		for ; done < len(s.failed); done++ {
			if !s.eliminate(done) {
				return false
			}
		}
		simd.Combine(s.loss, s.injected[:done], s.ripples[n:], n)
	}
	for a, i := range s.failed {
		s.shortfall[a] = s.deficit[a] + s.loss[i]
		if s.shortfall[a] > s.network.due[i] {
			return false
		}
	}
	return true
}

// eliminate works out the ripple of the k-th failed bank, and the shortfall that sets it off.
func (s *Solver) eliminate(k int) bool {
	n, bank := len(s.equity), s.failed[k]
	shares, ripples := s.network.share[bank*n:][:n], s.ripples[n:]
	// Its creditors lose by their shares, and each that failed earlier passes its loss on as a ripple.
	weights := s.weights[:k+1]
	passed := weights[1:]
	returned, injected := 0.0, s.deficit[k]
	for a, i := range s.failed[:k] {
		reached := shares[i]
		for b, amount := range passed[:a] {
			reached += amount * ripples[b*n+i]
		}
		passed[a] = reached
		back := ripples[a*n+bank]
		returned += reached * back
		injected += s.injected[a] * back
	}
	if 1-returned < leastLeak {
		return false
	}
	// What returns to the bank goes round again.
	rounds := 1 / (1 - returned)
	weights[0] = rounds
	for a := range passed {
		passed[a] *= rounds
	}
	copy(s.ripples, shares)
	simd.Combine(ripples[k*n:][:n], weights, s.ripples, n)
	s.injected[k] = injected
	return true
}
