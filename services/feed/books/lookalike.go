package books

import (
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/riskmon/riskmon/services/feed/table"
)

// tellingColumns are the columns that hardly any table but a book has, by the book's name.
var tellingColumns = []struct {
	book    string
	columns []string
}{
	{"funds", []string{"style", "assets", "duration", "sensitivity", "government", "corporate"}},
	{"banks", []string{"cet1", "tier1", "tier_1", "rwa", "leverage_exposure", "core_deposits", "maturing_debt"}},
	{"loans", []string{"drawn", "undrawn", "pd", "lgd"}},
	{"interbank", []string{"lender", "borrower"}},
	{"households", []string{"income", "mortgage", "house_value", "consumer_debt", "age"}},
	{"holdings", []string{"asset_class", "market_value", "duration", "cusip", "isin"}},
}

// resemblance returns the book that a table has at least two telling columns of, in a row or down its side.
func resemblance(head []table.Row) string {
	lines := [][]string{nil}
	for _, row := range head {
		lines[0] = append(lines[0], row.Cell(0))
		lines = append(lines, row.Cells)
	}
	for _, cells := range lines {
		names := newHeader(nil, table.Row{Cells: cells}, 0).names
		for _, t := range tellingColumns {
			found := slices.DeleteFunc(slices.Clone(t.columns), func(c string) bool {
				return !slices.Contains(names, c)
			})
			if len(found) >= 2 {
				return t.book
			}
		}
	}
	return ""
}

// bookName matches the name of a book's file or sheet, without the words and dates that people add.
var bookName = regexp.MustCompile(`^(?:(?:my|our|copy of|\d+) )*` +
	`(funds|banks|securities|loans|interbank|households|holdings|n ?port)` +
	`(?: (?:book|table|matrix|claims|exposures|copy|final|new|[qv]?\d+|\d+q\d))*$`)

// stem returns the name of a file or member without its folder and extensions, folded.
func stem(path string) string {
	name := filepath.Base(path)
	for range 2 {
		if extension := filepath.Ext(name); table.HasDataExtension(name) || isOtherSpreadsheet(extension) {
			name = strings.TrimSuffix(name, extension)
		}
	}
	return table.Fold(name)
}

func isOtherSpreadsheet(extension string) bool {
	return slices.Contains([]string{".ods", ".xlsb", ".numbers"}, strings.ToLower(extension))
}

// CheckSkipped returns an error if a file or sheet that nothing could read looks like a book, by its
// header or its name: to go on without it would leave an earlier or illustrative book in force.
// A table of dated values is judged by its header alone, since loans.csv may well be a time series.
func (r *Reader) CheckSkipped(name string, cause error, dated bool) error {
	sheet, ok := r.unclaimed[name]
	if !ok {
		if match := bookName.FindStringSubmatch(stem(name)); match != nil {
			return fmt.Errorf("%s is named as the %s table but cannot be read: %w", name, match[1], cause)
		}
		return nil
	}
	kind := sheet.resembles
	if kind == "" && !dated {
		kind = sheet.named
	}
	switch {
	case kind == "":
		return nil
	case sheet.err != nil:
		return fmt.Errorf("%s looks like the %s table but cannot be read: %w", name, kind, sheet.err)
	}
	return fmt.Errorf("%s looks like the %s table but lacks its header; give it the columns in docs/books.md,"+
		" or move it out of the folder", name, kind)
}

// unclaimedSheet is what a sheet that is no book says of itself.
type unclaimedSheet struct {
	// resembles and named are the books that its columns and its name suggest, if any.
	resembles, named string
	err              error
}

func (r *Reader) noteUnclaimed(sheet *table.Sheet, head []table.Row, err error) {
	u := unclaimedSheet{resembles: resemblance(head), err: err}
	names := []string{sheet.Name}
	if len(sheet.Siblings()) <= 1 {
		names = append(names, sheet.File)
	}
	for _, name := range names {
		if match := bookName.FindStringSubmatch(stem(name)); match != nil {
			u.named = match[1]
		}
	}
	if r.unclaimed == nil {
		r.unclaimed = map[string]unclaimedSheet{}
	}
	r.unclaimed[sheet.String()] = u
}
