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

// layout says where a table's dates and values are. Dates run down:
// a table whose dates run across is turned first.
type layout struct {
	sheet *table.Sheet
	// preamble holds the rows above the header, and head the first rows of data.
	preamble, head []table.Row
	// header holds the main row first, then those below it, then those above.
	header []table.Row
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

// anchor is where a column of dates starts among a sheet's first rows.
type anchor struct {
	// header and data index the main row of the header and the first row of data.
	// They are equal in a table with no header.
	header, data int
	column       int
}

// findLayout finds the first table of a sheet that has both dates and numbers.
func findLayout(sheet *table.Sheet) (*layout, error) {
	head, err := sheet.Head(headRows)
	if err != nil {
		return nil, err
	}
	l := &layout{sheet: sheet, each: sheet.Each}
	named, isNamed := findNamedDates(head, sheet.Separator)
	if isNamed {
		// Dates across, with values under them, above a dated list of notes or corrections.
		above := head[:named.header]
		if top := findDatesAcross(above); top >= 0 && hasValuesUnderDates(above[top:]) {
			return l, l.turn(head, top, named.header)
		}
		l.serials = true
		l.setHeader(head, named)
		return l, nil
	}
	if top := findDatesAcross(head); top >= 0 {
		return l, l.turn(head, top, toTheEnd)
	}
	if bare, ok := findBareDates(head); ok {
		l.setHeader(head, bare)
		return l, nil
	}
	if top := slices.IndexFunc(head, isRowOfYears); top >= 0 {
		l.serials = true
		return l, l.turn(head, top, toTheEnd)
	}
	return nil, whyNoDates(head)
}

// whyNoDates explains a sheet in which no table was found.
func whyNoDates(head []table.Row) error {
	for i, row := range head {
		below := head[i+1:]
		if message, ok := serviceError(row, below); ok {
			return fmt.Errorf("this is a service's error, not data: %.200q", message)
		}
		for _, column := range dateColumns(row) {
			hasContent := func(r table.Row) bool { return r.Width() > 1 || !isDate(r.Cell(column)) }
			if !slices.ContainsFunc(below, hasContent) {
				return foreignf("there is a header but %w", ErrEmpty)
			}
			if cell := below[0].Cell(column); hasDigit(cell) && !strings.HasSuffix(cell, ":") {
				return fmt.Errorf("row %d: %w", below[0].Line, errNotADate(cell))
			}
		}
	}
	return foreignf("no column or row of dates was found beside values")
}

func errNotADate(cell string) error {
	return fmt.Errorf("%.40q is not a date; write dates as 2008-09-15, 2008-09 or 2008Q3", cell)
}

// serviceError returns the message in a JSON reply that was saved in place of data.
func serviceError(row table.Row, below []table.Row) (string, bool) {
	for _, field := range [...]string{"error_message", "message"} {
		if strings.HasPrefix(row.Cell(0), field+": ") {
			return row.Cell(0), true
		}
		if column := slices.Index(row.Cells, field); column >= 0 && len(below) == 1 {
			return below[0].Cell(column), true
		}
	}
	return "", false
}

// dateRank returns the place of a heading among dateWords, or -1.
func dateRank(heading string) int {
	if heading == "" || hasDigit(heading[:1]) {
		return -1
	}
	name, _, _ := strings.Cut(heading, "(")
	return slices.Index(dateWords, table.Fold(name))
}

// dateColumns returns the cells of a row that are headed as dates, the likeliest first.
func dateColumns(row table.Row) []int {
	var columns []int
	for i, cell := range row.Cells {
		if dateRank(cell) >= 0 {
			columns = append(columns, i)
		}
	}
	slices.SortStableFunc(columns, func(a, b int) int {
		return dateRank(row.Cells[a]) - dateRank(row.Cells[b])
	})
	return columns
}

func hasDigit(cell string) bool { return strings.ContainsAny(cell, "0123456789") }

func hasNumber(row table.Row) bool { return slices.ContainsFunc(row.Cells, table.IsNumber) }

func isDate(cell string) bool {
	_, ok := table.ParseDate(cell, false)
	return ok
}

// isDateOrSerial also takes what is a date only under a heading that says so, such as 39706.
func isDateOrSerial(cell string) bool {
	_, ok := table.ParseDate(cell, true)
	return ok
}

// headsDates reports whether a row is a header with the heading of dates in a column.
func headsDates(row table.Row, column int) bool {
	return row.Width() > 1 && dateRank(row.Cell(column)) >= 0
}

// findNamedDates looks for a heading such as "Date" with dates under it.
// A dated list without numbers, as of notes, counts only if there is no other.
func findNamedDates(head []table.Row, separator rune) (anchor, bool) {
	var lists []anchor
	for i, row := range head {
		for _, column := range dateColumns(row) {
			a, ok := anchorUnder(head, i, column, separator)
			if ok && hasValuesBesideDates(head[a.data:], column) {
				return a, true
			}
			if ok {
				lists = append(lists, a)
			}
		}
	}
	if len(lists) == 0 {
		return anchor{}, false
	}
	return lists[0], true
}

// anchorUnder returns the table under a heading of dates, if there is one.
func anchorUnder(head []table.Row, header, column int, separator rune) (anchor, bool) {
	below := head[header+1 : min(header+1+headerRows, len(head))]
	dated := slices.IndexFunc(below, func(r table.Row) bool {
		return r.Width() > 1 && isDateOrSerial(r.Cell(column))
	})
	if dated < 0 || isTitle(head[header], below[dated], column, separator) {
		return anchor{}, false
	}
	between := below[:dated]
	if slices.ContainsFunc(between, func(r table.Row) bool { return headsDates(r, column) }) {
		return anchor{}, false // The dates belong to the nearer heading.
	}
	first := slices.IndexFunc(between, func(r table.Row) bool { return looksLikeData(r, column) })
	if first < 0 {
		first = dated
	}
	return anchor{header: header, data: header + 1 + first, column: column}, true
}

// hasValuesBesideDates reports whether a dated row above the next header has a number or a gap for one.
func hasValuesBesideDates(rows []table.Row, dates int) bool {
	for _, row := range rows {
		if headsDates(row, dates) {
			break
		}
		if !isDateOrSerial(row.Cell(dates)) {
			continue
		}
		for i, cell := range row.Cells {
			if i != dates && cell != "" && (table.IsNumber(cell) || table.IsGap(cell)) {
				return true
			}
		}
	}
	return false
}

// isTitle tells what only looks like a header above its first dated row.
func isTitle(row, dated table.Row, dates int, separator rune) bool {
	switch label := table.Fold(row.Cell(0)); {
	case isDate(row.Cell(dates + 1)):
		return true // "Date, 2024-01-31"
	case separator == ' ' && slices.ContainsFunc(row.Cells, isDate):
		return true // FRED's "Date Range: 2008-09-12 to 2008-09-15"
	case label == "summary" || label == "sommaire":
		return !hasDigit(dated.Cell(0)) // The Bank of Canada's lows and highs
	}
	return false
}

// looksLikeData tells a row with a bad or missing date, which must not pass for part of the header.
func looksLikeData(row table.Row, dates int) bool {
	date := row.Cell(dates)
	switch label := table.Fold(date); {
	case row.Width() < 2:
		return false
	case datePattern.MatchString(date):
		return true
	case strings.HasSuffix(date, ":"), label == "transform", label == "factors":
		return false // FRED-MD's second row holds codes.
	}
	return hasNumber(row)
}

// findBareDates looks for dates in the same column of two rows on end, whatever stands above them.
// Of several such columns it takes the longest, which passes over a summary of highs and lows.
func findBareDates(head []table.Row) (anchor, bool) {
	best, longest := anchor{}, 0
	for i := 0; i < len(head); i++ {
		column := slices.IndexFunc(head[i].Cells, isDate)
		if column < 0 || head[i].Width() < 2 {
			continue
		}
		first := i
		for i+1 < len(head) && isDate(head[i+1].Cell(column)) {
			i++
		}
		length := i - first + 1
		isRun := length > 1 || i+1 == len(head)
		if isRun && (longest == 0 || column != best.column && length > longest) {
			best, longest = bareAnchor(head, first, column), length
		}
	}
	return best, longest > 0
}

// bareAnchor takes in the rows with mistyped dates above the first good one, and the header above those.
func bareAnchor(head []table.Row, data, column int) anchor {
	for data > 0 && hasDigit(head[data-1].Cell(column)) && looksLikeData(head[data-1], column) {
		data--
	}
	a := anchor{header: data, data: data, column: column}
	if data > 0 && head[data-1].Width() > 1 {
		a.header--
	}
	return a
}

// setHeader takes the rows from the anchor's header to its data, and those of the same shape just above.
func (l *layout) setHeader(head []table.Row, a anchor) {
	top := a.header
	for a.header < a.data && a.header-top < headerRows && l.continuesHeader(head, top, a.header) {
		top--
	}
	rows := spreadGroups(head[top:a.data], a.column)
	l.header = slices.Concat(rows[a.header-top:], rows[:a.header-top])
	l.preamble, l.head = head[:a.header], head[a.data:]
	l.dates, l.start = a.column, a.data
	for _, row := range l.header {
		l.width = max(l.width, row.Width())
	}
	if len(l.header) == 0 {
		l.width = len(head[a.data].Cells)
	}
	for i := range l.width {
		if i == l.dates {
			continue
		}
		c := newColumn(i, l.header)
		c.numeric = slices.ContainsFunc(l.head, func(row table.Row) bool {
			return table.IsNumber(row.Cell(i)) && l.isDated(row)
		})
		l.columns = append(l.columns, c)
	}
	l.nameInitials()
}

// continuesHeader reports whether the row above head[top] is part of the header at head[main].
func (l *layout) continuesHeader(head []table.Row, top, main int) bool {
	if top == 0 || head[top-1].Width() < 2 {
		return false
	}
	above := head[top-1]
	// A row that names only the dates, as yfinance's does, needs those above it even across an empty row.
	namesOnlyDates := loneCell(head[main]) != ""
	if !namesOnlyDates && above.Line != head[top].Line-1 {
		return false
	}
	if len(above.Cells) == len(head[main].Cells) {
		return true
	}
	// A workbook's rows end at their last value, so their lengths say nothing.
	return l.sheet.Separator == 0 && (namesOnlyDates || repeatsTitles(head[main]))
}

func repeatsTitles(row table.Row) bool {
	seen := map[string]bool{}
	for _, title := range row.Cells {
		if seen[title] {
			return true
		}
		seen[title] = title != ""
	}
	return false
}

// spreadGroups copies a group's title, which merged cells give once, over all the group's columns.
// A row is one of groups when the titles under it repeat.
func spreadGroups(header []table.Row, dates int) []table.Row {
	header = slices.Clone(header)
	for i := len(header) - 2; i >= 0; i-- {
		under := header[i+1]
		if !repeatsTitles(under) {
			continue
		}
		cells := make([]string, max(under.Width(), len(header[i].Cells)))
		copy(cells, header[i].Cells)
		for j := 1; j < len(cells); j++ {
			if cells[j] == "" && under.Cell(j) != "" && j-1 != dates {
				cells[j] = cells[j-1]
			}
		}
		header[i].Cells = cells
	}
	return header
}

func (l *layout) isDated(row table.Row) bool {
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

// caption returns the lone cell in the row above the header, or else nothing.
func (l *layout) caption() string {
	if len(l.preamble) == 0 {
		return ""
	}
	return loneCell(l.preamble[len(l.preamble)-1])
}

func loneCell(row table.Row) string {
	filled := filter(row.Cells, func(cell string) bool { return cell != "" })
	if len(filled) != 1 {
		return ""
	}
	return filled[0]
}

// entitle gives every column a further title: the caption, or a ticker that stands over the dates.
func (l *layout) entitle() {
	caption := l.caption()
	above := l.preamble[max(len(l.preamble)-headerRows, 0):]
	for _, row := range slices.Concat(above, l.header) {
		if _, isTicker := fromVendor(row.Cell(l.dates)); isTicker || listedTicker.MatchString(row.Cell(l.dates)) {
			caption = row.Cell(l.dates)
		}
	}
	for _, c := range l.columns {
		if caption != "" && !slices.Contains(c.titles, caption) {
			c.addTitle(caption)
		}
	}
}
