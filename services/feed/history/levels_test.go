package history

import (
	"cmp"
	"slices"
	"testing"

	"github.com/riskmon/riskmon/services/testenv"
)

// passes reports whether a month of values, times a factor, gets past the checks on a file alone.
func passes(month run, factor float64) bool {
	month.points = slices.Clone(month.points)
	for i := range month.points {
		month.points[i].value *= factor
		if month.series.CheckValue(month.points[i].value) != nil {
			return false
		}
	}
	return cmp.Or(checkFloors(&month), checkCeilings(&month), checkDecimals(&month)) == nil
}

// A download may be as short as a month, so each real month of each rate must pass by itself.
func TestRealMonthsPassAndWrongUnitsDoNot(t *testing.T) {
	catalogue := bundled(t)
	all, _, err := Read([]string{testenv.Shared(t, "data/history")}, catalogue, Options{})
	testenv.OK(t, err)
	type key struct {
		series string
		month  int
	}
	months := map[key]run{}
	for _, e := range all {
		if series, _ := catalogue.Lookup(e.Series); series.Unit == percent || series.Unit == "ratio" {
			k := key{e.Series, e.Period.Month()}
			months[k] = run{
				target: &target{series: series},
				points: append(months[k].points, point{period: e.Period, value: e.Value}),
			}
		}
	}
	var rates, basisPoints, fractions int
	for k, month := range months {
		if !passes(month, 1) {
			t.Errorf("%s in the month of %s is refused", k.series, month.points[0].period)
		}
		if month.series.Unit != percent {
			continue
		}
		rates++
		if passes(month, 100) {
			basisPoints++
		}
		if passes(month, 0.01) {
			fractions++
		}
	}
	t.Logf("of %d months, %d pass in basis points and %d as fractions", rates, basisPoints, fractions)
	if rates == 0 || 100*max(basisPoints, fractions) > rates {
		t.Error("over 1% of the months pass in a wrong unit")
	}
}
