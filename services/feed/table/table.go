// Package table reads delimited text, JSON, Parquet and workbooks as rows of text, and
// reads the dates and numbers in them as people and spreadsheets write them.
// It never guesses between two readings: it asks for the setting that decides.
package table

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/runes"
	"golang.org/x/text/transform"
	"golang.org/x/text/unicode/norm"
)

// Format settles what a file does not say about itself. The zero value infers it all.
type Format struct {
	// Encoding names the code page of text that is not Unicode; the default is windows-1252.
	Encoding string
	// Sheet limits a workbook or archive to the sheet or member of this name.
	Sheet   string
	Dates   Order
	Decimal Decimal
}

// Row is one row that is not empty. Its cells are trimmed.
type Row struct {
	// Line counts from 1, as an editor or spreadsheet does.
	Line  int
	Cells []string
}

// Cell returns the text of a column, which is empty outside the row.
func (r Row) Cell(column int) string {
	if column < 0 || column >= len(r.Cells) {
		return ""
	}
	return r.Cells[column]
}

// Width returns the number of cells up to the last that is not empty.
func (r Row) Width() int {
	n := len(r.Cells)
	for n > 0 && r.Cells[n-1] == "" {
		n--
	}
	return n
}

// Sheet is one table: a text file, a sheet of a workbook or a member of an archive.
type Sheet struct {
	File string
	// Name is the sheet's or the member's name; it is empty for a plain file.
	Name string
	// Separator is zero for JSON, Parquet and workbooks, whose numbers have no locale.
	Separator rune
	// JSON is the text of a JSON file.
	JSON string
	// XML is the text of an XML document, which has no rows.
	XML string
	// GuessedEncoding is set when bytes that are not UTF-8 were read as windows-1252.
	GuessedEncoding bool

	each     func(yield func(Row) bool) error
	siblings []*Sheet
}

// Siblings returns all the sheets of the sheet's file, itself among them.
func (s *Sheet) Siblings() []*Sheet { return s.siblings }

// FromRows returns a sheet that holds the given rows.
func FromRows(rows []Row) *Sheet {
	return &Sheet{each: func(yield func(Row) bool) error {
		for _, row := range rows {
			if !yield(row) {
				break
			}
		}
		return nil
	}}
}

// WithRows returns a sheet of the same name and notation that holds other rows.
func (s *Sheet) WithRows(rows []Row) *Sheet {
	other := *s
	other.each = FromRows(rows).each
	return &other
}

// String names the sheet in messages.
func (s *Sheet) String() string {
	if s.Name == "" {
		return s.File
	}
	return fmt.Sprintf("%s [%s]", s.File, s.Name)
}

// Each calls yield on every row until it returns false. The slice of cells is reused between calls.
func (s *Sheet) Each(yield func(Row) bool) error { return s.each(yield) }

// Head returns copies of the first n rows.
func (s *Sheet) Head(n int) ([]Row, error) {
	var rows []Row
	err := s.each(func(row Row) bool {
		rows = append(rows, Row{row.Line, slices.Clone(row.Cells)})
		return len(rows) < n
	})
	return rows, err
}

// Fold returns a name in the form in which names are compared: in lower case, without
// accents, and with one space for each run of anything but letters, digits and '%'.
func Fold(name string) string {
	if !isASCII(name) {
		name, _, _ = transform.String(transform.Chain(norm.NFKD, runes.Remove(runes.In(unicode.Mn))), name)
	}
	words := strings.FieldsFunc(strings.ToLower(name), func(r rune) bool {
		return !unicode.IsLetter(r) && !unicode.IsDigit(r) && r != '%'
	})
	return strings.Join(words, " ")
}

func isASCII(text string) bool {
	for i := range len(text) {
		if text[i] > unicode.MaxASCII {
			return false
		}
	}
	return true
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

// trim removes what surrounds a cell's content: spaces of any kind, padding and stray marks.
func trim(cell string) string {
	return strings.TrimFunc(cell, func(r rune) bool {
		return r <= ' ' || r > unicode.MaxASCII && (unicode.IsSpace(r) || r == '\ufeff' || r == '\u200b')
	})
}
