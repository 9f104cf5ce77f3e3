package history

import (
	"fmt"
	"slices"
	"time"

	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/schemas"
	"github.com/riskmon/riskmon/services/feed/table"
)

// restoreLocalDays mends dates that were local midnights before they were converted to UTC.
func (s *scan) restoreLocalDays() {
	if moved := table.RestoreLocalDays(s.days); moved > 0 {
		s.notef("%d dates are midnights east of Greenwich, written in UTC on the evening before;"+
			" each is read as the next day", moved)
	}
}

// checkWeeks refuses a daily series whose weeks run from Sunday to Thursday. That is what is
// left of a conversion to UTC once the time of day has been cut off.
func checkWeeks(u *run) error {
	if u.series.Frequency != schemas.Daily {
		return nil
	}
	has := func(day events.Date) bool {
		_, found := slices.BinarySearchFunc(u.points, day, func(pt point, day events.Date) int {
			return int(pt.period - day)
		})
		return found
	}
	var sundays []events.Date
	fridays := 0
	for _, pt := range u.points {
		switch day := pt.period; day.Time().Weekday() {
		case time.Friday:
			fridays++
		case time.Sunday:
			weekendOrFriday := has(day-2) || has(day-1) || has(day+5)
			if pt.tick == 0 && has(day+1) && has(day+3) && !weekendOrFriday {
				sundays = append(sundays, day)
			}
		}
	}
	// Among ordinary weeks, a holiday can make one look so.
	const leastAmongOthers = 3
	if len(sundays) == 0 || fridays > 0 && len(sundays) < leastAmongOthers {
		return nil
	}
	return table.Needs(vouchForUnit, "%s has weeks from Sunday to Thursday, first on %s, so its dates look"+
		" a day early; export them in local time", u.series.ID, sundays[0])
}

// dropProvisional settles a newest day that is given twice, as when a download adds the live quote
// to the close: the row at the end of the table stands. The points are in order of period and line.
func (s *scan) dropProvisional(u *run) {
	n := len(u.points)
	if n < 3 || u.series.Frequency != schemas.Daily {
		return
	}
	before, upper, lower := u.points[n-3], u.points[n-2], u.points[n-1]
	repeated := upper.day == lower.day && upper.tick == lower.tick && upper.vintage == lower.vintage
	if !repeated || before.day == upper.day || upper.value == lower.value {
		return
	}
	kept, dropped := lower, upper
	if newestFirst := before.line > lower.line; newestFirst {
		kept, dropped = upper, lower
	}
	u.points = append(u.points[:n-2], kept)
	s.notef("%s has two values for its newest day, %s: %g in %s is used, not %g",
		u.series.ID, kept.day, kept.value, s.place(int(kept.line)), dropped.value)
}

func (s *scan) notef(format string, args ...any) {
	note := fmt.Sprintf("%s: %s", s.sheet, fmt.Sprintf(format, args...))
	s.reader.report.Notes = append(s.reader.report.Notes, note)
}
