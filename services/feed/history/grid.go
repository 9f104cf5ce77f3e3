package history

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/riskmon/riskmon/services/feed/table"
)

// How far down the headings of a grid are looked for, and how far across its years.
const gridRows, mostGridColumns = 60, 24

// grid is a table of years by months or quarters, either way round.
type grid struct {
	// header indexes the row of headings among the sheet's rows.
	header int
	// side is the column that names each row's year or part of a year.
	side int
	// values lists the columns that are headed by a part of a year, or by a year.
	values []int
	// labels lists the other columns of text, such as a series' id.
	labels      []int
	headings    table.Row
	yearsAcross bool
}

var quarterWord = regexp.MustCompile(`^(?:qtr|quarter) ?([1-4])$`)

// partOfYear returns a month or quarter as it would follow a year in a date, or else nothing.
func partOfYear(cell string) string {
	const longest = len("Quatrième trimestre")
	if cell == "" || len(cell) > longest+2 || table.IsNumber(cell) {
		return ""
	}
	cell = quarterWord.ReplaceAllString(table.Fold(cell), "Q$1")
	date, ok := table.ParseDate(cell+" 2000", false)
	if !ok {
		date, ok = table.ParseDate("2000 "+cell, false)
	}
	switch month := int(date.Day.Time().Month()); {
	case ok && date.Span == table.Month:
		return fmt.Sprintf("M%02d", month)
	case ok && date.Span == table.Quarter:
		return fmt.Sprintf("Q%d", (month+2)/3)
	}
	return ""
}

// withMonthNames rewrites headings 1 to 12 as months.
func withMonthNames(row table.Row) table.Row {
	first := slices.IndexFunc(row.Cells, func(cell string) bool { return cell == "1" || cell == "01" })
	if first < 1 || row.Cell(first+12) == "13" {
		return row
	}
	cells := slices.Clone(row.Cells)
	for month := 1; month <= 12; month++ {
		if n, _ := strconv.Atoi(row.Cell(first + month - 1)); n != month {
			return row
		}
		cells[first+month-1] = fmt.Sprintf("M%02d", month)
	}
	return table.Row{Line: row.Line, Cells: cells}
}

func isPartOfYear(cell string) bool { return partOfYear(cell) != "" }

// yearIn returns the year in a cell, which a spreadsheet may write as 2008.0, or else nothing.
func yearIn(cell string) string {
	year := strings.TrimSuffix(strings.TrimSuffix(cell, ".0"), ",0")
	if len(year) != len("2008") || !isYear(year) {
		return ""
	}
	return year
}

func holdsYear(cell string) bool { return yearIn(cell) != "" }

// findGrid looks for a grid above the sheet's first ordinary date.
func findGrid(head []table.Row) (grid, bool) {
	for i, row := range head {
		if isDate(row.Cell(0)) && hasNumber(row) {
			break
		}
		// A row of units may lie under the headings.
		below := head[i+1 : min(i+3, len(head))]
		first := slices.IndexFunc(below, hasNumber)
		if first < 0 {
			continue
		}
		row = withMonthNames(row)
		if g, ok := gridOf(row, below[first], isPartOfYear, holdsYear); ok {
			g.header = i
			return g, true
		}
		// "Jan, 2008, 2009" is a row of data, not of headings.
		if g, ok := gridOf(row, below[first], holdsYear, isPartOfYear); ok && !isPartOfYear(row.Cell(g.side)) {
			g.header, g.yearsAcross = i, true
			return g, true
		}
	}
	return grid{}, false
}

// gridOf reports whether a row has headings of one kind, above a row that is labelled by the other.
func gridOf(row, next table.Row, isHeading, isLabel func(string) bool) (grid, bool) {
	g := grid{headings: row, side: -1}
	for i, cell := range next.Cells {
		if i == mostGridColumns {
			break
		}
		if !isLabel(cell) {
			continue
		}
		// Past the first heading, a year is a value unless it is headed as a date.
		if dateRank(row.Cell(i)) >= 0 || !slices.ContainsFunc(row.Cells[:min(i+1, len(row.Cells))], isHeading) {
			g.side = i
			break
		}
	}
	if g.side < 0 {
		return g, false
	}
	for i, heading := range row.Cells {
		switch cell := next.Cell(i); {
		case i == g.side:
		case isHeading(heading):
			g.values = append(g.values, i)
		case !table.IsGap(cell) && !table.IsNumber(cell):
			g.labels = append(g.labels, i)
		}
	}
	return g, len(g.values) > 1
}

// date joins a row's label and a column's heading. A label that is no period, such as "Average",
// is left as it is, for the scan to pass over or refuse.
func (g grid) date(row table.Row, column int) string {
	label, heading := row.Cell(g.side), g.headings.Cell(column)
	switch {
	case g.yearsAcross && isPartOfYear(label):
		return yearIn(heading) + " " + partOfYear(label)
	case !g.yearsAcross && holdsYear(label):
		return yearIn(label) + " " + partOfYear(heading)
	}
	return label
}

// yearTotal matches the label of a row that sums up the year.
var yearTotal = regexp.MustCompile(`^(annual|annuel|year|ytd|half ?[12]|h[12])\b`)

// unpivot gives the grid a row for each period. The columns of labels are kept.
func (g grid) unpivot(sheet *table.Sheet) (*table.Sheet, error) {
	long := func(row table.Row, date, value string) table.Row {
		cells := []string{date, value}
		for _, i := range g.labels {
			cells = append(cells, row.Cell(i))
		}
		return table.Row{Line: row.Line, Cells: cells}
	}
	var rows []table.Row
	var failure error
	seen := 0
	err := sheet.Each(func(row table.Row) bool {
		seen++
		switch width := g.headings.Width(); {
		case seen <= g.header:
			rows = append(rows, table.Row{Line: row.Line, Cells: slices.Clone(row.Cells)})
		case seen == g.header+1, slices.Equal(withMonthNames(row).Cells, g.headings.Cells):
			rows = append(rows, long(row, "Date", "Value"))
		case sheet.Separator != 0 && row.Width() > width && hasNumber(row):
			failure = fmt.Errorf("row %d: %w", row.Line, errSlipped(row.Width(), width, sheet.Separator))
		case len(rows) > maxTurnedCells/4:
			failure = fmt.Errorf("a grid is limited to %d values; give each period a row", maxTurnedCells/4)
		case seen == g.header+2 && !hasNumber(row): // Units.
		case !yearTotal.MatchString(table.Fold(row.Cell(g.side))):
			for _, column := range g.values {
				if cell := row.Cell(column); cell != "" {
					rows = append(rows, long(row, g.date(row, column), cell))
				}
			}
		}
		return failure == nil
	})
	return sheet.WithRows(rows), cmp.Or(err, failure)
}
