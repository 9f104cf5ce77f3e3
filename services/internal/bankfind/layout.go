package bankfind

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/riskmon/riskmon/engine/fdic"
	"github.com/riskmon/riskmon/engine/state"
	"github.com/riskmon/riskmon/services/feed/table"
)

// layout says where a table has each column; -1 is nowhere.
type layout struct {
	cert, date, name int
	fields           []column
	// width is the number of columns in the header.
	width int
}

type column struct {
	at    int
	field fdic.Field
}

// newLayout reports whether a row is BankFind's header: the certificate, the date and some field.
func newLayout(header table.Row) (layout, bool) {
	codes := make([]string, len(header.Cells))
	for i, cell := range header.Cells {
		// The service's JSON wraps each record in "data".
		codes[i] = strings.TrimPrefix(strings.ToUpper(cell), "DATA.")
	}
	first := func(names ...string) int {
		for _, name := range names {
			if i := slices.Index(codes, name); i >= 0 {
				return i
			}
		}
		return -1
	}
	l := layout{
		cert:  first("CERT"),
		date:  first("REPDTE", "RISDATE"),
		name:  first("NAMEFULL", "NAME"),
		width: header.Width(),
	}
	for at, code := range codes {
		if field, known := fdic.FieldOf(code); known {
			l.fields = append(l.fields, column{at, field})
		}
	}
	return l, l.cert >= 0 && l.date >= 0 && len(l.fields) > 0
}

// parseQuarter reads a report date. Only one order of its parts can give a quarter's last day.
func parseQuarter(cell string) (fdic.Quarter, error) {
	date, isDate := table.ParseDate(strings.TrimSuffix(cell, ".0"), true)
	if !isDate && table.IsNumber(cell) {
		// A spreadsheet takes 20171231 for a number, and may group its digits.
		notDigit := func(r rune) bool { return !unicode.IsDigit(r) }
		date, isDate = table.ParseDate(strings.Join(strings.FieldsFunc(cell, notDigit), ""), true)
	}
	if !isDate {
		return 0, fmt.Errorf("REPDTE is %.40q, which is not a date", cell)
	}
	for _, order := range []table.Order{table.MonthFirst, table.DayFirst, table.YearFirst} {
		settled := []table.Date{date}
		if _, err := table.Settle(settled, order, false); err != nil {
			continue
		}
		day := settled[0].Day
		quarter := state.FDICQuarter(day)
		lastMonth := date.Span == table.Month && day.Month()%3 == 2
		if day == state.QuarterEnd(quarter) || date.Span == table.Quarter || lastMonth {
			return quarter, nil
		}
	}
	return 0, fmt.Errorf("REPDTE is %.40q, which is not the last day of a quarter", cell)
}

// cleanName returns a name on one line, within the length that an event allows.
func cleanName(cell string) string {
	isBreak := func(r rune) bool { return unicode.IsSpace(r) || unicode.IsControl(r) }
	name := strings.Join(strings.FieldsFunc(cell, isBreak), " ")
	// The clone lets go of the file's text.
	return strings.Clone(strings.ToValidUTF8(name[:min(len(name), fdic.MaxNameBytes)], ""))
}
