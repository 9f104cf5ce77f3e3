package dashboards

import (
	"cmp"
	"slices"
	"strings"

	"github.com/riskmon/riskmon/events"
)

// Point is one stored value.
type Point struct {
	Day        events.Date       `json:"day"`
	Horizon    int               `json:"horizon,omitzero"`
	Value      float64           `json:"value"`
	Provenance events.Provenance `json:"provenance"`
	// Afterwards marks a value that was computed later, for a day without a run.
	Afterwards bool `json:"afterwards,omitzero"`
}

// Source holds the newest value of each key on each day of one timeline.
type Source interface {
	// Keys lists the keys of a model, in any order.
	Keys(model string) []events.Key
	// Points returns a key's values from first to last inclusive, oldest first.
	Points(key events.Key, first, last events.Date) []Point
	// LastDay returns the newest day up to last on which the key has a value.
	LastDay(key events.Key, last events.Date) (day events.Date, ok bool)
}

// Selection is what the reader has picked.
type Selection struct {
	Scenario string
	// From and To are inclusive.
	From, To events.Date
}

// Line is the values of one series, or of one name that it matches.
type Line struct {
	Series *Series
	// Name is the matched entity, or the rest of the matched metric. It is empty without Every.
	Name string
	// Key has no horizon; the points carry it.
	Key    events.Key
	Points []Point
}

// Label names the line in a legend, or its column.
func (l *Line) Label() string { return cmp.Or(l.Series.Label, l.Name) }

// Row names the line's row in a table.
func (l *Line) Row() string { return cmp.Or(l.Series.Row, l.Name) }

// Evaluate returns the panel's lines that have values, in the order of its series and then of names.
func (p *Panel) Evaluate(source Source, pick Selection) []Line {
	matches := p.matches(source, pick.Scenario)
	if p.Kind != History {
		latest := pick.From - 1
		for _, m := range matches {
			if day, ok := source.LastDay(m.key, pick.To); ok {
				latest = max(latest, day)
			}
		}
		if latest < pick.From {
			return nil
		}
		pick.From, pick.To = latest, latest
	}
	var lines []Line
	for _, m := range matches {
		points := source.Points(m.key, pick.From, pick.To)
		if p.Positive {
			points = slices.DeleteFunc(points, func(point Point) bool { return point.Value <= 0 })
		}
		if n := len(lines); n > 0 && lines[n-1].Series == m.series && lines[n-1].Name == m.name {
			lines[n-1].Points = append(lines[n-1].Points, points...)
		} else if len(points) > 0 {
			m.key.Horizon = 0
			lines = append(lines, Line{m.series, m.name, m.key, points})
		}
	}
	return lines
}

type match struct {
	series *Series
	name   string
	key    events.Key
}

func (p *Panel) matches(source Source, scenario string) []match {
	var all []match
	for i := range p.Series {
		s, start := &p.Series[i], len(all)
		for _, key := range source.Keys(s.Key.Model) {
			if key.Scenario != cmp.Or(s.Key.Scenario, scenario) || (p.Kind != Outlook && key.Horizon != s.Key.Horizon) {
				continue
			}
			if name, ok := s.match(key); ok {
				all = append(all, match{s, name, key})
			}
		}
		slices.SortFunc(all[start:], func(a, b match) int {
			return cmp.Or(strings.Compare(a.name, b.name), a.key.Horizon-b.key.Horizon)
		})
	}
	return all
}

// match compares entity and metric. Series.condition and Series.name are its counterparts in SQL.
func (s *Series) match(key events.Key) (name string, ok bool) {
	if s.Except != "" && strings.HasPrefix(key.Entity, s.Except) {
		return "", false
	}
	if prefix, every := strings.CutSuffix(s.Key.Entity, Every); every {
		return key.Entity, key.Metric == s.Key.Metric && key.Entity != events.System && strings.HasPrefix(key.Entity, prefix)
	}
	if prefix, every := strings.CutSuffix(s.Key.Metric, Every); every {
		name, ok = strings.CutPrefix(key.Metric, prefix)
		return name, ok && key.Entity == s.Key.Entity
	}
	return "", key.Entity == s.Key.Entity && key.Metric == s.Key.Metric
}

// TableRow is one row of a Table, Bars, Waterfall or Stats panel.
type TableRow struct {
	Name string
	// Cells follows Panel.Columns; a missing value is nil.
	Cells []*Point
}

// Rows arranges the result of Evaluate as a table.
func (p *Panel) Rows(lines []Line) []TableRow {
	columns := p.Columns()
	var rows []TableRow
	at := make(map[string]int)
	for _, line := range lines {
		if _, ok := at[line.Row()]; !ok {
			at[line.Row()] = len(rows)
			rows = append(rows, TableRow{line.Row(), make([]*Point, len(columns))})
		}
		column := slices.IndexFunc(columns, func(c *Series) bool { return c.Label == line.Series.Label })
		rows[at[line.Row()]].Cells[column] = &line.Points[0]
	}
	if p.Series[0].Row == "" {
		slices.SortFunc(rows, func(a, b TableRow) int { return cmp.Or(p.rank(a, b), strings.Compare(a.Name, b.Name)) })
	}
	return rows
}

// rank puts missing values last, as ClickHouse does.
func (p *Panel) rank(a, b TableRow) int {
	switch x, y := a.Cells[0], b.Cells[0]; {
	case !p.Ranked || x == y:
		return 0
	case x == nil:
		return 1
	case y == nil:
		return -1
	default:
		return cmp.Compare(y.Value, x.Value)
	}
}

// Basis returns the last day and the weakest provenance among the points of lines.
func Basis(lines []Line) (last events.Date, provenance events.Provenance) {
	for i, line := range lines {
		if day := line.Points[len(line.Points)-1].Day; i == 0 || day > last {
			last = day
		}
		for _, point := range line.Points {
			provenance = max(provenance, point.Provenance)
		}
	}
	return last, provenance
}
