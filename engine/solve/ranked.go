package solve

import (
	"math"
	"slices"
)

// Ranked returns what sorting would put at values[rank], in linear time (quickselect).
// It reorders values, so that none before rank is larger and none after it smaller.
func Ranked(values []float64, rank int) float64 {
	for len(values) > 1 {
		last := len(values) - 1
		at := pivotFor(values, rank)
		pivot := values[at]
		values[at] = values[last]
		below := moveBelow(values[:last], pivot)
		values[last], values[below] = values[below], pivot
		if rank < below {
			values = values[:below]
			continue
		}
		through := below + 1
		if below <= last/16 {
			// So few below suggests ties, which would otherwise leave one at a time.
			through += moveBelow(values[through:], math.Nextafter(pivot, math.Inf(1)))
		}
		if rank < through {
			return pivot
		}
		values, rank = values[through:], rank-through
	}
	return values[rank]
}

// pivotFor returns the place of a value that is likely to rank near the one sought, on the side of the middle.
func pivotFor(values []float64, rank int) int {
	const sampled = 16
	if len(values) < 8*sampled {
		return len(values) / 2
	}
	stride := len(values) / sampled
	for i := range sampled {
		values[i], values[i*stride] = values[i*stride], values[i]
	}
	at := 1 + rank*(sampled-2)/len(values)
	Ranked(values[:sampled], at)
	return at
}

// moveBelow puts the values under a limit first, and returns their number.
// It has no branch on the values, half of which a processor would mispredict.
func moveBelow(values []float64, limit float64) (below int) {
	for i, value := range values {
		values[i], values[below] = values[below], value
		step := 0
		if value < limit {
			step = 1
		}
		below += step
	}
	return below
}

// Median returns the middle value, or the mean of the middle two. The values must not be
// empty, and are reordered so that their lower half comes first.
func Median(values []float64) float64 {
	half := len(values) / 2
	upper := Ranked(values, half)
	if len(values)%2 == 1 {
		return upper
	}
	return (slices.Max(values[:half]) + upper) / 2
}
