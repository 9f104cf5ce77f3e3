package whatif

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/riskmon/riskmon/engine/bounds"
	"github.com/riskmon/riskmon/services/feed/table"
)

// The columns of a scenario file that the models use.
const (
	growth = iota
	inflation
	unemployment
	shortRate
	longRate
	corporateYield
	shares
	houses
	volatility
	columns
)

// fedColumns gives the start of each column's header, and the range of its values as the file has them.
var fedColumns = [columns]struct {
	header          string
	lowest, highest float64
}{
	growth:         {"Real GDP growth", -60, 60},
	inflation:      {"CPI inflation rate", -30, 60},
	unemployment:   {"Unemployment rate", 1, 50},
	shortRate:      {"3-month Treasury rate", -5, 40},
	longRate:       {"10-year Treasury yield", -5, 40},
	corporateYield: {"BBB corporate yield", -5, 50},
	shares:         {"Dow Jones Total Stock Market Index", 1e-3, math.MaxFloat32},
	houses:         {"House Price Index", 1e-3, math.MaxFloat32},
	volatility:     {"Market Volatility Index", 1, 200},
}

// fedQuarter is one row, in per cent and index points.
type fedQuarter [columns]float64

// FedPath is a scenario in the layout of the Federal Reserve's domestic stress test files.
type FedPath struct {
	file string
	// jumpOff is the last row named Actual, or nil.
	jumpOff  *fedQuarter
	quarters []fedQuarter
}

// mostFedRows is far above the Federal Reserve's history since 1976 and a scenario after it.
const mostFedRows = 1000

// ReadFedPath reads the content of a scenario file. file names it in messages.
func ReadFedPath(file string, content []byte, format table.Format) (*FedPath, error) {
	sheets, err := table.Parse(file, content, format)
	if err == nil && len(sheets) == 0 {
		err = errors.New("it holds no table")
	}
	path := &FedPath{file: file}
	if err == nil {
		err = path.read(sheets[0], format.Decimal)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", file, err)
	}
	return path, nil
}

func (p *FedPath) read(sheet *table.Sheet, decimal table.Decimal) error {
	rows, err := sheet.Head(mostFedRows + 1)
	switch {
	case err != nil:
		return err
	case len(rows) < 2 || len(rows) > mostFedRows:
		return fmt.Errorf("a scenario has a header and up to %d rows, one for each quarter", mostFedRows-1)
	}
	layout, err := newFedLayout(rows, sheet.Separator, decimal)
	if err != nil {
		return err
	}
	rows = rows[1:]
	if err := layout.checkQuarters(rows); err != nil {
		return err
	}
	// History has gaps in its early years, and only its last quarter is needed.
	for len(rows) > 1 && layout.isActual(rows[1]) {
		rows = rows[1:]
	}
	for _, row := range rows {
		quarter, err := layout.quarter(row)
		if err != nil {
			return fmt.Errorf("line %d: %w", row.Line, err)
		}
		if layout.isActual(row) && len(p.quarters) == 0 {
			p.jumpOff = &quarter
		} else {
			p.quarters = append(p.quarters, quarter)
		}
	}
	if len(p.quarters) == 0 {
		return errors.New("every row is named Actual, so there is no scenario")
	}
	return nil
}

// fedLayout says where a file has each column.
type fedLayout struct {
	name, date int
	at         [columns]int
	decimal    table.Decimal
}

func newFedLayout(rows []table.Row, separator rune, decimal table.Decimal) (l fedLayout, err error) {
	var absent []string
	find := func(header string) int {
		return slices.IndexFunc(rows[0].Cells, func(cell string) bool { return strings.HasPrefix(table.Fold(cell), table.Fold(header)) })
	}
	if l.name, l.date = find("Scenario"), find("Date"); l.date < 0 {
		absent = append(absent, "Date")
	}
	var marks table.Marks
	for i, column := range fedColumns {
		if l.at[i] = find(column.header); l.at[i] < 0 {
			absent = append(absent, column.header)
		}
		for _, row := range rows[1:] {
			marks.See(row.Cell(l.at[i]))
		}
	}
	if len(absent) > 0 {
		return l, fmt.Errorf("line %d lacks these columns of the Federal Reserve's domestic scenario file: %s", rows[0].Line, strings.Join(absent, "; "))
	}
	if l.decimal = decimal; decimal == "" {
		l.decimal, err = marks.Decimal(&marks, separator)
	}
	return l, err
}

func (l fedLayout) isActual(row table.Row) bool { return table.Fold(row.Cell(l.name)) == "actual" }

func (l fedLayout) checkQuarters(rows []table.Row) error {
	last := 0
	for i, row := range rows {
		date, ok := table.ParseDate(row.Cell(l.date), false)
		if !ok {
			return fmt.Errorf("line %d: %.40q is not a quarter such as 2025 Q1", row.Line, row.Cell(l.date))
		}
		quarter := date.Day.Month() / 3
		if i > 0 && quarter != last+1 {
			return fmt.Errorf("line %d: %.40q does not follow the quarter before; give one scenario, oldest quarter first", row.Line, row.Cell(l.date))
		}
		last = quarter
	}
	return nil
}

func (l fedLayout) quarter(row table.Row) (q fedQuarter, err error) {
	for i, column := range fedColumns {
		cell := row.Cell(l.at[i])
		if table.IsGap(cell) {
			return q, fmt.Errorf("%s has no value", column.header)
		}
		number, err := table.ParseNumber(cell, l.decimal)
		if err != nil {
			return q, fmt.Errorf("%s: %w", column.header, err)
		}
		if err := bounds.Check(bounds.Of(column.header, number.Value, column.lowest, column.highest)); err != nil {
			return q, fmt.Errorf("%w (rates are in per cent)", err)
		}
		q[i] = number.Value
	}
	return q, nil
}
