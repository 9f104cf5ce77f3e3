package history

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/schemas"
	"github.com/riskmon/riskmon/services/feed/table"
)

const (
	dayMillis = 86_400_000
	// uncataloguedDaysAhead lets a scenario's dates be displayed, and still stops a mistyped year.
	uncataloguedDaysAhead = 3653
	// patternRows is how many dates it takes to tell a monthly or quarterly table from a few days.
	patternRows = 12
)

// checkFrequency refuses dates that are coarser than the series: a month's mean, dated its first day, would look ahead.
func (s *scan) checkFrequency(p *pick) error {
	series := p.target.series
	if p.target.foreign || len(p.rows) == 0 {
		return nil
	}
	span, monthStarts, quarterly := table.Day, true, true
	first, last := s.days[p.rows[0]].Day, s.days[p.rows[0]].Day
	// Yahoo and Investing.com date a week's close by its Monday or Sunday.
	weekday := first.Time().Weekday()
	weekStarts := weekday <= time.Monday && series.Frequency == schemas.Daily
	phase := first.Month() % 3
	for _, row := range p.rows {
		date := s.days[row]
		span, first, last = max(span, date.Span), min(first, date.Day), max(last, date.Day)
		monthStarts = monthStarts && date.Day.Time().Day() == 1
		weekStarts = weekStarts && date.Day.Time().Weekday() == weekday
		quarterly = quarterly && date.Day.Month()%3 == phase
	}
	enough := len(p.rows) >= patternRows && last.Month()-first.Month() >= patternRows-1
	found := schemas.Daily
	switch {
	case span == table.Year:
		found = "yearly"
	case series.Frequency == schemas.Quarterly:
		return nil
	case span == table.Quarter || enough && quarterly:
		found = schemas.Quarterly
	case span == table.Month || enough && monthStarts:
		found = schemas.Monthly
	case weekStarts && len(p.rows) >= patternRows && last-first >= 7*(patternRows-1):
		found = "weekly"
	}
	if found == schemas.Daily || found == series.Frequency {
		return nil
	}
	return fmt.Errorf("the dates of %.60q are %s but %s is %s; download it at that frequency",
		cmp.Or(p.key, p.value.title()), found, series.ID, series.Frequency)
}

// vintageOf returns when the table says that a cell was published, or zero.
func (s *scan) vintageOf(p *pick, row int32) int64 {
	day := p.value.vintage
	if s.vintage != nil {
		if at, timed := s.known[row].Time(); timed {
			return at.UnixMilli()
		}
		day = s.known[row].Day
	}
	if day == 0 {
		return 0
	}
	return events.PublishedAt(schemas.Series{Frequency: schemas.Daily}, day).UnixMilli()
}

// stamp orders a run, gives each point the time that it became known, and drops repeats.
func (s *scan) stamp(u *run) error {
	byTime := func(a, b point) int {
		return cmp.Or(cmp.Compare(a.period, b.period), cmp.Compare(a.vintage, b.vintage),
			cmp.Compare(a.tick, b.tick), cmp.Compare(a.line, b.line))
	}
	slices.SortFunc(u.points, byTime)
	if err := s.checkFuture(u); err != nil {
		return err
	}
	s.dropSnapshotDates(u)
	s.dropProvisional(u)
	kept := u.points[:0]
	for rest := u.points; len(rest) > 0; {
		n := 1
		for n < len(rest) && rest[n].period == rest[0].period {
			n++
		}
		// A lone time of day is how the publisher dates a close; several are ticks.
		ticks := u.series.Frequency == schemas.Daily && rest[0].tick != rest[n-1].tick
		for i, pt := range rest[:n] {
			pt.known = s.knownAt(u, pt, ticks)
			if i > 0 {
				last := &kept[len(kept)-1]
				simultaneous := pt.vintage == last.vintage && (!ticks || pt.tick == last.tick)
				switch {
				case pt.value == last.value && (simultaneous || !ticks):
					continue
				case simultaneous && !ticks:
					return s.conflict(u, *last, pt)
				case simultaneous || pt.known <= last.known:
					last.value, last.total = pt.value, pt.total
					continue
				}
			}
			kept = append(kept, pt)
		}
		rest = rest[n:]
	}
	u.points = kept
	return nil
}

func (s *scan) knownAt(u *run, pt point, ticks bool) int64 {
	known := pt.vintage
	switch {
	case known != 0:
	case ticks:
		known = cmp.Or(pt.tick, pt.day.Time().UnixMilli())
	default:
		known = events.PublishedAt(u.series, pt.period).UnixMilli()
	}
	if u.foreign {
		return known
	}
	return min(known, s.reader.Now.UnixMilli())
}

// dropSnapshotDates forgets the vintage of values that were old when the archive began, or the file
// was downloaded: FRED dates them all by that day, which says nothing of when they were published.
func (s *scan) dropSnapshotDates(u *run) {
	if u.points[0].vintage == 0 || s.vintage != nil && s.vintage.names[0] == "known at" {
		return
	}
	byVintage := func(a, b point) int { return cmp.Compare(a.vintage, b.vintage) }
	first, last := slices.MinFunc(u.points, byVintage).vintage, slices.MaxFunc(u.points, byVintage).vintage
	for i, pt := range u.points {
		overdue := first-events.PublishedAt(u.series, pt.period).UnixMilli() > int64(u.series.StaleDays)*dayMillis
		if pt.vintage == first && (first == last || overdue) {
			u.points[i].vintage = 0
		}
	}
}

func (s *scan) checkFuture(u *run) error {
	latest := s.reader.Now.Add(events.MaxFuture)
	if u.foreign {
		latest = latest.AddDate(0, 0, uncataloguedDaysAhead)
	}
	lastDay, lastMilli := events.DateOf(latest), latest.UnixMilli()
	for _, pt := range u.points {
		switch {
		case pt.period > lastDay:
			return fmt.Errorf("%s: %s is in the future; correct the date or remove the row",
				s.place(int(pt.line)), pt.day)
		case pt.vintage > lastMilli+dayMillis:
			return fmt.Errorf("%s: its vintage, %s, is in the future",
				s.place(int(pt.line)), events.DateOf(time.UnixMilli(pt.vintage)))
		case pt.vintage != 0 && pt.vintage < (pt.period-1).Time().UnixMilli():
			return fmt.Errorf("%s: the value for %s is said to be known before it happened",
				s.place(int(pt.line)), pt.day)
		}
	}
	return nil
}

func (s *scan) conflict(u *run, a, b point) error {
	where := fmt.Sprintf("%s and %s", s.place(int(a.line)), s.place(int(b.line)))
	if a.day != b.day {
		return fmt.Errorf("%s: %s and %s are in one period, but %s is %s; download it at that frequency",
			where, a.day, b.day, u.series.ID, u.series.Frequency)
	}
	return table.Needs(table.SetColumn.To("").If("they are two series, with a label each"),
		"%s give %s two values, %g and %g; remove one", where, a.day, a.value, b.value)
}
