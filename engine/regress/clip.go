package regress

import (
	"math"
	"slices"

	"github.com/riskmon/riskmon/engine/solve"
)

// Clip returns a copy of values held within the given number of robust standard
// deviations of their median, so that one extreme period cannot set a slope.
func Clip(values []float64, deviations float64) []float64 {
	if len(values) == 0 {
		return nil
	}
	out := slices.Clone(values)
	median := solve.Median(out)
	for t, value := range values {
		out[t] = math.Abs(value - median)
	}
	// 1.4826 times the median absolute deviation is the standard deviation of a normal sample.
	reach := deviations * 1.4826 * solve.Median(out)
	if reach == 0 {
		reach = math.Inf(1)
	}
	for t, value := range values {
		out[t] = min(max(value, median-reach), median+reach)
	}
	return out
}
