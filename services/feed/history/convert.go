package history

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/schemas"
	"github.com/riskmon/riskmon/services/feed/table"
)

// firstDay is the earliest period that an event may have.
var firstDay = events.NewDate(1800, 1, 1)

// point is one value of a series.
type point struct {
	// day is the date as written, and period the first day of its period.
	day, period events.Date
	line        int32
	// vintage and tick are in Unix milliseconds, or zero: when the file says
	// that the value was published, and the time of day that it was observed.
	vintage, tick int64
	// known becomes known_at, in Unix milliseconds.
	known        int64
	value, total float64
	// split and distribution are as in events.Event.
	split, distribution float64
}

// run is the points that one table gives for one source, ordered by period and then by time known.
type run struct {
	*target
	file   string
	points []point
	// breadth counts the series in the table.
	breadth int
	actions []action
	// likelyAdjusted is set where the layout suggests that the values hold the payouts.
	likelyAdjusted bool
}

// convert reads the gathered cells and checks them.
func (r *reader) convert(s *scan) error {
	if err := s.settleDates(); err != nil {
		return err
	}
	s.restoreLocalDays()
	rest := s.marks()
	var runs []*run
	byTarget := map[*target]*run{}
	for _, p := range s.picks {
		if err := s.checkFrequency(p); err != nil {
			if len(s.picks)+len(s.unused) == 1 || r.chosen != nil {
				return err
			}
			s.notef("left out: %v", err)
			continue
		}
		if byTarget[p.target] == nil {
			byTarget[p.target] = &run{target: p.target, file: s.sheet.String(), breadth: len(s.picks) + len(s.unused)}
			runs = append(runs, byTarget[p.target])
		}
		if err := s.readPoints(p, rest, byTarget[p.target]); err != nil {
			return err
		}
	}
	runs = filter(runs, func(u *run) bool { return len(u.points) > 0 })
	if len(runs) == 0 {
		return foreignf("there is %w for %s", ErrEmpty, s.picks[0].target.series.ID)
	}
	for _, u := range runs {
		if err := s.stamp(u); err != nil {
			return err
		}
		u.applyActions()
		if err := s.checkUnit(u); err != nil {
			return err
		}
	}
	r.runs = append(r.runs, runs...)
	if len(s.unused) > 0 {
		r.report.Unused = append(r.report.Unused, Unused{s.sheet.String(), s.unused})
	}
	return nil
}

func (s *scan) settleDates() error {
	monthly := !slices.ContainsFunc(s.picks, func(p *pick) bool { return p.target.series.Frequency == schemas.Daily })
	at, err := table.Settle(s.days, s.reader.Dates, monthly)
	if err == nil {
		at, err = table.Settle(s.known, s.reader.Dates, false)
	}
	if err != nil {
		return fmt.Errorf("%s: %w", s.place(int(s.lines[at])), err)
	}
	return nil
}

// marks returns the decimal marks in the table's first rows, whatever their column.
func (s *scan) marks() *table.Marks {
	const rows, columns = 200, 64
	var marks table.Marks
	for _, row := range s.head[:min(len(s.head), rows)] {
		for _, c := range s.columns[:min(len(s.columns), columns)] {
			// Statistics Canada's coordinates, such as 1.7, keep their point in French.
			if !slices.Contains(c.names, "coordinate") && !slices.Contains(c.names, "coordonnee") {
				marks.See(row.Cell(c.index))
			}
		}
	}
	return &marks
}

func (s *scan) readPoints(p *pick, rest *table.Marks, into *run) error {
	at := func(i int, c *column, err error) error {
		return fmt.Errorf("%s, %.60q: %w", s.place(int(s.lines[p.rows[i]])), cmp.Or(p.key, c.title()), err)
	}
	decimal, err := s.decimal(p, rest)
	if err != nil {
		return fmt.Errorf("%.60q: %w", p.value.title(), err)
	}
	if err := s.checkStatedUnit(p); err != nil {
		return err
	}
	into.points = slices.Grow(into.points, len(p.cells))
	early := 0
	for i, cell := range p.cells {
		row := p.rows[i]
		day := s.days[row].Day
		if day < firstDay && !p.target.foreign {
			early++
			continue
		}
		pt := point{day: day, period: events.PeriodStart(p.target.series.Frequency, day), line: s.lines[row]}
		pt.value, err = s.number(cell, decimal, p.target)
		if err == nil {
			err = s.checkRange(p.target.series, pt.value)
		}
		if err != nil {
			return at(i, p.value, err)
		}
		if p.adjustedCells != nil && !table.IsGap(p.adjustedCells[i]) {
			pt.total, err = s.number(p.adjustedCells[i], decimal, p.target)
			if err == nil && pt.total <= 0 {
				err = errors.New("an adjusted close must be above zero")
			}
			if err != nil {
				return at(i, p.adjusted, err)
			}
		}
		if tick, timed := s.days[row].Time(); timed {
			pt.tick = tick.UnixMilli()
		}
		pt.vintage = s.vintageOf(p, row)
		into.points = append(into.points, pt)
	}
	if early > 0 {
		s.notef("left out %d values from before %s", early, firstDay)
	}
	p.cells, p.adjustedCells = nil, nil
	return s.readActions(p, decimal, into)
}

// decimal returns the pick's decimal mark. Where the cells leave it open, the range may rule one out.
func (s *scan) decimal(p *pick, rest *table.Marks) (table.Decimal, error) {
	if s.reader.Decimal != "" && s.sheet.Separator != 0 {
		return s.reader.Decimal, nil
	}
	var marks table.Marks
	for _, cell := range p.cells {
		marks.See(cell)
	}
	decimal, err := marks.Decimal(rest, s.sheet.Separator)
	if err == nil {
		return decimal, nil
	}
	plausible := filter([]table.Decimal{table.Point, table.Comma}, func(decimal table.Decimal) bool {
		if s.reader.Decimal != "" {
			return decimal == s.reader.Decimal
		}
		return !slices.ContainsFunc(p.cells, func(cell string) bool {
			value, err := s.number(cell, decimal, p.target)
			return err == nil && p.target.series.CheckValue(value) != nil
		})
	})
	if len(plausible) != 1 {
		return "", err
	}
	return plausible[0], nil
}

func (s *scan) number(cell string, decimal table.Decimal, t *target) (float64, error) {
	n, err := table.ParseNumber(cell, decimal)
	switch {
	case err != nil:
		return 0, err
	case n.Percent && !t.foreign && t.series.Unit != percent && s.reader.Scale == 0:
		return 0, table.Needs(table.SetColumn.To("").If("another column holds the values"),
			"%q is a per cent, but the unit of %s is %s", cell, t.series.ID, t.series.Unit)
	case strings.Contains(n.Flag, "B") && !s.isStatCan():
		return 0, fmt.Errorf("%q may mean billions; write the number in full", cell)
	case s.reader.Scale != 0 && s.reader.Scale != 1:
		return table.Scale(n.Value, s.reader.Scale), nil
	}
	return n.Value, nil
}

var statCanTable = regexp.MustCompile(`^\d\d-\d\d-\d{4}`)

// isStatCan reports whether letters after values are Statistics Canada's grades, from A to E.
func (s *scan) isStatCan() bool {
	hasGeography := firstNamed(s.columns, []string{"geo"}) != nil
	return s.turned || hasGeography || statCanTable.MatchString(s.stated("table", "tableau"))
}
