package books

import (
	"fmt"
	"slices"
	"strings"

	"github.com/riskmon/riskmon/services/feed/table"
)

// leastColumns is how many of a form's columns a header must have to be taken for it.
const leastColumns = 3

// The columns that date any book.
const asOfColumn, knownAtColumn = "as_of", "known_at"

// form is one kind of table: a row of it is a T.
type form[T any] struct {
	name   string
	fields []field[T]
}

// header is a row that may be a form's header.
type header struct {
	sheet *table.Sheet
	row   table.Row
	// above counts the rows before it.
	above int
	// names holds its cells as the forms spell them.
	names []string
}

func newHeader(sheet *table.Sheet, row table.Row, above int) header {
	h := header{sheet: sheet, row: row, above: above}
	for _, cell := range row.Cells[:row.Width()] {
		h.names = append(h.names, strings.ReplaceAll(table.Fold(cell), " ", "_"))
	}
	return h
}

// claim is how well a header fits a form, and how to read the table as that form.
type claim struct {
	columns int
	read    func()
}

func (f form[T]) claim(r *Reader, h header, into *[]entry[T]) claim {
	var columns, present, absent int
	for _, field := range f.fields {
		switch has := slices.Contains(h.names, field.name); {
		case has && field.required:
			columns, present = columns+1, present+1
		case has:
			columns++
		case field.required:
			absent++
		}
	}
	if columns < leastColumns || present <= absent {
		return claim{}
	}
	return claim{columns, func() { *into = append(*into, f.read(r, h)...) }}
}

func (f form[T]) read(r *Reader, h header) []entry[T] {
	rows, err := h.body()
	if err == nil && len(rows) == 0 {
		err = fmt.Errorf("the %s table has a header but no rows; fill it in or remove it", f.name)
	}
	if err != nil {
		r.fail(fmt.Errorf("%s: %w", h.sheet, err))
	}
	complete := f.checkHeader(r, h)
	if !complete || err != nil {
		r.unreadable = true
		return nil
	}
	entries := make([]entry[T], len(rows))
	var marks table.Marks
	for i, row := range rows {
		entries[i].origin = origin{sheet: h.sheet, line: row.Line}
		h.fits(r, row)
	}
	for _, field := range f.fields {
		if index := slices.Index(h.names, field.name); field.readNumber != nil {
			for _, row := range rows {
				marks.See(row.Cell(index))
			}
		}
	}
	c := cells[T]{r, h, rows, entries, &marks}
	for _, field := range f.fields {
		c.read(field)
	}
	c.readDates(asOfColumn, func(e *entry[T], d table.Date) { e.asOf = d.LastDay() })
	c.readDates(knownAtColumn, func(e *entry[T], d table.Date) {
		at, timed := d.Time()
		e.knownAt = at
		if !timed {
			e.knownAt = endOfBusiness(d.LastDay())
		}
	})
	return entries
}

// fits refuses a row whose cells may have slipped under the wrong headings.
func (h header) fits(r *Reader, row table.Row) bool {
	isShort := len(row.Cells) < len(h.names) && h.sheet.Separator != 0
	if row.Width() <= len(h.names) && !isShort {
		return true
	}
	r.fail(fmt.Errorf("%s, row %d: it has %d cells but the header has %d; quote any text that holds the separator",
		h.sheet, row.Line, len(row.Cells), len(h.names)))
	r.unreadable = true
	return false
}

// body returns the rows under the header, without a row of units above them or totals and notes below.
func (h header) body() ([]table.Row, error) {
	var rows []table.Row
	seen := 0
	err := h.sheet.Each(func(row table.Row) bool {
		seen++
		if seen > h.above+1 {
			rows = append(rows, table.Row{Line: row.Line, Cells: slices.Clone(row.Cells)})
		}
		return true
	})
	if len(rows) > 1 && !slices.ContainsFunc(rows[0].Cells, table.IsNumber) {
		rows = rows[1:]
	}
	for len(rows) > 0 && isFooter(rows[len(rows)-1]) {
		rows = rows[:len(rows)-1]
	}
	return rows, err
}

func isFooter(row table.Row) bool {
	first := row.Cells[slices.IndexFunc(row.Cells, func(cell string) bool { return cell != "" })]
	isNote := row.Width() == 1 && strings.Contains(first, " ")
	return isNote || isTotal(first)
}

// checkHeader reports whether the rows can be read.
// A column that is nearly a known one is refused, lest its values be taken as zero.
func (f form[T]) checkHeader(r *Reader, h header) bool {
	known := []string{asOfColumn, knownAtColumn}
	at := &origin{sheet: h.sheet, line: h.row.Line}
	for _, field := range f.fields {
		known = append(known, field.name)
		if field.required && !slices.Contains(h.names, field.name) {
			r.refuse(at, field.name, fmt.Sprintf("is missing, and the %s table needs it", f.name))
		}
	}
	var unused []string
	for i, name := range h.names {
		if slices.Contains(known, name) {
			if slices.Index(h.names, name) < i {
				r.refuse(at, name, "appears twice")
			}
			continue
		}
		meant := slices.IndexFunc(known, func(k string) bool {
			return resembles(name, k) && !slices.Contains(h.names, k)
		})
		if meant >= 0 {
			r.refuse(at, fmt.Sprintf("%.60q", h.row.Cells[i]),
				fmt.Sprintf("is not known; name it %s, or if it is something else, add that column", known[meant]))
		} else if name != "" {
			unused = append(unused, h.row.Cells[i])
		}
	}
	if len(unused) > 0 {
		r.notef("%s: not columns of the %s table, so left out: %.60q", h.sheet, f.name, unused[:min(len(unused), 8)])
	}
	return len(at.refused) == 0
}

// resembles reports whether a name is a known one with a word added, or with a letter or two wrong in one place.
func resembles(name, known string) bool {
	if strings.HasPrefix(name, known+"_") {
		return true
	}
	if len(known) < 5 {
		return false
	}
	for name != "" && known != "" && name[0] == known[0] {
		name, known = name[1:], known[1:]
	}
	for name != "" && known != "" && name[len(name)-1] == known[len(known)-1] {
		name, known = name[:len(name)-1], known[:len(known)-1]
	}
	return len(name) <= 2 && len(known) <= 2
}

// grid returns the form filled with values.
func (f form[T]) grid(values []T) table.Grid {
	grid := table.Grid{Name: f.name, Rows: make([][]table.Cell, len(values)+1)}
	for _, field := range f.fields {
		grid.Rows[0] = append(grid.Rows[0], table.Cell{Text: field.name})
		for i := range values {
			grid.Rows[i+1] = append(grid.Rows[i+1], field.write(&values[i]))
		}
	}
	return grid
}
