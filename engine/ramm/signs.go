package ramm

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mathext"
)

// stressSign is the direction in which stress may move the variable, or zero for either.
// Shares are free, since their expected return may well rise after a crash.
func (v Variable) stressSign() float64 {
	switch v {
	case Unemployment:
		return 1
	case Output, HousePrices:
		return -1
	}
	return 0
}

// restriction bounds the sum of one variable's coefficients in one equation: sign·(sum - bound) ≥ 0.
type restriction struct {
	equation, variable int
	sign, bound        float64
}

// restrictions lists what the prior requires of a regime: that lasting stress in either country
// does the real economy no good, and that stress in the high regime fades.
func (d *design) restrictions(p EstimationParams, regime int) (all []restriction) {
	for variable, source := range d.scalings {
		if source.variable != Stress || !p.SignRestrictions {
			continue
		}
		for equation, outcome := range d.scalings[:d.Own] {
			if sign := outcome.variable.stressSign(); sign != 0 {
				all = append(all, restriction{equation, variable, sign, 0})
			}
		}
	}
	if regime == High && p.MaxStressPersistence > 0 {
		all = append(all, restriction{0, 0, -1, p.MaxStressPersistence})
	}
	return all
}

// truncation imposes restrictions on one regime's draws. A restriction's slack is the amount by
// which it holds. Given Σ the slacks are jointly normal, so they are drawn truncated at zero, and
// the coefficients are then moved by their regression on the slacks.
type truncation struct {
	restrictions []restriction
	// weights[a] turns an equation's whitened coefficients into restriction a's sum, times its sign.
	weights [][]float64
	// mean is the slacks' without restrictions, and overlap holds the products of their weights.
	mean, overlap []float64

	precision, slack []float64
}

func newTruncation(d *design, source *regimeSampler, all []restriction) truncation {
	m, k := len(all), d.regressors()
	t := truncation{restrictions: all, precision: make([]float64, m*m), slack: make([]float64, m)}
	for _, r := range all {
		weights := make([]float64, k)
		for j, variable := range d.sources {
			if variable != r.variable {
				continue
			}
			for i := range weights {
				weights[i] += r.sign * source.colour[i*k+j]
			}
		}
		t.weights = append(t.weights, weights)
		t.mean = append(t.mean, floats.Dot(weights, source.centre[r.equation*k:][:k])-r.sign*r.bound)
	}
	for _, a := range t.weights {
		for _, b := range t.weights {
			t.overlap = append(t.overlap, floats.Dot(a, b))
		}
	}
	return t
}

// impose turns whitened coefficients drawn without restrictions into ones drawn with them.
func (t *truncation) impose(whitened, sigma []float64, n int, random *rand.Rand) {
	m, k := len(t.restrictions), len(whitened)/n
	for a, first := range t.restrictions {
		for b, second := range t.restrictions {
			t.precision[a*m+b] = t.overlap[a*m+b] * sigma[first.equation*n+second.equation]
		}
	}
	for a := range m {
		sweep(t.precision, m, a)
	}
	drawPositive(t.slack, t.mean, t.precision, random)
	change := t.slack
	for a, r := range t.restrictions {
		change[a] -= floats.Dot(t.weights[a], whitened[r.equation*k:][:k]) - r.sign*r.bound
	}
	for a, r := range t.restrictions {
		pull := floats.Dot(t.precision[a*m:][:m], change)
		for i := range n {
			floats.AddScaled(whitened[i*k:][:k], pull*sigma[i*n+r.equation], t.weights[a])
		}
	}
}

// drawPositive draws x from a normal distribution truncated to positive values, by Gibbs sweeps from its mean.
func drawPositive(x, mean, precision []float64, random *rand.Rand) {
	const sweeps = 4 // enough while correlations are under about 0.7
	copy(x, mean)
	for range sweeps {
		for a := range x {
			row := precision[a*len(x):][:len(x)]
			centre, variance := x[a], 1/row[a]
			for b, weight := range row {
				centre -= variance * weight * (x[b] - mean[b])
			}
			deviation := math.Sqrt(variance)
			// The chance of a value above x[a] is uniform up to that of a positive value.
			chance := random.Float64() * math.Erfc(-centre/deviation/math.Sqrt2) / 2
			x[a] = 0
			if chance > 0 {
				x[a] = max(0, centre-deviation*mathext.NormalQuantile(chance))
			}
		}
	}
}
