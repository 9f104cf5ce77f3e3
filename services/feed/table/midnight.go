package table

import "time"

// RestoreLocalDays moves to the next day the dates of a settled column that were local midnights,
// east of Greenwich, until they were converted to UTC: Monday in London's summer became Sunday at 23:00.
// It returns how many it moved. A column of closing times or of ticks is left as it is.
func RestoreLocalDays(dates []Date) int {
	evenings, ok := surveyEvenings(dates)
	if !ok || !evenings.areMidnights() {
		return 0
	}
	for i, d := range dates {
		if d.flags&timed != 0 {
			dates[i] = Date{Day: d.Day + 1}
		}
	}
	return evenings.count
}

// evenings describes the dates of a column that have a time of day.
type evenings struct {
	count, sundays, fridays, monthEnds int
	earliest, latest                   time.Duration
	// inUTC is set when they all say that they are in UTC.
	inUTC bool
}

// surveyEvenings reports whether all the times of a column could be one zone's midnights.
func surveyEvenings(dates []Date) (evenings, bool) {
	// New Zealand's summer is 13 hours ahead.
	const earliestMidnight = 11 * time.Hour
	e := evenings{earliest: 24 * time.Hour, inUTC: true}
	for _, d := range dates {
		if d.flags&timed == 0 {
			continue
		}
		clock := time.Duration(d.clock) * time.Millisecond
		if d.flags&offsetZone != 0 || clock < earliestMidnight || clock%(30*time.Minute) != 0 {
			return e, false
		}
		e.count++
		e.earliest, e.latest = min(e.earliest, clock), max(e.latest, clock)
		e.inUTC = e.inUTC && d.flags&utcZone != 0
		switch d.Day.Time().Weekday() {
		case time.Sunday:
			e.sundays++
		case time.Friday:
			e.fridays++
		}
		if (d.Day + 1).Time().Day() == 1 {
			e.monthEnds++
		}
	}
	// Daylight saving moves midnight by an hour.
	return e, e.count > 0 && e.latest-e.earliest <= time.Hour
}

func (e evenings) areMidnights() bool {
	switch {
	case e.sundays > 0 && e.fridays == 0:
		return true
	case !e.inUTC:
		return false
	case e.monthEnds == e.count && e.count > 1:
		return e.earliest >= 22*time.Hour
	}
	// No market closes at 23:00 UTC. Fridays without Sundays show that this one does.
	return e.latest == 23*time.Hour && (e.fridays == 0 || e.sundays > 0)
}
