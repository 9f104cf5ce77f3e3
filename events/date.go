package events

import (
	"fmt"
	"time"
)

// Date is a calendar day in UTC, counted from 1970-01-01. Its text form is ISO 8601.
type Date int32

const secondsPerDay = 86400

// NewDate returns the given calendar day, normalised as time.Date does.
func NewDate(year int, month time.Month, day int) Date {
	return DateOf(time.Date(year, month, day, 0, 0, 0, 0, time.UTC))
}

// DateOf returns the UTC day that holds t.
func DateOf(t time.Time) Date {
	seconds := t.Unix()
	if seconds < 0 {
		seconds -= secondsPerDay - 1
	}
	return Date(seconds / secondsPerDay)
}

// ParseDate reads YYYY-MM-DD.
func ParseDate(text string) (Date, error) {
	t, err := time.Parse(time.DateOnly, text)
	if err != nil {
		return 0, fmt.Errorf("%.40q is not a date in the form YYYY-MM-DD", text)
	}
	return DateOf(t), nil
}

// Time returns the day's first instant.
func (d Date) Time() time.Time { return time.Unix(int64(d)*secondsPerDay, 0).UTC() }

// End returns the day's last millisecond.
func (d Date) End() time.Time { return (d + 1).Time().Add(-time.Millisecond) }

func (d Date) String() string { return d.Time().Format(time.DateOnly) }

// IsBusinessDay reports whether d is Monday to Friday. Holidays count: the US
// and Canada close on different days, and a closed market keeps its last price.
func (d Date) IsBusinessDay() bool {
	weekday := d.Time().Weekday()
	return weekday != time.Saturday && weekday != time.Sunday
}

// AddBusinessDays moves n business days, back when n is negative.
func (d Date) AddBusinessDays(n int) Date {
	step := Date(1)
	if n < 0 {
		step, n = -1, -n
	}
	for n > 0 {
		d += step
		if d.IsBusinessDay() {
			n--
		}
	}
	return d
}

// Month returns d's month as 12·year + month - 1, so that months subtract.
func (d Date) Month() int {
	year, month, _ := d.Time().Date()
	return 12*year + int(month) - 1
}

// MonthStart returns the first day of a month numbered as Date.Month does.
func MonthStart(month int) Date { return NewDate(month/12, time.Month(month%12+1), 1) }

// MarshalText writes YYYY-MM-DD.
func (d Date) MarshalText() ([]byte, error) { return d.Time().AppendFormat(nil, time.DateOnly), nil }

// UnmarshalText reads YYYY-MM-DD.
func (d *Date) UnmarshalText(text []byte) (err error) {
	*d, err = ParseDate(string(text))
	return err
}
