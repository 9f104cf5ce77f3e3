package table

import (
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"
)

// separators is in order of trust: a comma or a space is often part of a value, a tab never.
var separators = [...]rune{'\t', ';', '|', ',', ' '}

var (
	// separatorLine is the first line by which a file tells Excel its separator.
	separatorLine = regexp.MustCompile(`^"?(?i:sep)=([\t;|,])"?[\t;|,]*\r?\n`)
	datedLine     = regexp.MustCompile(`\n"?\d{1,4}[-/.]\d{1,2}[-/.,;\t]`)
)

func (s *Sheet) delimit(text string) error {
	number := 0
	for line := range strings.Lines(text) {
		number++
		if len(line) > MaxLineBytes {
			return errLongLine(number)
		}
	}
	if match := separatorLine.FindStringSubmatch(text[:min(len(text), 64)]); match != nil {
		s.Separator, text = rune(match[1][0]), text[len(match[0])-1:]
	} else {
		s.Separator = findSeparator(text)
	}
	s.each = func(yield func(Row) bool) error { return split(text, s.Separator, yield) }
	return nil
}

// findSeparator returns the most trusted separator that cuts dates or numbers out of most of the lines that any does.
func findSeparator(text string) rune {
	const sampleBytes, sampleRows, sampleCells = 256 << 10, 600, 24
	sample := text[:min(len(text), sampleBytes)]
	var scores [len(separators)]int
	for i, separator := range separators {
		if !strings.ContainsRune(sample, separator) || 2*slices.Max(scores[:]) >= sampleRows {
			continue
		}
		rows := 0
		// A wrong separator may well meet broken quotes, which only lowers its score.
		_ = split(sample, separator, func(row Row) bool {
			if row.Width() > 1 && slices.ContainsFunc(row.Cells[:min(len(row.Cells), sampleCells)], isDatum) {
				scores[i]++
			}
			rows++
			return rows < sampleRows
		})
	}
	best := slices.Max(scores[:])
	for i, score := range scores {
		if score > 0 && 2*score >= best {
			return separators[i]
		}
	}
	return ','
}

func isDatum(cell string) bool {
	_, isDate := ParseDate(cell, false)
	return isDate || IsNumber(cell)
}

func split(text string, separator rune, yield func(Row) bool) error {
	if separator == ' ' {
		splitOnSpaces(text, yield)
		return nil
	}
	reader := csv.NewReader(strings.NewReader(text))
	reader.Comma, reader.FieldsPerRecord, reader.ReuseRecord = separator, -1, true
	// Publishers' footnotes hold bare quotes.
	reader.LazyQuotes, reader.TrimLeadingSpace = true, separator != '\t'
	for {
		start := reader.InputOffset()
		cells, err := reader.Read()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return err
		}
		line, _ := reader.FieldPos(0)
		if swallowsRows(text[start:reader.InputOffset()], int(reader.InputOffset()) == len(text)) {
			return fmt.Errorf("row %d: a quote is opened and not closed, so the rows below it run together", line)
		}
		for i, cell := range cells {
			cells[i] = trim(cell)
		}
		if row := (Row{line, cells}); row.Width() > 0 && !yield(row) {
			return nil
		}
	}
}

// swallowsRows reports whether a record of several lines is the work of a stray quote.
func swallowsRows(record string, last bool) bool {
	record = strings.TrimSpace(record)
	if !strings.Contains(record, "\n") {
		return false
	}
	return datedLine.MatchString(record) || last && strings.Count(record, `"`)%2 == 1
}

func splitOnSpaces(text string, yield func(Row) bool) {
	var row Row
	for line := range strings.Lines(text) {
		row.Line++
		row.Cells = slices.AppendSeq(row.Cells[:0], strings.FieldsFuncSeq(line, func(r rune) bool { return r <= ' ' }))
		for i, cell := range row.Cells {
			row.Cells[i] = strings.Trim(cell, `"`)
		}
		if row.Width() > 0 && !yield(row) {
			return
		}
	}
}
