package systemic

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/riskmon/riskmon/engine/solve"
)

// GARCH is the GJR-GARCH(1,1) filter of Glosten, Jagannathan and Runkle, for returns r of mean zero:
//
//	σ²[t+1] = ω + (α + γ·1{r[t] < 0})·r[t]² + β·σ²[t]
type GARCH struct {
	Omega float64 `json:"omega"`
	Alpha float64 `json:"alpha"`
	Gamma float64 `json:"gamma"`
	Beta  float64 `json:"beta"`
	// Variance is that of the next day's return.
	Variance float64      `json:"variance"`
	Status   solve.Status `json:"status"`
}

// Update takes in a day's return, and returns it in standard deviations. It skips a NaN.
func (g *GARCH) Update(r float64) float64 {
	if math.IsNaN(r) {
		return r
	}
	standardised, news := r/math.Sqrt(g.Variance), g.Alpha
	if r < 0 {
		news += g.Gamma
	}
	g.Variance = g.Omega + news*r*r + g.Beta*g.Variance
	return standardised
}

// leastOmega is ω's lower bound, as a share of the mean squared return.
const leastOmega = 1e-6

// garchConstraints are on ω, the weight of a rise α, that of a fall α + γ, and β.
var garchConstraints = stationary([]float64{leastOmega, 0, 0, 0}, []float64{0, 0.5, 0.5, 1})

// FitGARCH estimates the filter by Gaussian quasi-maximum likelihood, from the parameters of last
// unless that is nil. It returns the filter after the last day, and the standardised returns.
// The first day's variance is the mean squared return.
func FitGARCH(returns []float64, last *GARCH) (GARCH, []float64, error) {
	scaled := make([]float64, 0, len(returns))
	for _, r := range returns {
		if !math.IsNaN(r) {
			scaled = append(scaled, r)
		}
	}
	meanSquare := floats.Dot(scaled, scaled) / float64(len(scaled))
	if !(meanSquare > 1e-20) || math.IsInf(meanSquare, 0) {
		return GARCH{}, nil, errors.New("the returns have no finite variance above zero")
	}
	floats.Scale(1/math.Sqrt(meanSquare), scaled)

	x := []float64{0.02, 0.03, 0.11, 0.91}
	if last != nil {
		omega := max(last.Omega/meanSquare, leastOmega)
		x = []float64{omega, last.Alpha, last.Alpha + last.Gamma, last.Beta}
	}
	status := maximise(garchLikelihood(scaled), x, garchConstraints)
	if status == solve.Diverged {
		return GARCH{}, nil, errors.New("the GARCH likelihood has no usable maximum")
	}
	rise, fall := max(x[1], 0), max(x[2], 0)
	g := GARCH{
		Omega: x[0] * meanSquare, Alpha: rise, Gamma: fall - rise, Beta: max(x[3], 0),
		Variance: meanSquare, Status: status,
	}
	standardised := make([]float64, len(returns))
	for t, r := range returns {
		standardised[t] = g.Update(r)
	}
	return g, standardised, nil
}

// garchLikelihood takes returns whose mean square is one.
func garchLikelihood(returns []float64) likelihood {
	// Splitting the squares by sign keeps an unpredictable branch out of the loop.
	rises, falls := make([]float64, len(returns)), make([]float64, len(returns))
	for t, r := range returns {
		if r < 0 {
			falls[t] = r * r
		} else {
			rises[t] = r * r
		}
	}
	return func(x, gradient, information []float64) float64 {
		omega, onRise, onFall, beta := x[0], x[1], x[2], x[3]
		// slope is the variance's derivative by each parameter.
		var slope, score [4]float64
		var fisher [16]float64
		variance, logs, squares := 1.0, newLogSum(), 0.0
		for t, rise := range rises {
			fall, precision := falls[t], 1/variance
			surprise := (rise + fall) * precision
			logs.add(variance)
			squares += surprise
			for i, byI := range slope {
				relative := byI * precision
				score[i] += relative * (1 - surprise)
				relative *= precision
				for j := i; j < len(slope); j++ {
					fisher[4*i+j] += relative * slope[j]
				}
			}
			slope[0] = 1 + beta*slope[0]
			slope[1] = rise + beta*slope[1]
			slope[2] = fall + beta*slope[2]
			slope[3] = variance + beta*slope[3]
			variance = omega + onRise*rise + onFall*fall + beta*variance
		}
		floats.ScaleTo(gradient, 0.5, score[:])
		floats.ScaleTo(information, 0.5, fisher[:])
		return (logs.total() + squares) / 2
	}
}
