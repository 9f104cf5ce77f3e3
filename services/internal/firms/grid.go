package firms

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/riskmon/riskmon/engine/book"
	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/feed/table"
)

// header is the row of names above a sheet's first date.
type header struct {
	line, dateColumn int
	// names are those of the columns after the dates.
	names []string
}

// findHeader looks past any titles for the row that begins with Date, or else the last before the dates.
func findHeader(sheet *table.Sheet) (header, bool) {
	const headRows = 40
	// Rows up to an error are enough, and reading the sheet meets the error again.
	head, _ := sheet.Head(headRows)
	for i := 1; i < len(head); i++ {
		above := head[i-1]
		column := slices.IndexFunc(head[i].Cells, func(cell string) bool { return cell != "" })
		_, isDate := table.ParseDate(head[i].Cell(column), true)
		named := slices.IndexFunc(head[:i], func(row table.Row) bool {
			return table.Fold(row.Cell(column)) == "date" && row.Width() > column+1
		})
		if named >= 0 {
			above = head[named]
		}
		if isDate && above.Width() > column+1 {
			return header{above.Line, column, above.Cells[column+1 : above.Width()]}, true
		}
	}
	return header{}, false
}

// grid is a sheet of numbers by date, oldest first.
type grid struct {
	sheet *table.Sheet
	// lines, dates and each column's values are by row.
	lines   []int
	dates   []table.Date
	columns []column
	// wordy names the columns that hold text and no number.
	wordy []string
}

type column struct {
	// name is as written, and id is its ticker.
	name, id string
	// values has NaN for an empty cell.
	values []float64
}

func (g *grid) errorAt(row int, c column, format string, args ...any) error {
	place := fmt.Sprintf("%s, row %d, column %.60s", g.sheet, g.lines[row], c.name)
	return fmt.Errorf("%s: %w", place, fmt.Errorf(format, args...))
}

// readGrid returns nil for a sheet that holds a header at most. periodic says that
// no two dates share a month, which helps to tell the day from the month.
func readGrid(sheet *table.Sheet, format table.Format, periodic bool) (*grid, error) {
	h, ok := findHeader(sheet)
	if !ok {
		if head, err := sheet.Head(2); err == nil && len(head) < 2 {
			return nil, nil
		}
		return nil, fmt.Errorf("%s: it needs a row of names, and below it dates in the first column", sheet)
	}
	g := &grid{sheet: sheet}
	rows, err := g.readDates(h, format.Dates, periodic)
	if err != nil {
		return nil, err
	}
	var marks table.Marks
	for _, row := range rows {
		for _, cell := range row.Cells[h.dateColumn+1:] {
			marks.See(cell)
		}
	}
	decimal := format.Decimal
	if decimal == "" {
		decimal, err = marks.Decimal(&marks, sheet.Separator)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", sheet, err)
		}
	}
	var failures []error
	width := slices.MaxFunc(rows, func(a, b table.Row) int { return a.Width() - b.Width() }).Width()
	for at := h.dateColumn + 1; at < width; at++ {
		name := table.Row{Cells: h.names}.Cell(at - h.dateColumn - 1)
		failures = append(failures, g.readColumn(rows, at, name, decimal))
	}
	return g, errors.Join(failures...)
}

// readDates returns the rows below the header in order of date, each date once.
func (g *grid) readDates(h header, order table.Order, periodic bool) ([]table.Row, error) {
	var (
		rows    []table.Row
		dates   []table.Date
		undated error
	)
	err := g.sheet.Each(func(row table.Row) bool {
		if row.Line <= h.line {
			return true
		}
		date, ok := table.ParseDate(row.Cell(h.dateColumn), true)
		if ok {
			rows = append(rows, table.Row{Line: row.Line, Cells: slices.Clone(row.Cells[:row.Width()])})
			dates = append(dates, date)
		} else if slices.ContainsFunc(row.Cells, table.IsNumber) {
			// A row without numbers is a note, and may stay.
			undated = fmt.Errorf("row %d: %.40q is not a date", row.Line, row.Cell(h.dateColumn))
		}
		return undated == nil
	})
	if err := errors.Join(err, undated); err != nil {
		return nil, fmt.Errorf("%s, %w", g.sheet, err)
	}
	if at, err := table.Settle(dates, order, periodic); err != nil {
		return nil, fmt.Errorf("%s, row %d: %w", g.sheet, rows[at].Line, err)
	}
	byDate := make([]int, len(rows))
	for i := range byDate {
		byDate[i] = i
	}
	slices.SortStableFunc(byDate, func(i, j int) int { return int(dates[i].Day - dates[j].Day) })
	var sorted []table.Row
	for _, i := range byDate {
		last := len(sorted) - 1
		if last < 0 || g.dates[last].Day != dates[i].Day {
			sorted, g.dates = append(sorted, rows[i]), append(g.dates, dates[i])
			g.lines = append(g.lines, rows[i].Line)
		} else if !slices.Equal(sorted[last].Cells, rows[i].Cells) {
			const reason = "%s, rows %d and %d: both are for %s, and they differ; keep one"
			return nil, fmt.Errorf(reason, g.sheet, g.lines[last], rows[i].Line, dates[i].Day)
		}
	}
	return sorted, nil
}

// readColumn stops at a column's first bad cell.
func (g *grid) readColumn(rows []table.Row, at int, name string, decimal table.Decimal) error {
	hasNumber := slices.ContainsFunc(rows, func(row table.Row) bool { return table.IsNumber(row.Cell(at)) })
	hasText := slices.ContainsFunc(rows, func(row table.Row) bool { return !table.IsGap(row.Cell(at)) })
	// A first column of text stays an error, lest a firm be taken for the index.
	if hasText && !hasNumber && len(g.columns) > 0 {
		g.wordy = append(g.wordy, name)
		return nil
	}
	c := column{name, book.Ticker(name), slices.Repeat([]float64{math.NaN()}, len(rows))}
	for i, row := range rows {
		cell := row.Cell(at)
		if table.IsGap(cell) {
			continue
		}
		if c.id == "" {
			return fmt.Errorf("%s, row %d: column %d has a value and no name", g.sheet, row.Line, at+1)
		}
		number, err := table.ParseNumber(cell, decimal)
		if err != nil {
			return g.errorAt(i, c, "%w", err)
		}
		c.values[i] = number.Value
		if number.Percent {
			c.values[i] = table.Scale(number.Value, 0.01)
		}
	}
	if c.id != "" {
		g.columns = append(g.columns, c)
	}
	return nil
}

func (g *grid) find(id string) (column, bool) {
	i := slices.IndexFunc(g.columns, func(c column) bool { return c.id == id })
	if i < 0 {
		return column{}, false
	}
	return g.columns[i], true
}

func (g *grid) checkNames() error {
	seen := map[string]bool{}
	for _, c := range g.columns {
		if seen[c.id] {
			return fmt.Errorf("%s: two columns are named %.60q; keep one", g.sheet, c.name)
		}
		seen[c.id] = true
	}
	return nil
}

func (g *grid) days() []events.Date {
	days := make([]events.Date, len(g.dates))
	for i, date := range g.dates {
		days[i] = date.Day
	}
	return days
}

// isDaily reports whether most rows follow the last within a long weekend. A few rows always do.
func (g *grid) isDaily() bool {
	const longWeekend, few = 4, 10
	near := 0
	for i := 1; i < len(g.dates); i++ {
		if g.dates[i].Day-g.dates[i-1].Day <= longWeekend {
			near++
		}
	}
	return len(g.dates) <= few || 2*near >= len(g.dates)
}

// periodEnds returns the last day of each row's period. The first day of a month is taken to
// open a period, so that its figures are never known too early.
func (g *grid) periodEnds() []events.Date {
	step := 12
	for i := 1; i < len(g.dates); i++ {
		step = min(step, g.dates[i].Day.Month()-g.dates[i-1].Day.Month())
	}
	ends := make([]events.Date, len(g.dates))
	for i, date := range g.dates {
		month, months := date.Day.Month(), 1
		switch {
		case date.Span == table.Year:
			months = 12
		case date.Span == table.Quarter:
			months = 3
		case date.Day != events.MonthStart(month) || step == 0:
			ends[i] = date.Day
			continue
		case month%step == 0:
			months = step
		}
		ends[i] = events.MonthStart(month+months) - 1
	}
	return ends
}

// typical returns the median of the values above zero, and false if there are none.
func typical(values []float64) (float64, bool) {
	positive := slices.DeleteFunc(slices.Clone(values), func(x float64) bool { return !(x > 0) })
	if len(positive) == 0 {
		return 0, false
	}
	slices.Sort(positive)
	return positive[len(positive)/2], true
}
