package events

import (
	"time"

	"github.com/riskmon/riskmon/schemas"
)

// closeOfBusiness is after the North American close, in winter and in summer.
const closeOfBusiness = 22 * time.Hour

// PeriodStart returns the first day of the period that holds day.
func PeriodStart(frequency schemas.Frequency, day Date) Date {
	switch frequency {
	case schemas.Monthly:
		return MonthStart(day.Month())
	case schemas.Quarterly:
		return MonthStart(day.Month() / 3 * 3)
	default:
		return day
	}
}

// PeriodEnd returns the last day of the period that holds day.
func PeriodEnd(frequency schemas.Frequency, day Date) Date {
	switch frequency {
	case schemas.Monthly:
		return MonthStart(day.Month()+1) - 1
	case schemas.Quarterly:
		return MonthStart(day.Month()/3*3+3) - 1
	default:
		return day
	}
}

// PublishedAt returns when a period's value is taken to have become known, for
// history that does not say: the period's end plus the series' lag.
func PublishedAt(series schemas.Series, period Date) time.Time {
	last := PeriodEnd(series.Frequency, period)
	return (last + Date(series.LagDays)).Time().Add(closeOfBusiness)
}

// FromHistory returns the event for one dated value of a series: an observation,
// or a NAV where the series belongs to a fund.
func FromHistory(series schemas.Series, day Date, value float64) Event {
	period := PeriodStart(series.Frequency, day)
	e := Event{
		V: Version, Type: Observation, Series: series.ID,
		Period: period, KnownAt: PublishedAt(series, period), Value: value,
	}
	if series.Fund != "" {
		e.Type, e.Series, e.Entity = FundNAV, "", series.Fund
	}
	return e
}
