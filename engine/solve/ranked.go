package solve

import "slices"

// Ranked returns what sorting would put at values[rank], in linear time (Hoare's selection). It reorders values.
func Ranked(values []float64, rank int) float64 {
	for low, high := 0, len(values)-1; low < high; {
		pivot, i, j := values[rank], low, high
		for i <= j {
			for values[i] < pivot {
				i++
			}
			for values[j] > pivot {
				j--
			}
			if i <= j {
				values[i], values[j] = values[j], values[i]
				i, j = i+1, j-1
			}
		}
		if j < rank {
			low = i
		}
		if rank < i {
			high = j
		}
	}
	return values[rank]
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
