package validate

import (
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// measure scores calls against outcomes.
type measure struct {
	name           string
	higherIsBetter bool
	// score also returns each case's influence: to first order, the score's sampling error is
	// their mean. The score is NaN where it is undefined.
	score func(calls, outcomes []float64) (score float64, influence []float64)
}

var (
	correlation     = measure{"correlation", true, pearson}
	rankCorrelation = measure{"rank correlation", true, spearman}
	areaUnderROC    = measure{"area under ROC", true, concordance}
	absoluteError   = meanLoss("mean absolute error", func(call, outcome float64) float64 {
		return math.Abs(outcome - call)
	})
)

func meanLoss(name string, loss func(call, outcome float64) float64) measure {
	return measure{name, false, func(calls, outcomes []float64) (float64, []float64) {
		losses := make([]float64, len(calls))
		for i := range calls {
			losses[i] = loss(calls[i], outcomes[i])
		}
		mean := stat.Mean(losses, nil)
		floats.AddConst(-mean, losses)
		return mean, losses
	}}
}

// quantileLoss is least, in expectation, for the true quantile at the given level.
func quantileLoss(name string, level float64) measure {
	return meanLoss(name, func(call, outcome float64) float64 {
		return max(level*(outcome-call), (1-level)*(call-outcome))
	})
}

func pearson(x, y []float64) (float64, []float64) {
	if len(x) < 3 || slices.Min(x) == slices.Max(x) || slices.Min(y) == slices.Max(y) {
		return math.NaN(), nil
	}
	meanX, spreadX := stat.PopMeanStdDev(x, nil)
	meanY, spreadY := stat.PopMeanStdDev(y, nil)
	r, influence := stat.Correlation(x, y, nil), make([]float64, len(x))
	for i := range x {
		u, v := (x[i]-meanX)/spreadX, (y[i]-meanY)/spreadY
		influence[i] = u*v - r*(u*u+v*v)/2
	}
	return r, influence
}

// spearman's influence takes the ranks as given.
func spearman(x, y []float64) (float64, []float64) {
	return pearson(sharesBelow(x, x), sharesBelow(y, y))
}

// sharesBelow returns, for each value, the share of others below it. Ties count half.
func sharesBelow(values, others []float64) []float64 {
	sorted, shares := slices.Sorted(slices.Values(others)), make([]float64, len(values))
	for i, value := range values {
		below := sort.SearchFloat64s(sorted, value)
		through := sort.SearchFloat64s(sorted, math.Nextafter(value, math.Inf(1)))
		shares[i] = float64(below+through) / float64(2*len(sorted))
	}
	return shares
}

// concordance is the chance that a case with an outcome above zero has a higher call than one without.
func concordance(calls, outcomes []float64) (float64, []float64) {
	var with, without []float64
	for i, call := range calls {
		if outcomes[i] > 0 {
			with = append(with, call)
		} else {
			without = append(without, call)
		}
	}
	if len(with) == 0 || len(without) == 0 {
		return math.NaN(), nil
	}
	area, rate := stat.Mean(sharesBelow(with, without), nil), float64(len(with))/float64(len(calls))
	overQuiet, overEvents := sharesBelow(calls, without), sharesBelow(calls, with)
	influence := make([]float64, len(calls))
	for i := range calls {
		if outcomes[i] > 0 {
			influence[i] = (overQuiet[i] - area) / rate
		} else {
			influence[i] = (1 - overEvents[i] - area) / (1 - rate)
		}
	}
	return area, influence
}

// neweyWest returns the standard error of the mean of centred values, with Bartlett weights over the given lags.
func neweyWest(centred []float64, lags int) float64 {
	n, sum := len(centred), floats.Dot(centred, centred)
	for lag := 1; lag <= min(lags, n-1); lag++ {
		sum += 2 * (1 - float64(lag)/float64(lags+1)) * floats.Dot(centred[lag:], centred[:n-lag])
	}
	return math.Sqrt(max(sum, 0)) / float64(n)
}

// quantile interpolates between sorted values, the first at level 0 and the last at 1.
func quantile(sorted []float64, level float64) float64 {
	whole, part := math.Modf(level * float64(len(sorted)-1))
	low := sorted[int(whole)]
	return low + part*(sorted[min(int(whole)+1, len(sorted)-1)]-low)
}
