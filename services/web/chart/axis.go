package chart

import (
	"math"
	"strconv"

	"gonum.org/v1/plot"

	"github.com/riskmon/riskmon/dashboards"
	"github.com/riskmon/riskmon/events"
)

// mostTicks is how many labels fit across a phone.
const mostTicks = 6

// Tick is an axis label. At is in per cent from the left or the top.
type Tick struct {
	At    float64
	Label string
}

// valueTicks returns round ticks whose first and last enclose low and high.
func valueTicks(low, high float64, unit dashboards.Unit) []plot.Tick {
	low, high = low*unit.Scale, high*unit.Scale
	// A flat line would otherwise be magnified to its rounding error.
	if least := max(math.Pow10(-unit.Decimals), 1e-9*math.Abs(high)); high-low < least {
		high = low + least
	}
	power := math.Floor(math.Log10((high - low) / mostTicks))
	var step float64
	for _, factor := range []float64{1, 2, 5, 10} {
		step = factor * math.Pow(10, power)
		if (high-low)/step <= mostTicks {
			break
		}
	}
	if unit.Decimals == 0 {
		step = max(step, 1)
	}
	decimals := int(max(0, -math.Floor(math.Log10(step)+1e-9)))
	var ticks []plot.Tick
	for i := math.Floor(low / step); len(ticks) < 2 || (i <= math.Ceil(high/step) && len(ticks) < 2*mostTicks); i++ {
		ticks = append(ticks, plot.Tick{Value: i * step / unit.Scale, Label: dashboards.Decimal(i*step, decimals)})
	}
	return ticks
}

// dayTicks marks the starts of years, months or days, whichever is finest and still fits.
func dayTicks(first, last events.Date) []plot.Tick {
	var ticks []plot.Tick
	add := func(day events.Date, layout string) {
		ticks = append(ticks, plot.Tick{Value: float64(day), Label: day.Time().Format(layout)})
	}
	if span := last - first; span < 70 {
		for day := first; day <= last; day += span/(mostTicks-1) + 1 {
			add(day, "2 Jan")
		}
		return ticks
	}
	months, step := last.Month()-first.Month(), 1
	for _, step = range []int{1, 2, 3, 6, 12, 24, 60, 120, 240, 600} {
		if months < mostTicks*step {
			break
		}
	}
	for month := ((first-1).Month()/step + 1) * step; month <= last.Month(); month += step {
		switch {
		case month%12 == 0:
			add(events.MonthStart(month), "2006")
		case len(ticks) == 0 && first.Month()/12 == last.Month()/12:
			add(events.MonthStart(month), "Jan 2006")
		default:
			add(events.MonthStart(month), "Jan")
		}
	}
	return ticks
}

func monthTicks(last int) []plot.Tick {
	var ticks []plot.Tick
	for month := 0; month <= last; month += 3 * ((last-1)/(3*mostTicks) + 1) {
		ticks = append(ticks, plot.Tick{Value: float64(month), Label: strconv.Itoa(month)})
	}
	return ticks
}

// percentAlong places a value on an axis, to two decimals.
func percentAlong(axis *plot.Axis, value float64) float64 {
	return math.Round(1e4*axis.Norm(value)) / 100
}
