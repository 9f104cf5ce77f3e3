package stages

import (
	"slices"

	"github.com/riskmon/riskmon/engine/scenario"
	"github.com/riskmon/riskmon/engine/state"
	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/schemas"
)

// Percent turns a value in per cent into a fraction.
const Percent = 0.01

// UnitScale returns what turns a series' values into the models' units, in which rates are fractions.
func UnitScale(entry schemas.Series) float64 {
	switch entry.Unit {
	case "percent":
		return Percent
	case "basis_points":
		return 1e-4
	}
	return 1
}

// ValueOn returns the last value on or before day, in the models' units, and whether it was fresh then.
func ValueOn(v *state.View, id string, day events.Date) (value float64, period events.Date, fresh bool) {
	series := v.Series(id)
	i := series.IndexAt(day)
	if i < 0 {
		return 0, 0, false
	}
	entry, _ := v.Catalogue().Lookup(id)
	period = series.Periods[i]
	return series.Values[i] * UnitScale(entry), period, !state.IsStale(entry, period, day)
}

// MonthEnd returns the last day of a month, numbered as events.Date.Month does.
func MonthEnd(month int) events.Date { return events.MonthStart(month+1) - 1 }

// CountBefore returns the number of a series' periods that lie before a month.
func CountBefore(series state.Series, month int) int { return series.IndexAt(MonthEnd(month-1)) + 1 }

// UnbrokenRun returns, oldest first, up to count values that end at period last with no gap.
func UnbrokenRun(last, count int, at func(period int) (float64, bool)) []float64 {
	var values []float64
	for period := last; period > last-count; period-- {
		value, ok := at(period)
		if !ok {
			break
		}
		values = append(values, value)
	}
	slices.Reverse(values)
	return values
}

// CreditSeries lists the series that add up to a country's lending.
func CreditSeries(country scenario.Country) []string {
	if country == scenario.UnitedStates {
		return []string{"us.loans.business", "us.loans.real_estate", "us.loans.consumer"}
	}
	return []string{"ca.credit.household", "ca.credit.business"}
}

// OutputSeries returns the monthly series behind a country's scenario.Economy.Output.
func OutputSeries(country scenario.Country) string {
	if country == scenario.UnitedStates {
		return "us.output"
	}
	return "ca.gdp"
}

// ArrearsSeries returns the series of a country's mortgages in arrears.
func ArrearsSeries(country scenario.Country) string {
	if country == scenario.UnitedStates {
		return "us.delinquency.mortgages"
	}
	return "ca.mortgage_arrears"
}
