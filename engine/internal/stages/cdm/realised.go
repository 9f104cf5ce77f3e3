package cdm

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/stat"

	"github.com/riskmon/riskmon/engine/internal/stages"
	"github.com/riskmon/riskmon/engine/scenario"
	"github.com/riskmon/riskmon/engine/state"
	"github.com/riskmon/riskmon/events"
)

// RealisedPath returns what happened in the months after a given one, numbered as Date.Month
// does, from a view that knows. The path stops where the first of its series does.
func RealisedPath(v *state.View, month, months int) (scenario.Path, error) {
	path := scenario.Steady(scenario.Month{}, months)
	read := func(id string, into func(h int, value, start float64)) {
		series := v.Series(id)
		entry, _ := v.Catalogue().Lookup(id)
		start := math.NaN()
		for h := range path {
			from, to := stages.CountBefore(series, month+h), stages.CountBefore(series, month+h+1)
			if from == to && (h == 0 || to == series.Len()) {
				path = path[:h]
				return
			}
			// A month that was never published repeats the one before.
			value := stat.Mean(series.Values[min(from, to-1):to], nil) * stages.UnitScale(entry)
			if h == 0 {
				start = value
			}
			into(h, value, start)
		}
	}
	for _, source := range driverSources {
		read(source.id, func(h int, value, start float64) {
			if source.driver.IsIndex() {
				value /= start
			}
			*source.driver.In(&path[h]) = value
		})
		if source.less != "" {
			read(source.less, func(h int, value, _ float64) { *source.driver.In(&path[h]) -= value })
		}
		if len(path) == 0 {
			return nil, fmt.Errorf("%s has no history in %s", source.driver, events.MonthStart(month))
		}
	}
	read("ca.credit.household", func(h int, value, start float64) { path[h].CA.HouseholdCredit = value / start })
	read("ca.credit.business", func(h int, value, start float64) { path[h].CA.BusinessCredit = value / start })
	if len(path) == 0 {
		return nil, fmt.Errorf("ca.credit.household or ca.credit.business has no history in %s",
			events.MonthStart(month))
	}
	return path, nil
}
