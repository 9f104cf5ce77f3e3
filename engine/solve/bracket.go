package solve

import "math"

// Bracketed finds a root of the continuous function f between a and b, to
// within tolerance, by the Anderson-Björck form of false position. It reports
// Diverged when f does not change sign between them.
func Bracketed(f func(float64) float64, a, b, tolerance float64) (float64, Status) {
	fa, fb := f(a), f(b)
	switch {
	case fa == 0:
		return a, Converged
	case fb == 0:
		return b, Converged
	case !(fa < 0 && fb > 0 || fa > 0 && fb < 0):
		return a, Diverged
	}
	for step := range 400 {
		x := b - fb*(b-a)/(fb-fa)
		// Bisecting every other step after the first few bounds the worst case.
		if !(x >= min(a, b) && x <= max(a, b)) || step >= 10 && step%2 == 0 {
			x = a + (b-a)/2
		}
		// A step of at least half the tolerance closes the bracket from its stale end.
		if math.Abs(x-b) < tolerance/2 {
			x = b + math.Copysign(min(tolerance/2, math.Abs(a-b)), a-b)
		}
		fx := f(x)
		switch {
		case fx == 0:
			return x, Converged
		case (fx < 0) != (fb < 0):
			a, fa = b, fb
		case fx/fb < 1:
			fa *= 1 - fx/fb
		default:
			fa /= 2
		}
		b, fb = x, fx
		if math.Abs(b-a) <= tolerance || math.Nextafter(a, b) == b {
			return b, Converged
		}
	}
	return b, IterationLimit
}
