// Package sfs reads the public-use microdata of Statistics Canada's Survey of
// Financial Security 2019, as a CSV file with the codebook's variable names.
package sfs

import (
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/riskmon/riskmon/engine/book"
)

// required are the variables without which a record says too little. The others may be absent or blank.
var required = []string{"pweight", "pagemieg", "pefatinc", "pwaprval", "pwdprmor", "pwastdep"}

// Recognise reports whether a CSV header is the survey's.
func Recognise(header []string) bool {
	columns := index(header)
	_, weight := columns["pweight"]
	_, income := columns["pefatinc"]
	return weight && income
}

// Read returns one household for each record of the file.
func Read(r io.Reader) ([]book.Household, error) {
	file := csv.NewReader(r)
	file.ReuseRecord = true
	file.LazyQuotes = true // a byte-order mark may come before a quoted name
	header, err := file.Read()
	if err != nil {
		return nil, fmt.Errorf("survey header: %w", err)
	}
	columns := index(header)
	for _, name := range required {
		if _, ok := columns[name]; !ok {
			return nil, fmt.Errorf("the survey file has no column %s", strings.ToUpper(name))
		}
	}
	var households []book.Household
	for {
		cells, err := file.Read()
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			return nil, fmt.Errorf("survey file: %w", err)
		}
		row := record{columns: columns, cells: cells}
		h := row.household()
		if row.err == nil {
			row.err = h.Check().Err()
		}
		if row.err != nil {
			line, _ := file.FieldPos(0)
			return nil, fmt.Errorf("line %d: %w", line, row.err)
		}
		households = append(households, h)
	}
	if len(households) == 0 {
		return nil, errors.New("the survey file has a header but no records")
	}
	return households, nil
}

func index(header []string) map[string]int {
	columns := make(map[string]int, len(header))
	for i, name := range header {
		columns[strings.ToLower(strings.Trim(name, "\ufeff\" "))] = i
	}
	return columns
}

// record is one line. It keeps the first error met in reading its cells.
type record struct {
	columns map[string]int
	cells   []string
	err     error
}

// number returns a cell's value, or zero for an optional cell that is blank or absent.
func (r *record) number(name string) float64 {
	i, ok := r.columns[name]
	if !ok {
		return 0
	}
	text := strings.TrimSpace(r.cells[i])
	if (text == "" || text == "NA") && !slices.Contains(required, name) {
		return 0
	}
	value, err := strconv.ParseFloat(text, 64)
	if err != nil || math.IsNaN(value) || math.IsInf(value, 0) {
		if r.err == nil {
			r.err = fmt.Errorf("%s is %q, not a number", strings.ToUpper(name), text)
		}
		return 0
	}
	return value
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
		Weight:          r.number("pweight"),
		Age:             decode[float64](r.number("pagemieg"), 19, 22, 27, 32, 37, 42, 47, 52, 57, 62, 67, 72, 77, 84),
		Education:       decode(r.number("peducmie"), book.NoDiploma, book.HighSchool, book.College, book.University),
		Inactive:        worked == 3 || worked == 6,
		SelfEmployed:    r.number("plfpdmeg") == 2,
		SecondEarner:    earners == 2 || earners == 3,
		Region:          decode(r.number("pregion"), book.Atlantic, book.Quebec, book.Ontario, book.Prairies, book.BritishColumbia),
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
