package history

import (
	"slices"
	"strings"

	"github.com/riskmon/riskmon/services/feed/table"
)

// findDateParts returns the columns that complete a column of years: the month and perhaps the day, or the quarter.
func (s *scan) findDateParts() []*column {
	within := firstNamed(s.columns, []string{"month", "mois", "quarter", "trimestre", "period"})
	if within == nil || len(s.head) == 0 || !isYear(s.head[0].Cell(s.dates)) {
		return nil
	}
	// A bare number under "period" could count months, quarters or weeks.
	if within.numeric && within.names[0] == "period" {
		return nil
	}
	if day := firstNamed(s.columns, []string{"day", "jour"}); day != nil {
		return []*column{within, day}
	}
	return []*column{within}
}

// findAsked returns the columns that Options.Column names, and keeps as labels what names none.
// Several names between semicolons, as in "Ontario; Unemployment rate", must all apply.
func (s *scan) findAsked(columns []*column) (asked []*column) {
	whole := s.reader.Column
	asked = named(columns, whole)
	if asked != nil || whole == "" {
		return asked
	}
	for name := range strings.SplitSeq(whole, ";") {
		if found := named(columns, name); found != nil {
			asked, columns = found, found
		} else {
			s.labels = append(s.labels, strings.TrimSpace(name))
		}
	}
	return asked
}

// hasLabels reports whether a row is among those that Options.Column names.
func (s *scan) hasLabels(row table.Row) bool {
	has := func(label string) bool {
		return slices.ContainsFunc(row.Cells, func(cell string) bool { return strings.EqualFold(cell, label) })
	}
	lacks := func(label string) bool { return !has(label) }
	// A label may itself hold a semicolon.
	return !slices.ContainsFunc(s.labels, lacks) || len(s.labels) > 1 && has(s.reader.Column)
}
