package mfraf

import (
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
	return solve.Ranked(sample, max(0, (len(sample)*percent+99)/100-1))
}
