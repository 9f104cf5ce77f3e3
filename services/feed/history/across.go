package history

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/riskmon/riskmon/services/feed/table"
)

// maxTurnedCells bounds a table whose dates run across, which is held whole.
const maxTurnedCells = 20_000_000

// toTheEnd stands for the number of rows of a table that nothing follows.
const toTheEnd = math.MaxInt

// findDatesAcross returns the index of a row of labels and two or more dates,
// or -1 if there is none or dates run down.
func findDatesAcross(head []table.Row) int {
	runsDown := func(row table.Row) bool { return isDate(row.Cell(0)) && hasNumber(row) }
	for i, row := range head {
		if runsDown(row) {
			break
		}
		below := head[i+1 : min(i+1+headerRows, len(head))]
		if isRowOfDates(row) && !slices.ContainsFunc(below, runsDown) {
			return i
		}
	}
	return -1
}

func isRowOfDates(row table.Row) bool {
	count := len(filter(row.Cells, isDate))
	return count > 1 && 2*count >= row.Width() && !hasNumber(row)
}

// hasValuesUnderDates reports whether some row has numbers under most of the first row's dates.
func hasValuesUnderDates(rows []table.Row) bool {
	_, dates := splitAcross(rows[0])
	return slices.ContainsFunc(rows[1:], func(row table.Row) bool {
		return 2*countNumbers(row, dates) > len(dates)
	})
}

func countNumbers(row table.Row, columns []int) int {
	count := 0
	for _, i := range columns {
		if table.IsNumber(row.Cell(i)) {
			count++
		}
	}
	return count
}

// isRowOfYears reports whether a row is a label and then consecutive years, as in an annual table.
func isRowOfYears(row table.Row) bool {
	years := row.Cells[1:row.Width()]
	first, err := strconv.Atoi(row.Cell(1))
	for i, cell := range years {
		if cell != strconv.Itoa(first+i) {
			return false
		}
	}
	return err == nil && len(years) > 1 && isYear(years[0])
}

func isYear(cell string) bool {
	date, ok := table.ParseDate(cell, true)
	return ok && date.Span == table.Year
}

// splitAcross parts the columns of a row of dates. A mistyped date counts as a date, so that it is refused.
func splitAcross(row table.Row) (labels, dates []int) {
	cells := row.Cells[:row.Width()]
	first := slices.IndexFunc(cells, func(cell string) bool { return isDate(cell) || datePattern.MatchString(cell) })
	if first < 0 {
		first = 1 // A row of years.
	}
	last := len(cells) - 1
	for !hasDigit(cells[last]) {
		last--
	}
	for i := range cells {
		if i >= first && i <= last {
			dates = append(dates, i)
		} else if i < first || first == 0 {
			labels = append(labels, i)
		}
	}
	return labels, dates
}

// turn makes rows of the columns under and including head[top], down to the row before end.
// The labels' columns come first, as the header.
func (l *layout) turn(head []table.Row, top, end int) error {
	labels, dates := splitAcross(head[top])
	width, columns := head[top].Width(), slices.Concat(labels, dates)
	turned := make([]table.Row, len(columns))
	var failure error
	seen := 0
	err := l.sheet.Each(func(row table.Row) bool {
		index := seen
		seen++
		if index >= end {
			return false
		}
		if index < top || index > top && countNumbers(row, dates) == 0 {
			return true
		}
		switch {
		case row.Width() > width || len(row.Cells) < width && l.sheet.Separator != 0:
			failure = fmt.Errorf("row %d has %d cells but the row of dates has %d", row.Line, len(row.Cells), width)
		case len(turned[0].Cells)*width > maxTurnedCells:
			failure = fmt.Errorf("a table whose dates run across is limited to %d cells;"+
				" download it with dates down", maxTurnedCells)
		}
		for i, column := range columns {
			turned[i].Line, turned[i].Cells = column+1, append(turned[i].Cells, row.Cell(column))
		}
		return failure == nil
	})
	if err := cmp.Or(err, failure); err != nil {
		return err
	}
	if len(turned[0].Cells) == 1 {
		return foreignf("there is a row of dates but %w", ErrEmpty)
	}
	// An outer label, such as a province, is written on the first of its rows only.
	for _, outer := range turned[:max(len(labels)-1, 0)] {
		for i := 2; i < len(outer.Cells); i++ {
			outer.Cells[i] = cmp.Or(outer.Cells[i], outer.Cells[i-1])
		}
	}
	if top > 0 {
		addGroups(turned[len(labels):], head[top-1])
		if len(labels) > 0 && len(turned[len(labels)].Cells) > len(turned[0].Cells) {
			turned[0].Cells = append(turned[0].Cells, cmp.Or(head[top-1].Cell(0), "group"))
		}
	}
	l.turned, l.each = true, table.FromRows(turned).Each
	l.setHeader(turned, anchor{data: len(labels)})
	l.preamble = head[:top]
	return nil
}

// addGroups labels each date by the row above it, where the dates run through once for each of several groups.
func addGroups(dated []table.Row, above table.Row) {
	if !slices.ContainsFunc(dated[1:], func(row table.Row) bool { return row.Cell(0) == dated[0].Cell(0) }) {
		return
	}
	group := ""
	for i, row := range dated {
		group = cmp.Or(above.Cell(row.Line-1), group)
		dated[i].Cells = append(row.Cells, footnoteMarks.ReplaceAllString(group, ""))
	}
}
