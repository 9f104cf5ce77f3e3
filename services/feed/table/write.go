package table

import (
	"encoding/csv"
	"io"
	"math"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/riskmon/riskmon/services/spreadsheet"
)

// Unprotect removes the apostrophe that keeps a spreadsheet from running exported text as a formula.
func Unprotect(cell string) string {
	if rest, ok := strings.CutPrefix(cell, "'"); ok && spreadsheet.Text(rest) == cell {
		return rest
	}
	return cell
}

// FormatNumber writes the fewest digits that read back as the same number, with no exponent at ordinary sizes.
func FormatNumber(value float64) string {
	if size := math.Abs(value); size != 0 && (size < 1e-9 || size > 1e20) {
		return strconv.FormatFloat(value, 'g', -1, 64)
	}
	return strconv.FormatFloat(value, 'f', -1, 64)
}

// Cell is a text or a number to be written.
type Cell struct {
	Text     string
	Number   float64
	IsNumber bool
}

// Grid is a named table to be written, its header first.
type Grid struct {
	Name string
	Rows [][]Cell
}

// WriteCSV writes a table so that a spreadsheet takes no text in it for a formula.
func WriteCSV(w io.Writer, grid Grid) error {
	out := csv.NewWriter(w)
	var record []string
	for _, row := range grid.Rows {
		record = record[:0]
		for _, cell := range row {
			if cell.IsNumber {
				record = append(record, FormatNumber(cell.Number))
			} else {
				record = append(record, spreadsheet.Text(cell.Text))
			}
		}
		if err := out.Write(record); err != nil {
			return err
		}
	}
	out.Flush()
	return out.Error()
}

// WriteWorkbook writes an xlsx file with a sheet for each table.
func WriteWorkbook(w io.Writer, grids []Grid) error {
	book := excelize.NewFile()
	defer func() { _ = book.Close() }()
	for i, grid := range grids {
		if i == 0 {
			if err := book.SetSheetName(book.GetSheetName(0), grid.Name); err != nil {
				return err
			}
		} else if _, err := book.NewSheet(grid.Name); err != nil {
			return err
		}
		if err := writeSheet(book, grid); err != nil {
			return err
		}
	}
	return book.Write(w)
}

func writeSheet(book *excelize.File, grid Grid) error {
	const columnWidth = 16
	out, err := book.NewStreamWriter(grid.Name)
	if err != nil {
		return err
	}
	if err := out.SetColWidth(1, len(grid.Rows[0]), columnWidth); err != nil {
		return err
	}
	frozenHeader := excelize.Panes{Freeze: true, YSplit: 1, TopLeftCell: "A2", ActivePane: "bottomLeft"}
	if err := out.SetPanes(&frozenHeader); err != nil {
		return err
	}
	for i, row := range grid.Rows {
		values := make([]any, len(row))
		for j, cell := range row {
			if cell.IsNumber {
				values[j] = cell.Number
			} else if cell.Text != "" {
				values[j] = cell.Text
			}
		}
		if err := out.SetRow("A"+strconv.Itoa(i+1), values); err != nil {
			return err
		}
	}
	return out.Flush()
}
