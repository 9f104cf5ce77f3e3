package ramm

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// Diagnostics tells how far the sampler can be trusted.
type Diagnostics struct {
	// RHat is the largest split R-hat, and ESS the smallest effective sample
	// size, among the monitored parameters.
	RHat float64 `json:"rhat"`
	ESS  float64 `json:"ess"`
	// Explosive is the share of proposals discarded.
	Explosive float64 `json:"explosive"`
	// Tightenings counts how often the prior was halved to find stable draws.
	Tightenings int `json:"tightenings"`
}

// diagnose takes traces that each hold their chains end to end.
func diagnose(traces [][]float64, chains int) Diagnostics {
	d := Diagnostics{RHat: 1, ESS: float64(len(traces[0]))}
	for _, trace := range traces {
		if floats.Min(trace) < floats.Max(trace) {
			rHat, ess := mixing(trace, chains)
			d.RHat, d.ESS = max(d.RHat, rHat), min(d.ESS, ess)
		}
	}
	return d
}

// mixing returns split R-hat and the effective sample size, whose sum of
// autocorrelations stops at the first negative pair (Geyer's rule).
func mixing(trace []float64, chains int) (rHat, ess float64) {
	length := len(trace) / chains
	n := length / 2
	halves, means := make([][]float64, 2*chains), make([]float64, 2*chains)
	for i := range halves {
		halves[i] = append(halves[i], trace[i/2*length+i%2*n:][:n]...)
		means[i] = stat.Mean(halves[i], nil)
		floats.AddConst(-means[i], halves[i])
	}
	total := float64(len(halves) * n)
	autocovariance := func(lag int) (sum float64) {
		for _, half := range halves {
			sum += floats.Dot(half[lag:], half[:n-lag])
		}
		return sum / total
	}
	within := autocovariance(0) * float64(n) / float64(n-1)
	pooled := autocovariance(0) + stat.Variance(means, nil)
	if pooled == 0 {
		return 1, total
	}
	correlation := func(lag int) float64 { return 1 - (within-autocovariance(lag))/pooled }
	time := 1 + 2*correlation(1)
	for lag := 2; lag+1 < n; lag += 2 {
		pair := correlation(lag) + correlation(lag+1)
		if pair < 0 {
			break
		}
		time += 2 * pair
	}
	// Chains stuck at different values have no variance within; the floor keeps R-hat finite.
	return math.Sqrt(pooled / max(within, 1e-6*pooled)), total / max(time, 1)
}
