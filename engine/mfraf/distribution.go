package mfraf

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/riskmon/riskmon/engine/solve"
)

const histogramBins = 512

// histogram is a sample's distribution function, linear within bins of equal
// width. That makes it continuous, as the rollover game requires, and its cost independent of the sample's size.
type histogram struct {
	lowest, highest, binsPerUnit float64
	below                        [histogramBins + 1]float64
}

func (h *histogram) fill(sample []float64) {
	h.lowest, h.highest = floats.Min(sample), floats.Max(sample)
	if h.highest-h.lowest < 1e-12 {
		h.lowest = h.highest
		return
	}
	h.binsPerUnit = histogramBins / (h.highest - h.lowest)
	for _, x := range sample {
		bin, _ := h.locate(x)
		h.below[bin+1]++
	}
	floats.CumSum(h.below[:], h.below[:])
	floats.Scale(1/float64(len(sample)), h.below[:])
}

func (h *histogram) locate(x float64) (bin int, within float64) {
	at := (x - h.lowest) * h.binsPerUnit
	bin = max(0, min(int(at), histogramBins-1))
	return bin, at - float64(bin)
}

// CDF returns the share of the sample at or below x.
func (h *histogram) CDF(x float64) float64 {
	if x >= h.highest {
		return 1
	}
	if x <= h.lowest {
		return 0
	}
	bin, within := h.locate(x)
	return h.below[bin] + within*(h.below[bin+1]-h.below[bin])
}

// percentile returns the smallest value with at least the given percentage of the sample
// at or below it. It reorders the sample.
func percentile(sample []float64, percent int) float64 {
	return solve.Ranked(sample, rankOf(percent, len(sample)))
}

func rankOf(percent, size int) int { return max(0, (size*percent+99)/100-1) }

// percentileError returns the standard error of a percentile: half the distance between the values
// whose ranks lie one binomial deviation to either side of it. It reorders the sample.
func percentileError(sample []float64, percent int) float64 {
	n, share := float64(len(sample)), float64(percent)/100
	deviation := math.Sqrt(n * share * (1 - share))
	at := func(rank float64) float64 {
		return solve.Ranked(sample, max(0, min(int(math.Round(rank))-1, len(sample)-1)))
	}
	return (at(n*share+deviation) - at(n*share-deviation)) / 2
}

// meanError returns the standard error of the mean of draws that come in mirrored pairs.
func meanError(sample []float64) float64 {
	pairs := len(sample) / 2
	if pairs < 2 {
		return 0
	}
	// Measured from the first pair, so that equal draws give exactly zero.
	var sum, squares float64
	for i := range pairs {
		gap := (sample[2*i] + sample[2*i+1] - (sample[0] + sample[1])) / 2
		sum += gap
		squares += gap * gap
	}
	n := float64(pairs)
	return math.Sqrt(max(0, squares-sum*sum/n) / (n - 1) / n)
}
