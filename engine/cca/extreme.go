package cca

import (
	"math"
	"slices"

	"github.com/riskmon/riskmon/engine/solve"
)

// gev is a generalised extreme-value distribution. A positive shape is a heavy tail.
type gev struct{ location, scale, shape float64 }

// fitGEV matches the first three L-moments, with the shape held within ±maxShape.
// Unlike maximum likelihood, it has an answer for every sample.
func fitGEV(sample []float64, maxShape float64) gev {
	var b0, b1, b2 float64
	n := float64(len(sample))
	for rank, x := range slices.Sorted(slices.Values(sample)) {
		i := float64(rank)
		b0 += x / n
		b1 += x / n * i / (n - 1)
		b2 += x / n * i * (i - 1) / ((n - 1) * (n - 2))
	}
	spread := 2*b1 - b0
	if spread <= 1e-12*math.Abs(b0) {
		return gev{location: b0}
	}
	skew := (6*b2 - 6*b1 + b0) / spread
	gap := func(shape float64) float64 {
		return 2*growth(shape, math.Log(3))/growth(shape, math.Ln2) - 3 - skew
	}
	shape, status := solve.Bracketed(gap, -maxShape, maxShape, 1e-10)
	if status == solve.Diverged {
		shape = math.Copysign(maxShape, -gap(0))
	}
	const euler = 0.5772156649015329
	gamma, meanOffset := math.Gamma(1-shape), euler
	if math.Abs(shape) > 1e-7 {
		meanOffset = (gamma - 1) / shape
	}
	scale := spread / (gamma * growth(shape, math.Ln2))
	return gev{location: b0 - scale*meanOffset, scale: scale, shape: shape}
}

// fromGumbel maps a standard Gumbel variate to the same quantile of g.
func (g gev) fromGumbel(x float64) float64 { return g.location + g.scale*growth(g.shape, x) }

// growth is (exp(shape·x) - 1)/shape, which tends to x at a shape of zero.
func growth(shape, x float64) float64 {
	if shape == 0 {
		return x
	}
	return math.Expm1(shape*x) / shape
}

// dependence returns the mean of Kendall's τ over pairs of series, floored at
// zero. The logistic extreme-value copula with that τ has parameter α = 1 - τ.
func dependence(series [][]float64) float64 {
	var agree, pairs float64
	for i, x := range series {
		for _, y := range series[:i] {
			for s := range x {
				for t := range s {
					// Ties say nothing about order.
					if x[s] == x[t] || y[s] == y[t] {
						continue
					}
					pairs++
					if (x[s] > x[t]) == (y[s] > y[t]) {
						agree++
					}
				}
			}
		}
	}
	if pairs == 0 {
		return 0
	}
	return max(0, 2*agree/pairs-1)
}

// logStable returns α·ln S for a positive α-stable S, by Kanter's representation,
// from an angle uniform on (0, π) and a standard exponential.
func logStable(alpha, angle, exponential float64) float64 {
	rest := 1 - alpha
	sines := alpha*math.Log(math.Sin(alpha*angle)) + rest*math.Log(math.Sin(rest*angle)/exponential)
	return sines - math.Log(math.Sin(angle))
}
