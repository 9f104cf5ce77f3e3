package table

import (
	"fmt"
	"slices"

	"github.com/riskmon/riskmon/events"
)

// Order is the order of the parts in a date such as 03/04/2008.
type Order string

// The orders. The zero value means that the order is to be inferred.
const (
	MonthFirst Order = "mdy"
	DayFirst   Order = "dmy"
	YearFirst  Order = "ymd"
)

var orders = [...]Order{MonthFirst, DayFirst, YearFirst}

// Validate reports a setting that has no meaning.
func (f Format) Validate() error {
	if f.Dates != "" && !slices.Contains(orders[:], f.Dates) {
		return fmt.Errorf("the order of dates is %q; use mdy, dmy or ymd", f.Dates)
	}
	if f.Decimal != "" && f.Decimal != Point && f.Decimal != Comma {
		return fmt.Errorf("the decimal mark is %q; use point or comma", f.Decimal)
	}
	return nil
}

// in returns the day that the date names under an order.
func (d Date) in(order Order) (events.Date, bool) {
	if d.flags&unordered == 0 {
		return d.Day, true
	}
	month, day, year := int(d.parts[0]), int(d.parts[1]), int(d.parts[2])
	switch order {
	case DayFirst:
		day, month = month, day
	case YearFirst:
		if d.flags&shortYear == 0 || d.flags&paddedFirst == 0 {
			return 0, false
		}
		year, month, day = month, day, year
	}
	if d.flags&shortYear != 0 {
		year = century(year)
	}
	settled, ok := calendar(year, month, day, Day)
	return settled.Day, ok
}

// Settle gives every date of a column its Day under one order, inferred from the whole column
// unless given. Monthly says that no two days of the column share a month. With an error, it
// returns the index of the date at fault.
func Settle(dates []Date, order Order, monthly bool) (int, error) {
	isYear := func(d Date) bool { return d.Span == Year }
	isFiner := func(d Date) bool { return d.Span != Year }
	if at := slices.IndexFunc(dates, isYear); at >= 0 && slices.ContainsFunc(dates, isFiner) {
		year := dates[at].Day.Time().Year()
		return at, fmt.Errorf("%d is a year among other dates; complete it or remove the row", year)
	}
	first := slices.IndexFunc(dates, func(d Date) bool { return d.flags&unordered != 0 })
	if first < 0 {
		return 0, nil
	}
	candidates := orders[:]
	if order != "" {
		candidates = []Order{order}
	}
	var readings []reading
	var furthest reading
	for _, candidate := range candidates {
		r := readIn(dates, candidate)
		if len(r.days) == len(dates) {
			readings = append(readings, r)
		}
		if furthest.order == "" || len(r.days) > len(furthest.days) {
			furthest = r
		}
	}
	if len(readings) == 0 {
		at := len(furthest.days)
		return at, Needs(SetDates.To("").If("another order is meant"),
			"%s is not a date in the order %s; write the column one way", dates[at].written(), furthest.order)
	}
	readings = narrow(readings, dates[first], monthly)
	for _, other := range readings[1:] {
		for i, day := range readings[0].days {
			if day != other.days[i] {
				return i, Needs(SetDates.To(string(readings[0].order)),
					"the dates are ambiguous: %s may be %s or %s, and no row shows which part comes first",
					dates[i].written(), day, other.days[i]).Or(SetDates.To(string(other.order)))
			}
		}
	}
	for i, day := range readings[0].days {
		dates[i].Day = day
		dates[i].flags &^= unordered
	}
	return 0, nil
}

func (d Date) written() string {
	return fmt.Sprintf("%02d/%02d/%02d", d.parts[0], d.parts[1], d.parts[2])
}

// reading is a column under one order, up to the first date that the order cannot read.
type reading struct {
	order Order
	days  []events.Date
}

func readIn(dates []Date, order Order) reading {
	r := reading{order: order}
	for _, d := range dates {
		day, ok := d.in(order)
		if !ok {
			break
		}
		r.days = append(r.days, day)
	}
	return r
}

// narrow drops the readings that no real file would mean, and always leaves one.
func narrow(readings []reading, sample Date, monthly bool) []reading {
	if len(readings) == 1 {
		return readings
	}
	prefer := func(keep func(reading) bool) {
		if slices.ContainsFunc(readings, keep) {
			readings = slices.DeleteFunc(readings, func(r reading) bool { return !keep(r) })
		}
	}
	// Only day-first countries write dates with points.
	prefer(func(r reading) bool { return sample.flags&dotted != 0 && r.order == DayFirst })
	prefer(func(r reading) bool { return r.order != YearFirst || r.sorted() })
	if last := readings[len(readings)-1]; last.order == YearFirst && last.sorted() {
		prefer(reading.sorted)
	}
	prefer(func(r reading) bool { return monthly && r.oneDayAMonth() })
	// The first of each month over years, not the first twelve days of each January.
	tradingDays := slices.ContainsFunc(readings, reading.tradingDays)
	prefer(func(r reading) bool {
		// One date a year is also what a few days or months of one year look like in another order.
		doubtful := r.oneDayAYear() && (r.order == YearFirst || tradingDays)
		return r.monthStarts() && (monthly || r.spansYears() && !doubtful)
	})
	return readings
}

func (r reading) sorted() bool {
	return slices.IsSorted(r.days) || slices.IsSortedFunc(r.days, func(a, b events.Date) int { return int(b - a) })
}

func (r reading) oneDayAMonth() bool { return r.oneDayEach(events.Date.Month) }

func (r reading) oneDayAYear() bool {
	return r.oneDayEach(func(day events.Date) int { return day.Time().Year() })
}

func (r reading) oneDayEach(period func(events.Date) int) bool {
	seen := map[int]events.Date{}
	for _, day := range r.days {
		if other, ok := seen[period(day)]; ok && other != day {
			return false
		}
		seen[period(day)] = day
	}
	return true
}

// tradingDays reports whether the days could be a few weeks of a market's.
func (r reading) tradingDays() bool {
	const longest = 62
	closed := func(day events.Date) bool { return !day.IsBusinessDay() }
	return slices.Max(r.days)-slices.Min(r.days) <= longest && !slices.ContainsFunc(r.days, closed)
}

func (r reading) monthStarts() bool {
	return !slices.ContainsFunc(r.days, func(day events.Date) bool { return day.Time().Day() != 1 })
}

func (r reading) spansYears() bool {
	return len(r.days) > 3 && slices.Min(r.days).Time().Year() != slices.Max(r.days).Time().Year()
}
