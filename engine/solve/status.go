// Package solve holds what the models' iterative solvers share.
package solve

// Status tells a solver that found its answer from one that gave up.
type Status uint8

const (
	// Converged means that the answer meets the tolerance.
	Converged Status = iota
	// IterationLimit means that the solver stopped first; the answer is its last iterate.
	IterationLimit
	// Diverged means that the iterates grew without bound; there is no answer.
	Diverged
)

func (s Status) String() string {
	return [...]string{"converged", "iteration limit", "diverged"}[s]
}

// MarshalText writes the status's name.
func (s Status) MarshalText() ([]byte, error) { return []byte(s.String()), nil }
