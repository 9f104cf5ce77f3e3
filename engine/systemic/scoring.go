package systemic

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/riskmon/riskmon/engine/solve"
)

// maxPersistence keeps a filter's long-run level finite.
const maxPersistence = 0.999

// likelihood returns minus the log-likelihood at x. It fills in its gradient and the upper
// triangle of the Fisher information, by rows.
type likelihood func(x, gradient, information []float64) float64

// constraint is normal·x ≥ least.
type constraint struct {
	normal []float64
	least  float64
}

// stationary returns x ≥ lowest and weights·x ≤ maxPersistence.
func stationary(lowest, weights []float64) []constraint {
	var all []constraint
	for i, least := range lowest {
		normal := make([]float64, len(lowest))
		normal[i] = 1
		all = append(all, constraint{normal, least})
	}
	negated := floats.ScaleTo(make([]float64, len(weights)), -1, weights)
	return append(all, constraint{negated, -maxPersistence})
}

// maximise moves a feasible x to the greatest likelihood by Fisher scoring. Constraints are
// kept exactly, since real optima lie on them: an index's variance ignores its rises.
func maximise(f likelihood, x []float64, constraints []constraint) solve.Status {
	const (
		maxSteps  = 300
		tolerance = 1e-6 // of the log-likelihood
		shortest  = 1e-8
	)
	n := len(x)
	gradient, information, trial := make([]float64, n), make([]float64, n*n), make([]float64, n)
	cost := f(x, gradient, information)
	for range maxSteps {
		step, ok := scoringStep(x, gradient, information, constraints)
		if !ok || math.IsNaN(cost) {
			return solve.Diverged
		}
		slope := floats.Dot(gradient, step)
		if -slope < tolerance {
			return solve.Converged
		}
		for length := 1.0; ; length /= 2 {
			if length < shortest {
				return solve.Converged // rounding hides any further gain
			}
			floats.AddScaledTo(trial, x, length, step)
			next := f(trial, gradient, information)
			if next <= cost+0.25*length*slope {
				cost = next
				break
			}
		}
		copy(x, trial)
	}
	return solve.IterationLimit
}

// scoringStep minimises gradient·d + d·information·d/2 with x + d feasible. There are so few
// constraints that it can try each set of them as the binding one.
func scoringStep(x, gradient, information []float64, constraints []constraint) ([]float64, bool) {
	n := len(x)
	curvature := mat.NewSymDense(n, slices.Clone(information))
	for i := range n {
		// A parameter may have no effect, as DCC's b has none when a is zero.
		curvature.SetSym(i, i, curvature.At(i, i)*(1+1e-9)+1e-6)
	}
	var factor mat.Cholesky
	if !factor.Factorize(curvature) {
		return nil, false
	}
	free := solveWith(&factor, gradient)
	floats.Scale(-1, free)
	if feasible(x, free, constraints) {
		return free, true
	}
	pushes := make([][]float64, len(constraints))
	for i, c := range constraints {
		pushes[i] = solveWith(&factor, c.normal)
	}
	for set := 1; set < 1<<len(constraints); set++ {
		step, ok := bind(set, x, free, constraints, pushes)
		if ok && feasible(x, step, constraints) {
			return step, true
		}
	}
	return nil, false
}

// bind returns the step that meets a set of constraints exactly, unless one of them would have
// to pull. pushes holds the step that a unit multiplier on each constraint adds.
func bind(set int, x, free []float64, all []constraint, pushes [][]float64) ([]float64, bool) {
	var binding []int
	for i := range all {
		if set>>i&1 == 1 {
			binding = append(binding, i)
		}
	}
	coupling, breach := mat.NewSymDense(len(binding), nil), make([]float64, len(binding))
	for a, i := range binding {
		breach[a] = -all[i].slack(x, free)
		for b, j := range binding[:a+1] {
			coupling.SetSym(a, b, floats.Dot(all[i].normal, pushes[j]))
		}
	}
	var factor mat.Cholesky
	if len(binding) > len(x) || !factor.Factorize(coupling) {
		return nil, false
	}
	step := slices.Clone(free)
	for a, multiplier := range solveWith(&factor, breach) {
		if multiplier < 0 {
			return nil, false
		}
		floats.AddScaled(step, multiplier, pushes[binding[a]])
	}
	return step, true
}

func (c constraint) slack(x, step []float64) float64 {
	return floats.Dot(c.normal, x) + floats.Dot(c.normal, step) - c.least
}

func feasible(x, step []float64, constraints []constraint) bool {
	const rounding = 1e-9
	return !slices.ContainsFunc(constraints, func(c constraint) bool {
		return !(c.slack(x, step) >= -rounding)
	})
}

func solveWith(factor *mat.Cholesky, b []float64) []float64 {
	x := mat.NewVecDense(len(b), nil)
	// The error only warns of a poor condition, and the line search judges the step.
	_ = factor.SolveVecTo(x, mat.NewVecDense(len(b), b))
	return x.RawVector().Data
}

// logSum adds up logarithms, taking only one for each run of factors that a float can hold.
type logSum struct{ sum, product float64 }

func newLogSum() logSum { return logSum{product: 1} }

func (s *logSum) add(x float64) {
	s.product *= x
	if s.product < 1e-150 || s.product > 1e150 {
		s.sum, s.product = s.sum+math.Log(s.product), 1
	}
}

func (s *logSum) total() float64 { return s.sum + math.Log(s.product) }
