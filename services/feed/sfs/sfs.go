// Package sfs reads the public-use microdata of Statistics Canada's Survey of
// Financial Security 2019, as a table with the codebook's variable names.
package sfs

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/riskmon/riskmon/engine/book"
	"github.com/riskmon/riskmon/services/feed/table"
)

// headRows is how far down the header is looked for, and how many rows settle the decimal mark.
const headRows = 200

// required are the variables without which a record says too little. The others may be absent or blank.
var required = []string{"pweight", "pagemieg", "pefatinc", "pwaprval", "pwdprmor", "pwastdep"}

// Recognise reports whether a header is the survey's.
func Recognise(header []string) bool {
	columns := index(header)
	_, weight := columns["pweight"]
	_, income := columns["pefatinc"]
	return weight && income
}

// Read returns one household for each record of a text file, or else every problem in it.
func Read(r io.Reader) ([]book.Household, error) {
	content, err := io.ReadAll(r)
	if err != nil {
		return nil, err
	}
	sheets, err := table.Parse("survey", content, table.Format{})
	if err != nil {
		return nil, err
	}
	households, problems := ReadSheet(sheets[0], "")
	return households, errors.Join(problems...)
}

// ReadSheet is Read for any table. An empty decimal mark is inferred.
func ReadSheet(sheet *table.Sheet, decimal table.Decimal) (households []book.Household, problems []error) {
	rec, header, err := newRecord(sheet, decimal)
	if err != nil {
		return nil, []error{fmt.Errorf("%s: %w", sheet, err)}
	}
	err = sheet.Each(func(row table.Row) bool {
		if row.Line < header.Line || !rec.isData(row) {
			return true
		}
		if row.Width() > len(header.Cells) || len(row.Cells) < header.Width() && sheet.Separator != 0 {
			problems = append(problems, fmt.Errorf("%s, row %d: it has %d cells but the header has %d",
				sheet, row.Line, len(row.Cells), header.Width()))
			return true
		}
		rec.row, rec.faults = row, nil
		h := rec.household()
		for _, fault := range rec.faults {
			problems = append(problems, fmt.Errorf("%s, row %d, %s", sheet, row.Line, fault))
		}
		if err := h.Check().Err(); err != nil && rec.faults == nil {
			problems = append(problems, fmt.Errorf("%s, row %d: %w", sheet, row.Line, err))
		}
		households = append(households, h)
		return true
	})
	if err == nil && len(households)+len(problems) == 0 {
		err = errors.New("the survey file has a header but no records")
	}
	if err != nil {
		problems = append(problems, fmt.Errorf("%s: %w", sheet, err))
	}
	if problems != nil {
		return nil, problems
	}
	return households, nil
}

func index(header []string) map[string]int {
	columns := make(map[string]int, len(header))
	for i, name := range header {
		columns[strings.ToLower(name)] = i
	}
	return columns
}

// record reads one row at a time, and lists the cells that it cannot read.
type record struct {
	columns map[string]int
	decimal table.Decimal
	row     table.Row
	faults  []string
}

func newRecord(sheet *table.Sheet, decimal table.Decimal) (*record, table.Row, error) {
	head, err := sheet.Head(headRows)
	top := slices.IndexFunc(head, func(row table.Row) bool { return Recognise(row.Cells) })
	if top < 0 {
		return nil, table.Row{}, cmp.Or(err, errors.New("no header has the survey's PWEIGHT and PEFATINC"))
	}
	r := &record{columns: index(head[top].Cells), decimal: decimal}
	absent := slices.DeleteFunc(slices.Clone(required), func(name string) bool { _, ok := r.columns[name]; return ok })
	if len(absent) > 0 {
		return nil, table.Row{}, fmt.Errorf("the survey file has no column %s",
			strings.ToUpper(strings.Join(absent, ", ")))
	}
	if decimal == "" || sheet.Separator == 0 {
		var marks table.Marks
		for _, row := range head[top+1:] {
			for _, cell := range row.Cells {
				marks.See(cell)
			}
		}
		r.decimal, err = marks.Decimal(&marks, sheet.Separator)
	}
	return r, head[top], err
}

// isData tells a record from a header, a row of units, a note or a total.
func (r *record) isData(row table.Row) bool {
	saysTotal := func(cell string) bool { return strings.EqualFold(cell, "total") }
	return slices.ContainsFunc(row.Cells, table.IsNumber) && !slices.ContainsFunc(row.Cells, saysTotal)
}

// number returns a cell's value, or zero for an optional cell that is blank or absent.
func (r *record) number(name string) float64 {
	i, ok := r.columns[name]
	cell := r.row.Cell(i)
	if !ok || table.IsGap(cell) && !slices.Contains(required, name) {
		return 0
	}
	n, err := table.ParseNumber(cell, r.decimal)
	if table.IsGap(cell) {
		err = errors.New("has no value; it is required")
	} else if n.Flag != "" || n.Percent {
		err = fmt.Errorf("%q has a mark after it; write the number alone", cell)
	}
	if err != nil {
		if fault := fmt.Sprintf("column %s: %v", strings.ToUpper(name), err); !slices.Contains(r.faults, fault) {
			r.faults = append(r.faults, fault)
		}
	}
	return n.Value
}

func (r *record) sum(names ...string) float64 {
	total := 0.0
	for _, name := range names {
		total += r.number(name)
	}
	return total
}

// decode returns the meaning of a code counted from 1. Other codes mean a valid skip or no answer.
func decode[T comparable](code float64, meanings ...T) (meaning T) {
	if code >= 1 && code <= float64(len(meanings)) {
		meaning = meanings[int(code)-1]
	}
	return meaning
}

const (
	surveyYear       = 2019
	skippedRenewal   = 9996
	skippedLineLimit = 99999996
)

// household follows the codebook. Grouped answers take a value near the middle of their group.
func (r *record) household() book.Household {
	worked, earners := r.number("plffptme"), r.number("pnbearg")
	// Business losses make some incomes negative, and overdrafts some deposits.
	income := max(0, r.number("pefatinc"))
	assets := r.sum("pwastdep", "pwastbnd", "pwastmui", "pwaststk", "pwastoin", "pwatfs", "pwarrspl", "pwarrif")
	h := book.Household{
		Weight:       r.number("pweight"),
		Age:          decode[float64](r.number("pagemieg"), 19, 22, 27, 32, 37, 42, 47, 52, 57, 62, 67, 72, 77, 84),
		Education:    decode(r.number("peducmie"), book.NoDiploma, book.HighSchool, book.College, book.University),
		Inactive:     worked == 3 || worked == 6,
		SelfEmployed: r.number("plfpdmeg") == 2,
		SecondEarner: earners == 2 || earners == 3,
		Region: decode(r.number("pregion"), book.Atlantic,
			book.Quebec, book.Ontario, book.Prairies, book.BritishColumbia),
		Income:          income,
		Transfers:       min(income, r.number("pefgtr")),
		FinancialAssets: max(0, assets),
		HouseValue:      r.sum("pwaprval", "pwastrst"),

		Mortgage:          r.sum("pwdprmor", "pwdstomr"),
		MortgageRate:      decode(r.number("pasrintg"), 0.0175, 0.0225, 0.0275, 0.0325, 0.0375, 0.045, 0.06),
		VariableRate:      r.number("pasrint") == 2,
		TermMonths:        decode(r.number("pasrcurg"), 6, 12, 24, 36, 48, 60, 96),
		AmortizationYears: decode[float64](r.number("pasrmpfg"), 3, 7, 12, 17, 22, 27),

		ConsumerDebt: r.sum("pwdstcrd", "pwdstloc", "pwdsloan", "pwdstvhn", "pwdstodb") + max(0, -assets),
		CardDebt:     r.number("pwdstcrd"),
	}
	if year := r.number("pasrmryg"); year >= surveyYear && year != skippedRenewal {
		// Interviews took place late in the year, and the month of renewal is not given.
		h.RenewalMonths = max(2, 12*int(year-surveyYear)-4)
	}
	if limit := r.number("pattlmlc"); limit != skippedLineLimit {
		h.UnusedCredit = max(0, limit-r.number("pwdstloc"))
	}
	return h
}
