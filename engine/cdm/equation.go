package cdm

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/mat"
)

// Equation is one estimated error-correction model:
//
//	Δy[t] = Intercept + Adjustment·gap[t-1] + Σ_j Own[j]·Δy[t-1-j] + Σ_i Σ_k ShortRun[i][k]·Δx_i[t-k] + e[t]
//	gap[t] = y[t] - Constant - Trend·t - Σ_i LongRun[i]·x_i[t]
type Equation struct {
	Constant, Trend float64
	LongRun         []float64

	Intercept, Adjustment float64
	Own                   []float64
	ShortRun              [][]float64
	// Restrained means that the free estimate was explosive or did not correct errors.
	Restrained bool

	// widestGap and widestMove are the largest gap and |Δx_i| among the quarters estimated on.
	widestGap  float64
	widestMove []float64
}

func (e *Equation) gap(y []float64, x [][]float64, t int) float64 {
	gap := y[t] - e.Constant - e.Trend*float64(t)
	for i, beta := range e.LongRun {
		gap -= beta * x[i][t]
	}
	return gap
}

// extend fills y from quarter from on. Where the linear model has no evidence, it holds gaps and moves
// within reach times the widest in the sample, and the long-run level under ceiling[t], if there
// is one. It reports whether it had to.
func (e *Equation) extend(y []float64, x [][]float64, from int, reach float64, ceiling []float64) (held bool) {
	hold := func(value, widest float64) float64 {
		if math.Abs(value) <= reach*widest {
			return value
		}
		held = true
		return math.Copysign(reach*widest, value)
	}
	for t := from; t < len(y); t++ {
		gap := e.gap(y, x, t-1)
		if ceiling != nil && y[t-1]-gap > ceiling[t-1] {
			gap, held = y[t-1]-ceiling[t-1], true
		}
		y[t] = y[t-1] + e.Intercept + e.Adjustment*hold(gap, e.widestGap)
		for j, gamma := range e.Own {
			y[t] += gamma * (y[t-1-j] - y[t-2-j])
		}
		for i, thetas := range e.ShortRun {
			for k, theta := range thetas {
				y[t] += theta * hold(x[i][t-k]-x[i][t-k-1], e.widestMove[i])
			}
		}
	}
	return held
}

// respond turns the shocks in y into deviations from the point path. y[0] is the last quarter observed, and zero.
// loans, if not nil, holds the deviations of the first regressor.
func (e *Equation) respond(y, loans []float64) {
	for t := 1; t < len(y); t++ {
		y[t] += (1 + e.Adjustment) * y[t-1]
		for j := 0; j < len(e.Own) && t-2-j >= 0; j++ {
			y[t] += e.Own[j] * (y[t-1-j] - y[t-2-j])
		}
		if loans == nil {
			continue
		}
		y[t] -= e.Adjustment * e.LongRun[0] * loans[t-1]
		for k := 0; k < len(e.ShortRun[0]) && t-1-k >= 0; k++ {
			y[t] += e.ShortRun[0][k] * (loans[t-k] - loans[t-1-k])
		}
	}
}

// stable reports whether every root of the equation in levels is inside the unit circle.
func (e *Equation) stable() bool {
	n := len(e.Own) + 1
	companion := mat.NewDense(n, n, nil)
	top := companion.RawRowView(0)
	top[0] = 1 + e.Adjustment
	for j, gamma := range e.Own {
		top[j] += gamma
		top[j+1] -= gamma
		companion.Set(j+1, j, 1)
	}
	var eigen mat.Eigen
	if !eigen.Factorize(companion, mat.EigenNone) {
		return false
	}
	for _, root := range eigen.Values(nil) {
		if !(cmplx.Abs(root) < 1) {
			return false
		}
	}
	return true
}
