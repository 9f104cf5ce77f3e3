package systemic

import (
	"errors"
	"math"

	"github.com/riskmon/riskmon/engine/solve"
)

// DCC is Engle's dynamic conditional correlation of two standardised returns z:
//
//	Q[t+1] = (1 - a - b)·S + a·z[t]·z[t]' + b·Q[t],  ρ = Q₁₂/√(Q₁₁·Q₂₂)
//
// S is the sample's correlation matrix, and also the first day's Q.
type DCC struct {
	A, B float64
	// Mean is the correlation in S.
	Mean   float64
	Status solve.Status

	next moments
}

// moments is a symmetric matrix of a firm and the market.
type moments struct{ firm, market, cross float64 }

func productsOf(firm, market float64) moments {
	return moments{firm * firm, market * market, firm * market}
}

// plus returns m + weight·other.
func (m moments) plus(weight float64, other moments) moments {
	return moments{
		m.firm + weight*other.firm,
		m.market + weight*other.market,
		m.cross + weight*other.cross,
	}
}

// maxCorrelation keeps the likelihood finite for a firm that is the index.
const maxCorrelation = 0.9999

func (m moments) correlation() float64 {
	return min(max(m.cross/math.Sqrt(m.firm*m.market), -maxCorrelation), maxCorrelation)
}

// Correlation returns that of the next day's returns.
func (d *DCC) Correlation() float64 { return d.next.correlation() }

// Update takes in a day's standardised returns, unless one is NaN.
func (d *DCC) Update(firm, market float64) {
	if math.IsNaN(firm + market) {
		return
	}
	mean := moments{1, 1, d.Mean}
	d.next = mean.plus(d.A, productsOf(firm, market).plus(-1, mean)).plus(d.B, d.next.plus(-1, mean))
}

var dccConstraints = stationary([]float64{0, 0}, []float64{1, 1})

// FitDCC estimates the filter by Gaussian quasi-maximum likelihood, from the parameters of last
// unless that is nil, and returns it as it stands after the last day. The series are equally long.
func FitDCC(firm, market []float64, last *DCC) (DCC, error) {
	days := make([]moments, 0, len(firm))
	var sum moments
	for t := range firm {
		if !math.IsNaN(firm[t] + market[t]) {
			day := productsOf(firm[t], market[t])
			days, sum = append(days, day), sum.plus(1, day)
		}
	}
	mean := moments{1, 1, sum.correlation()}
	x := []float64{0.02, 0.95}
	// With a at zero the last b meant nothing.
	if last != nil && last.A > 1e-6 {
		x = []float64{last.A, last.B}
	}
	status := maximise(dccLikelihood(days, mean), x, dccConstraints)
	if status == solve.Diverged || len(days) == 0 {
		return DCC{}, errors.New("the DCC likelihood has no usable maximum")
	}
	d := DCC{A: max(x[0], 0), B: max(x[1], 0), Mean: mean.cross, Status: status, next: mean}
	for t := range firm {
		d.Update(firm[t], market[t])
	}
	return d, nil
}

func dccLikelihood(days []moments, mean moments) likelihood {
	return func(x, gradient, information []float64) float64 {
		a, b := x[0], x[1]
		clear(gradient)
		clear(information)
		// Q is mean + a·byA, and byA and byB are its derivatives.
		var byA, byB moments
		logs, squares := newLogSum(), 0.0
		for _, day := range days {
			q := mean.plus(a, byA)
			scale := 1 / math.Sqrt(q.firm*q.market)
			rho := min(max(q.cross*scale, -maxCorrelation), maxCorrelation)
			inverse := 1 / (1 - rho*rho)
			distance := (day.firm + day.market - 2*rho*day.cross) * inverse
			logs.add(1 - rho*rho)
			squares += distance

			half := rho * scale * scale / 2
			rhoByA := byA.cross*scale - half*(byA.firm*q.market+byA.market*q.firm)
			rhoByB := byB.cross*scale - half*(byB.firm*q.market+byB.market*q.firm)
			score := (rho*(distance-1) - day.cross) * inverse
			fisher := (1 + rho*rho) * inverse * inverse
			gradient[0] += score * rhoByA
			gradient[1] += score * rhoByB
			information[0] += fisher * rhoByA * rhoByA
			information[1] += fisher * rhoByA * rhoByB
			information[3] += fisher * rhoByB * rhoByB

			byB = moments{}.plus(a, byA).plus(b, byB)
			byA = day.plus(-1, mean).plus(b, byA)
		}
		return (logs.total() + squares) / 2
	}
}
