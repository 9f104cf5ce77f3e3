package metric

import "github.com/riskmon/riskmon/events"

// Day is the unit of a row that holds a date, as DayValue writes it.
var Day = Unit{Name: "date as YYYYMMDD", Scale: 1}

// DayValue returns a date as a number that still reads as one, such as 20081015.
func DayValue(day events.Date) float64 {
	year, month, ofMonth := day.Time().Date()
	return float64(10_000*year + 100*int(month) + ofMonth)
}

func formatDay(value float64) string {
	n := int(value)
	day := events.MonthStart(n/10_000*12+n/100%100-1) + events.Date(n%100-1)
	return day.Time().Format("2 Jan 2006")
}
