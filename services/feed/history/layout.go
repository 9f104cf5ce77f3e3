package history

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/riskmon/riskmon/services/feed/table"
)

const (
	// headRows is how far down a table's header is looked for.
	headRows = 2000
	// headerRows bounds the rows of a header, and the rows between a header and the data.
	headerRows = 8
)

// layout says where a table's dates and values are. Dates run down: a table whose dates run across is turned first.
type layout struct {
	sheet *table.Sheet
	// preamble holds the rows above the header, and head the first rows of data.
	preamble, head []table.Row
	header         []table.Row
	// start counts the rows above the data.
	start int
	// columns holds every column but the dates'.
	columns []*column
	dates   int
	// width is the number of cells that a row of data has.
	width int
	// serials is set when the header vouches for dates that look like numbers.
	serials bool
	// turned is set when the rows were columns in the file.
	turned bool
	// each walks the rows.
	each func(func(table.Row) bool) error
}

func findLayout(sheet *table.Sheet) (*layout, error) {
	head, err := sheet.Head(headRows)
	if err != nil {
		return nil, err
	}
	l := &layout{sheet: sheet, each: sheet.Each}
	if l.findNamedDates(head) {
		return l, nil
	}
	if top := findDatesAcross(head); top >= 0 {
		return l, l.turn(head, top)
	}
	if l.findBareDates(head) {
		return l, nil
	}
	if top := slices.IndexFunc(head, isRowOfYears); top >= 0 {
		l.serials = true
		return l, l.turn(head, top)
	}
	return nil, noDates(head)
}

func noDates(head []table.Row) error {
	for i, row := range head {
		if first := row.Cell(0); strings.HasPrefix(first, "error_message: ") || strings.HasPrefix(first, "message: ") {
			return fmt.Errorf("this is a service's error, not data: %.200q", first)
		}
		if column := slices.IndexFunc(row.Cells, func(cell string) bool { return cell == "error_message" || cell == "message" }); column >= 0 && i+2 == len(head) {
			return fmt.Errorf("this is a service's error, not data: %.200q", head[i+1].Cell(column))
		}
		for _, column := range dateColumns(row) {
			if !slices.ContainsFunc(head[i+1:], func(r table.Row) bool { return r.Width() > 1 || !isDate(r.Cell(column)) }) {
				return foreignf("there is a header but %w", ErrEmpty)
			}
			if cell := head[i+1].Cell(column); hasDigit(cell) && !strings.HasSuffix(cell, ":") {
				return fmt.Errorf("row %d: %.40q is not a date; write dates as 2008-09-15, 2008-09 or 2008Q3", head[i+1].Line, cell)
			}
		}
	}
	return foreignf("no column or row of dates was found beside values")
}

// dateColumns returns the cells of a row that are headed as dates, the likeliest first.
func dateColumns(row table.Row) []int {
	var ranked [][2]int
	for i, cell := range row.Cells {
		if cell == "" || cell[0] >= '0' && cell[0] <= '9' {
			continue
		}
		name, _, _ := strings.Cut(cell, "(")
		if rank := slices.Index(dateWords, table.Fold(name)); rank >= 0 {
			ranked = append(ranked, [2]int{rank, i})
		}
	}
	slices.SortFunc(ranked, func(a, b [2]int) int { return slices.Compare(a[:], b[:]) })
	columns := make([]int, len(ranked))
	for i, pair := range ranked {
		columns[i] = pair[1]
	}
	return columns
}

func hasDigit(cell string) bool { return strings.ContainsAny(cell, "0123456789") }

func isDate(cell string) bool {
	_, ok := table.ParseDate(cell, false)
	return ok
}

// findNamedDates looks for a header such as "Date" with dates under it.
func (l *layout) findNamedDates(head []table.Row) bool {
	for i, row := range head {
		below := head[i+1 : min(i+1+headerRows, len(head))]
		for _, column := range dateColumns(row) {
			dated := slices.IndexFunc(below, func(r table.Row) bool {
				_, ok := table.ParseDate(r.Cell(column), true)
				return ok && r.Width() > 1
			})
			if dated < 0 || l.isTitle(row, below[dated], column) || slices.ContainsFunc(below[:dated], func(r table.Row) bool {
				return r.Width() > 1 && slices.Contains(dateColumns(r), column)
			}) {
				continue
			}
			start := slices.IndexFunc(below, func(r table.Row) bool { return looksLikeData(r, column) })
			if start < 0 || start > dated {
				start = dated
			}
			l.dates, l.serials = column, true
			l.setHeader(head, i, i+1+start)
			return true
		}
	}
	return false
}

// isTitle tells what only looks like a header above its first dated row: "Date, 2024-01-31", FRED's
// "Date Range: ...", or the head of the Bank of Canada's summary of lows and highs.
func (l *layout) isTitle(row, dated table.Row, dates int) bool {
	return isDate(row.Cell(dates+1)) || l.sheet.Separator == ' ' && slices.ContainsFunc(row.Cells, isDate) ||
		slices.Contains([]string{"summary", "sommaire"}, table.Fold(row.Cell(0))) && !hasDigit(dated.Cell(0))
}

// looksLikeData tells a row with a bad or missing date, which must not pass for part of the header.
func looksLikeData(row table.Row, dates int) bool {
	date := row.Cell(dates)
	// FRED-MD's second row holds codes.
	return row.Width() > 1 && (datePattern.MatchString(date) || slices.ContainsFunc(row.Cells, table.IsNumber) && !strings.HasSuffix(date, ":") &&
		!slices.Contains([]string{"transform", "factors"}, table.Fold(date)))
}

// findBareDates looks for dates in the same column of two rows on end, whatever stands above them.
func (l *layout) findBareDates(head []table.Row) bool {
	for i, row := range head {
		column := slices.IndexFunc(row.Cells, isDate)
		if column < 0 || row.Width() < 2 || i+1 < len(head) && !isDate(head[i+1].Cell(column)) {
			continue
		}
		start := i
		for start > 0 && hasDigit(head[start-1].Cell(column)) && looksLikeData(head[start-1], column) {
			start--
		}
		l.dates = column
		if start > 0 && head[start-1].Width() > 1 {
			l.setHeader(head, start-1, start)
		} else {
			l.setHeader(head, start, start)
		}
		return true
	}
	return false
}

// setHeader takes the rows from main to start as the header, with the rows of the same shape just above.
func (l *layout) setHeader(head []table.Row, main, start int) {
	top := main
	// A row that names only the dates, as yfinance's does, needs those above it even across an empty row.
	alone := main < start && head[main].Width() == 1
	for main < start && top > 0 && main-top < headerRows && (alone || head[top-1].Line == head[top].Line-1) &&
		head[top-1].Width() > 1 && len(head[top-1].Cells) == len(head[main].Cells) {
		top--
	}
	l.header = slices.Concat(head[main:start], head[top:main])
	l.preamble, l.head, l.start = head[:main], head[start:], start
	for _, row := range l.header {
		l.width = max(l.width, row.Width())
	}
	if len(l.header) == 0 {
		l.width = len(head[start].Cells)
	}
	for i := range l.width {
		if i != l.dates {
			c := newColumn(i, l.header)
			c.numeric = slices.ContainsFunc(l.head, func(row table.Row) bool { return table.IsNumber(row.Cell(i)) && isDated(row, l) })
			l.columns = append(l.columns, c)
		}
	}
	l.nameInitials()
}

func isDated(row table.Row, l *layout) bool {
	_, ok := table.ParseDate(row.Cell(l.dates), l.serials)
	return ok
}

// nameInitials reads O, H, L, C as a price table, so that its C is not taken for Citigroup's ticker.
func (l *layout) nameInitials() {
	if len(named(l.columns, "h")) == 0 || len(named(l.columns, "l")) == 0 {
		return
	}
	for _, field := range [...]string{"open", "high", "low", "close", "volume"} {
		for _, c := range named(l.columns, field[:1]) {
			c.field, c.names = field, []string{field}
		}
	}
}

// datePattern matches the start of what was meant as a date, valid or not.
var datePattern = regexp.MustCompile(`^\d{1,4}[-/.]\d{1,2}([-/.]|$)|^\d{1,2}[- ][A-Za-z]{3,9}[- ]\d`)

// place names a row of data in messages.
func (l *layout) place(line int) string {
	if l.turned {
		return fmt.Sprintf("column %d", line)
	}
	return fmt.Sprintf("row %d", line)
}

// stated returns what the rows above the header give for the first of some labels, such as "Series ID:".
func (l *layout) stated(labels ...string) string {
	for _, row := range l.preamble {
		label, value, ok := strings.Cut(strings.Join(row.Cells, " "), ":")
		if !ok && row.Width() == 2 {
			label, value = row.Cells[0], row.Cells[1]
		}
		if slices.Contains(labels, table.Fold(label)) {
			return strings.TrimSpace(value)
		}
	}
	return ""
}
