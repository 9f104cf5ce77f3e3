package history

import (
	"cmp"
	"math"

	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/schemas"
	"github.com/riskmon/riskmon/services/feed/table"
)

// extent returns the lowest, the highest and the mean of a run's values in some years;
// without values, the mean is zero.
func extent(u *run, years schemas.Floor) (lowest, highest, mean float64) {
	from, to := events.NewDate(years.From, 1, 1), events.NewDate(cmp.Or(years.To, 9998)+1, 1, 1)
	lowest, highest = math.Inf(1), math.Inf(-1)
	sum, count := 0.0, 0
	for _, pt := range u.points {
		if pt.period >= from && pt.period < to {
			lowest, highest = min(lowest, pt.value), max(highest, pt.value)
			sum, count = sum+pt.value, count+1
		}
	}
	return lowest, highest, sum / float64(max(count, 1))
}

// checkFloors refuses a series that is positive and under one of its floors throughout that floor's years.
func checkFloors(u *run) error {
	for _, floor := range u.series.Floors {
		lowest, highest, _ := extent(u, floor)
		switch {
		case lowest < 0 || highest <= 0 || highest >= floor.Value:
		case u.series.Unit == "ratio":
			return table.Needs(vouchForUnit, "the values look inverted: none is over %g in years when"+
				" %s (%s) is known to be above %g; download the rate the other way round",
				highest, u.series.ID, u.series.Name, floor.Value)
		default:
			return table.Needs(fromFractions, "the values look like fractions: none is over %g in years when"+
				" %s is known to be above %g (unit: %s)",
				highest, u.series.ID, floor.Value, u.series.Unit).Or(vouchForUnit)
		}
	}
	return nil
}

// checkCeilings refuses basis points from years of rates so low that they fit the range for per cent.
func checkCeilings(u *run) error {
	for _, ceiling := range u.series.Ceilings {
		if _, _, mean := extent(u, ceiling); mean > ceiling.Value {
			return table.Needs(fromBasisPoints, "the values look like basis points: they average %.3g in years when"+
				" %s is known to be under %g (unit: %s)",
				mean, u.series.ID, ceiling.Value, u.series.Unit).Or(vouchForUnit)
		}
	}
	return nil
}

// checkDecimals tells fractions from a rate that is truly near zero, in years that saw both:
// publishers round such a rate to two or three decimals, and a fraction needs four.
func checkDecimals(u *run) error {
	// Seven per cent as a fraction. CORRA has four decimals, but has stayed above this.
	const mostAsFraction = 0.07
	_, highest, mean := extent(u, schemas.Floor{})
	if u.series.Unit != percent || len(u.series.Floors) == 0 || highest >= mostAsFraction || mean <= 0 {
		return nil
	}
	fine := 0
	for _, pt := range u.points {
		if thousandths := pt.value * 1000; math.Abs(thousandths-math.Round(thousandths)) > 0.01 {
			fine++
		}
	}
	if 2*fine <= len(u.points) {
		return nil
	}
	return table.Needs(fromFractions, "the values look like fractions: none is over %g, and most have"+
		" more decimals than %s is published with (unit: percent)",
		highest, u.series.ID).Or(vouchForUnit)
}
