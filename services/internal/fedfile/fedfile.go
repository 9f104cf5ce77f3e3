// Package fedfile reads scenarios in the layout of the Federal Reserve's domestic stress test files.
package fedfile

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/riskmon/riskmon/engine/bounds"
	"github.com/riskmon/riskmon/engine/scenario"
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
	// commercial is the one column that a file may lack.
	commercial
	columns
)

// known gives the start of each column's header, and the range of its values in the file's units.
var known = [columns]struct {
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
	commercial:     {"Commercial Real Estate Price Index", 1e-3, math.MaxFloat32},
}

// mostRows is far above the Federal Reserve's history since 1976 and a scenario after it.
const mostRows = 1000

// Read returns the scenario in a file's content. file names it in messages.
func Read(file string, content []byte, format table.Format) (*scenario.Table, error) {
	sheets, err := table.Parse(file, content, format)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", file, err)
	}
	if len(sheets) == 0 {
		return nil, fmt.Errorf("%s: it holds no table", file)
	}
	read, err := readSheet(sheets[0], format.Decimal)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", file, err)
	}
	return read, nil
}

func readSheet(sheet *table.Sheet, decimal table.Decimal) (*scenario.Table, error) {
	rows, err := sheet.Head(mostRows + 1)
	if err != nil {
		return nil, err
	}
	tooLong := len(rows) > mostRows
	rows = fromHeader(rows)
	if len(rows) < 2 || tooLong {
		return nil, fmt.Errorf("a scenario has a header and up to %d rows, one for each quarter", mostRows-1)
	}
	l, err := newLayout(rows, sheet.Separator, decimal)
	if err != nil {
		return nil, err
	}
	rows = rows[1:]
	if err := l.checkQuarters(rows); err != nil {
		return nil, err
	}
	// History has gaps in its early years, and only its last quarter is needed.
	for len(rows) > 1 && l.isActual(rows[1]) {
		rows = rows[1:]
	}
	var read scenario.Table
	for _, row := range rows {
		quarter, err := l.quarter(row)
		if err != nil {
			return nil, fmt.Errorf("line %d: %w", row.Line, err)
		}
		if l.isActual(row) && len(read.Quarters) == 0 {
			read.Actual = &quarter
		} else {
			read.Quarters = append(read.Quarters, quarter)
		}
	}
	if len(read.Quarters) == 0 {
		return nil, errors.New("every row is named Actual, so there is no scenario")
	}
	return &read, nil
}

// fromHeader drops any title above the header, and its repeats where history and a scenario were joined.
func fromHeader(rows []table.Row) []table.Row {
	isHeader := func(row table.Row) bool { return find(row, known[growth].header) >= 0 && find(row, "Date") >= 0 }
	first := slices.IndexFunc(rows, isHeader)
	if first < 0 {
		return rows
	}
	header := rows[first]
	below := slices.DeleteFunc(slices.Clone(rows[first+1:]), func(row table.Row) bool {
		same := func(a, b string) bool { return table.Fold(a) == table.Fold(b) }
		return slices.EqualFunc(row.Cells, header.Cells, same)
	})
	return append([]table.Row{header}, below...)
}

// find returns the first column whose cell starts with the given words, or -1.
func find(row table.Row, start string) int {
	return slices.IndexFunc(row.Cells, func(cell string) bool {
		return strings.HasPrefix(table.Fold(cell), table.Fold(start))
	})
}

// layout says where a file has each column; -1 is nowhere.
type layout struct {
	name, date int
	at         [columns]int
	decimal    table.Decimal
}

func newLayout(rows []table.Row, separator rune, decimal table.Decimal) (l layout, err error) {
	l = layout{name: find(rows[0], "Scenario"), date: find(rows[0], "Date"), decimal: decimal}
	var absent []string
	if l.date < 0 {
		absent = append(absent, "Date")
	}
	var marks table.Marks
	for i, column := range known {
		l.at[i] = find(rows[0], column.header)
		if l.at[i] < 0 && i != commercial {
			absent = append(absent, column.header)
		}
		for _, row := range rows[1:] {
			marks.See(row.Cell(l.at[i]))
		}
	}
	if len(absent) > 0 {
		return l, fmt.Errorf("line %d lacks these columns of the Federal Reserve's domestic scenario file: %s",
			rows[0].Line, strings.Join(absent, "; "))
	}
	if decimal == "" {
		l.decimal, err = marks.Decimal(&marks, separator)
	}
	return l, err
}

func (l layout) isActual(row table.Row) bool { return table.Fold(row.Cell(l.name)) == "actual" }

func (l layout) checkQuarters(rows []table.Row) error {
	last := 0
	for i, row := range rows {
		date, ok := table.ParseDate(row.Cell(l.date), false)
		if !ok {
			return fmt.Errorf("line %d: %.40q is not a quarter such as 2025 Q1", row.Line, row.Cell(l.date))
		}
		quarter := date.Day.Month() / 3
		if i > 0 && quarter != last+1 {
			return fmt.Errorf(
				"line %d: %.40q does not follow the quarter before; give one scenario, oldest quarter first",
				row.Line, row.Cell(l.date))
		}
		last = quarter
	}
	return nil
}

func (l layout) quarter(row table.Row) (scenario.Quarter, error) {
	var values [columns]float64
	for i := range known {
		var err error
		values[i], err = l.number(row, i)
		if err != nil {
			return scenario.Quarter{}, err
		}
	}
	return scenario.Quarter{
		GDPGrowth: values[growth] / 100, Inflation: values[inflation] / 100,
		Unemployment: values[unemployment] / 100, BBBYield: values[corporateYield] / 100,
		ShortRate: values[shortRate] / 100, LongRate: values[longRate] / 100,
		Equity: values[shares], HousePrices: values[houses], CommercialPrices: values[commercial],
		VIX: values[volatility],
	}, nil
}

// number returns a row's value in one of the known columns, or zero if the file lacks the column.
func (l layout) number(row table.Row, i int) (float64, error) {
	if l.at[i] < 0 {
		return 0, nil
	}
	column, cell := known[i], row.Cell(l.at[i])
	if table.IsGap(cell) {
		return 0, fmt.Errorf("%s has no value", column.header)
	}
	number, err := table.ParseNumber(cell, l.decimal)
	if err != nil {
		return 0, fmt.Errorf("%s: %w", column.header, err)
	}
	if err := bounds.Check(bounds.Of(column.header, number.Value, column.lowest, column.highest)); err != nil {
		return 0, fmt.Errorf("%w (rates are in per cent)", err)
	}
	return number.Value, nil
}
