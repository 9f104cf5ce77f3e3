package cdm

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/riskmon/riskmon/engine/solve"
)

// bound bends ratios above a sample's peak towards a limit that they never pass. The equations are
// linear in logs, and so exponential in a scenario that leaves the sample, where the data say nothing.
// A smooth bend keeps the order of paths and scenarios, which a cut at the limit would lose.
type bound struct {
	// Ratios up to peak are left alone, and room is the distance from there to the limit.
	peak, room float64
}

// newBounds returns the bound of every draw, and that of their mean, which leaves them room to vary.
func newBounds(p Params, ratios []float64) (draws, mean bound) {
	median := solve.Median(slices.Clone(ratios))
	peak := min(1, max(slices.Max(ratios), p.LeastPeak*median))
	room := min(1, p.Ceiling*peak) - peak
	return bound{peak, room}, bound{peak, room / 2}
}

func (b bound) limit() float64 { return b.peak + b.room }

// apply returns peak + room·x/√(1 + x²) for a ratio that is x rooms above the peak.
func (b bound) apply(ratio float64) float64 {
	if ratio <= b.peak {
		return ratio
	}
	inverse := b.room / (ratio - b.peak)
	return b.peak + b.room/math.Sqrt(1+inverse*inverse)
}

func (b bound) slope(ratio float64) float64 {
	if ratio <= b.peak {
		return 1
	}
	excess := ratio - b.peak
	cosine := b.room / math.Sqrt(b.room*b.room+excess*excess)
	return cosine * cosine * cosine
}

// scaleFor returns the number by which to multiply the factors so that, once bounded, they have the
// given mean. That mean is concave in the scale, so Newton's steps rise to it from below.
func (b bound) scaleFor(mean float64, factors []float64) float64 {
	const tolerance, mostSteps = 1e-6, 50
	total := mean * float64(len(factors))
	scale := total / floats.Sum(factors)
	for range mostSteps {
		var sum, slope float64
		for _, factor := range factors {
			sum += b.apply(scale * factor)
			slope += factor * b.slope(scale*factor)
		}
		if total-sum <= tolerance*total || slope == 0 {
			break
		}
		scale += (total - sum) / slope
	}
	return scale
}
