package table

import (
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"
)

// shownAsDate matches the displayed text of a number that has a date format.
var shownAsDate = regexp.MustCompile(`(?i)\d[-/年]\d|\d\.\d+\.\d|jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec`)

func parseWorkbook(content io.Reader) (sheets []*Sheet, err error) {
	defer blameDamage("the workbook", &err)
	book, err := excelize.OpenReader(content,
		excelize.Options{UnzipSizeLimit: MaxWorkbookBytes, UnzipXMLSizeLimit: MaxWorkbookBytes})
	if err != nil {
		return nil, fmt.Errorf("the workbook cannot be read: %w", err)
	}
	defer func() { _ = book.Close() }()
	properties, err := book.GetWorkbookProps()
	if err != nil {
		return nil, fmt.Errorf("the workbook cannot be read: %w", err)
	}
	w := workbook{book: book, from1904: properties.Date1904 != nil && *properties.Date1904}
	for _, name := range book.GetSheetList() {
		rows, err := w.readSheet(name)
		if err != nil {
			return nil, fmt.Errorf("sheet %q: %w", name, err)
		}
		sheet := FromRows(rows)
		sheet.Name = name
		sheets = append(sheets, sheet)
	}
	return sheets, nil
}

type workbook struct {
	book     *excelize.File
	from1904 bool
	cells    int
}

// readSheet walks the sheet twice in step: stored values have every digit, and
// only displayed ones tell a date or a per cent from a plain number.
func (w *workbook) readSheet(name string) ([]Row, error) {
	stored, err := w.book.Rows(name)
	if err != nil {
		return nil, err
	}
	defer func() { _ = stored.Close() }()
	displayed, err := w.book.Rows(name)
	if err != nil {
		return nil, err
	}
	defer func() { _ = displayed.Close() }()
	var rows []Row
	for line := 1; stored.Next() && displayed.Next(); line++ {
		cells, err := stored.Columns(excelize.Options{RawCellValue: true})
		if err != nil {
			return nil, err
		}
		w.cells += max(len(cells), 1)
		if w.cells > MaxWorkbookCells {
			return nil, errManyCells
		}
		shown, err := displayed.Columns()
		if err != nil {
			return nil, err
		}
		for i, cell := range cells {
			cells[i] = w.text(trim(cell), trim(Row{Cells: shown}.Cell(i)))
		}
		if row := (Row{line, cells}); row.Width() > 0 {
			rows = append(rows, row)
		}
	}
	return rows, stored.Error()
}

func (w *workbook) text(stored, shown string) string {
	if stored == shown {
		return stored
	}
	value, err := strconv.ParseFloat(stored, 64)
	switch {
	case err != nil:
		return stored
	case shown == "TRUE" || shown == "FALSE":
		return shown
	case strings.Contains(shown, "%"):
		return percentText(value)
	case !isPlainNumber(shown) && shownAsDate.MatchString(shown):
		if at, err := excelize.ExcelDateToTime(value, w.from1904); err == nil {
			return timeText(at)
		}
	}
	return floatText(value, 64)
}

// isPlainNumber spares most cells the regular expression.
func isPlainNumber(shown string) bool {
	return strings.Count(shown, ".") <= 1 && strings.Trim(strings.TrimPrefix(shown, "-"), "0123456789,.") == ""
}

func percentText(fraction float64) string { return floatText(Scale(fraction, 100), 64) + "%" }
