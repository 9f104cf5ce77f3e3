package rules

import (
	"errors"
	"fmt"
	"math"

	"github.com/riskmon/riskmon/engine/solve"
)

const (
	longestPast = 2520
	// madToDeviation makes the median absolute deviation of normal data estimate their standard deviation.
	madToDeviation = 1.4826
)

// Past is a threshold from the metric's own closes before today: their median, plus (or for below, minus)
// a number of robust standard deviations. Medians keep one crisis from hiding the next.
type Past struct {
	// Days is the most closes that count, and MinDays the fewest that give a threshold.
	Days       int     `json:"days"`
	MinDays    int     `json:"min_days"`
	Deviations float64 `json:"deviations"`
	// Limit is the mildest that the threshold gets, so that a small move after a flat stretch is no alert.
	Limit *float64 `json:"limit,omitzero"`
	// Initial is the threshold until there are MinDays closes. Without it the rule is silent until then.
	Initial *float64 `json:"initial,omitzero"`
}

func (p *Past) validate() error {
	switch {
	case p.MinDays < 2 || p.MinDays > p.Days || p.Days > longestPast:
		return fmt.Errorf("past needs 2 <= min_days <= days <= %d", longestPast)
	case p.Deviations <= 0 || !finite(p.Deviations):
		return errors.New("past.deviations must be a finite number above zero")
	case !finite(orZero(p.Limit)) || !finite(orZero(p.Initial)):
		return errors.New("past.limit and past.initial must be finite numbers")
	}
	return nil
}

func (p *Past) threshold(closes []float32, side float64) (float64, bool) {
	if len(closes) < p.MinDays {
		return orZero(p.Initial), p.Initial != nil
	}
	values := make([]float64, len(closes))
	for i, value := range closes {
		values[i] = float64(value)
	}
	centre := solve.Median(values)
	for i := range values {
		values[i] = math.Abs(values[i] - centre)
	}
	// Closes are rounded to 24 bits, and a metric that never moves must not breach by that rounding.
	threshold := centre + side*max(p.Deviations*madToDeviation*solve.Median(values), math.Abs(centre)*0x1p-23)
	if p.Limit != nil {
		threshold = side * max(side*threshold, side**p.Limit)
	}
	return threshold, finite(threshold)
}

// remember adds a day's close and drops those that no longer count.
func (p *Past) remember(closes []float32, value float64) []float32 {
	closes = append(closes, asClose(value))
	return closes[max(0, len(closes)-p.Days):]
}

func asClose(value float64) float32 {
	return float32(max(-math.MaxFloat32, min(value, math.MaxFloat32)))
}
