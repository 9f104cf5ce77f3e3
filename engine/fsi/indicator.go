package fsi

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Absent stands for an indicator that has no value today.
func Absent() float64 { return math.NaN() }

// Measure applies a transform to the end of a series whose days ascend.
// It returns Absent when the series is too short for it.
func Measure[Day ~int32](p *Params, transform Transform, days []Day, values []float64) float64 {
	n := len(values)
	if n == 0 {
		return Absent()
	}
	last := values[n-1]
	since := func(back int) int {
		i, _ := slices.BinarySearch(days, days[n-1]-Day(back))
		return i
	}
	switch transform {
	case Volatility, ReturnVolatility:
		if n <= p.VolatilityDays {
			return Absent()
		}
		return meanAbsoluteChange(values[n-1-p.VolatilityDays:], transform == ReturnVolatility)
	case Drawdown:
		return 1 - last/floats.Max(values[since(p.WindowDays):])
	case Rise:
		return last - floats.Min(values[since(p.WindowDays):])
	case Swing:
		if days[0] > days[n-1]-Day(p.SwingDays) {
			return Absent()
		}
		return math.Abs(math.Log(last / values[since(p.SwingDays)]))
	default:
		return last
	}
}

func meanAbsoluteChange(values []float64, inLogs bool) float64 {
	changes := float64(len(values) - 1)
	if inLogs {
		// Σ|ln r| is the log of the product of max(r, 1/r): one logarithm in place of twenty.
		product := 1.0
		for i, value := range values[1:] {
			product *= max(value, values[i]) / min(value, values[i])
		}
		return math.Log(product) / changes
	}
	sum := 0.0
	for i, value := range values[1:] {
		sum += math.Abs(value - values[i])
	}
	return sum / changes
}
