package history

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/riskmon/riskmon/services/feed/table"
)

// scan is one pass over a table, which keeps the dates and the cells of the picks.
type scan struct {
	*layout
	reader *reader
	picks  []*pick
	unused []string
	// labels are the texts that the rows wanted hold.
	labels []string
	// labelled is set when the table itself names a series that is wanted.
	labelled bool
	// secondHeader is the line at which another table starts below this one, or zero.
	secondHeader int
	// vintage says when each row became known, and clock its time of day. Most tables have neither.
	vintage, clock *column
	// ragged is set for the ECB's portal, whose rows end at their last value.
	ragged bool
	// parts completes a column of years.
	parts []*column

	// A long table has a key column. Each id in it gets a copy of template.
	key       *column
	template  pick
	keys      []string
	byKey     map[string]*pick
	tentative *pick

	days, known []table.Date
	lines       []int32
}

func (s *scan) gather() error {
	s.byKey = map[string]*pick{}
	var failure error
	seen := 0
	err := s.each(func(row table.Row) bool {
		seen++
		if seen > s.start {
			if err := s.take(row); err != nil {
				failure = fmt.Errorf("%s: %w", s.place(row.Line), err)
			}
		}
		return failure == nil
	})
	if err := cmp.Or(err, failure); err != nil {
		if len(s.picks) == 0 {
			return s.blame(err)
		}
		return err
	}
	if s.labels != nil && len(s.keys)+len(s.days) == 0 {
		return errNoSuchColumn(s.reader.Column, s.columns)
	}
	if s.key != nil {
		return s.settleKeys()
	}
	return nil
}

func (s *scan) take(row table.Row) error {
	if s.secondHeader > 0 {
		return s.checkBelowTable(row)
	}
	date, ok := s.date(row)
	if !ok {
		return s.checkUndated(row)
	}
	if err := s.checkWidth(row); err != nil {
		return err
	}
	if !s.hasLabels(row) {
		return nil
	}
	picks := s.picks
	if s.key != nil {
		key := row.Cell(s.key.index)
		p, seen := s.byKey[key]
		if !seen {
			key = strings.Clone(key)
			p = s.matchKey(key)
			s.byKey[key], s.keys = p, append(s.keys, key)
		}
		if p == nil {
			return nil
		}
		picks = []*pick{p}
	}
	for _, p := range picks {
		p.keep(row, int32(len(s.days)))
	}
	s.days, s.lines = append(s.days, date), append(s.lines, int32(row.Line))
	if s.vintage != nil {
		known, ok := table.ParseDate(row.Cell(s.vintage.index), true)
		if !ok {
			return fmt.Errorf("%s is %.40q, which is not a date", s.vintage.title(), row.Cell(s.vintage.index))
		}
		s.known = append(s.known, known)
	}
	return nil
}

func (s *scan) date(row table.Row) (table.Date, bool) {
	cell := row.Cell(s.dates)
	for _, part := range s.parts {
		text := row.Cell(part.index)
		if text == "" {
			return table.Date{}, false
		}
		if len(text) == 1 && (part.names[0] == "quarter" || part.names[0] == "trimestre") {
			text = "Q" + text
		}
		cell += " " + text
	}
	if s.clock != nil && strings.Contains(row.Cell(s.clock.index), ":") {
		if date, ok := table.ParseDate(cell+" "+row.Cell(s.clock.index), false); ok {
			return date, true
		}
	}
	return table.ParseDate(cell, s.serials)
}

func (p *pick) keep(row table.Row, index int32) {
	p.keepActions(row, index)
	cell := row.Cell(p.value.index)
	if table.IsGap(cell) {
		return
	}
	p.rows, p.cells = append(p.rows, index), append(p.cells, cell)
	if p.adjusted != nil && p.target.series.Fund != "" {
		p.adjustedCells = append(p.adjustedCells, row.Cell(p.adjusted.index))
	}
}

func errSlipped(cells, width int, separator rune) error {
	return fmt.Errorf("it has %d cells but the header has %d; quote any value that holds a %q", cells, width, separator)
}

// checkWidth refuses a row whose cells may have slipped under the wrong headings.
func (s *scan) checkWidth(row table.Row) error {
	if s.sheet.Separator == 0 || s.turned {
		return nil
	}
	if width := row.Width(); width > s.width {
		underEmptyHeading := len(s.header) > 0 && width <= len(s.header[0].Cells)
		isRemark := underEmptyHeading && !table.IsNumber(row.Cell(s.width))
		if !isRemark {
			return errSlipped(width, s.width, s.sheet.Separator)
		}
	}
	if len(row.Cells) >= s.width || s.ragged {
		return nil
	}
	// Stooq leaves off a missing volume, and people a missing remark.
	needed := func(c *column) bool {
		return c.index >= len(row.Cells) && c.numeric && c.field != "volume" && c.field != "openint"
	}
	// Nothing has slipped in a row without numbers, such as Yahoo's "0.5 Dividend".
	if s.hasValue(row) && slices.ContainsFunc(s.columns, needed) {
		return fmt.Errorf("it has %d cells but the header has %d; the file may have been cut short",
			len(row.Cells), s.width)
	}
	return nil
}

func (s *scan) hasValue(row table.Row) bool {
	return slices.ContainsFunc(s.columns, func(c *column) bool { return table.IsNumber(row.Cell(c.index)) })
}

var (
	noteWord    = regexp.MustCompile(`(?i)^(sources?|notes?|copyright)\b|^[©#] ?\pL|^©`)
	summaryWord = regexp.MustCompile(`(?i)^(grand |sub-?)?(totals?|sum|somme|average|mean|median|` +
		`moyenne|count|min(imum)?|max(imum)?|highest|lowest)\b`)
)

// checkUndated passes over notes, totals and headers, and refuses a row that holds data.
func (s *scan) checkUndated(row table.Row) error {
	if headsDates(row, s.dates) {
		if len(s.header) == 0 || !slices.Equal(row.Cells, s.header[0].Cells) {
			s.secondHeader = row.Line
		}
		return nil
	}
	cell := row.Cell(s.dates)
	hasValue := func(p *pick) bool { return p.value != nil && table.IsNumber(row.Cell(p.value.index)) }
	isData := hasValue(&s.template) || s.key == nil && slices.ContainsFunc(s.picks, hasValue)
	isSummary := !hasDigit(cell) && slices.ContainsFunc(row.Cells, summaryWord.MatchString)
	isCutShort := row.Width() == 1 && datePattern.MatchString(row.Cell(0))
	switch {
	case isData && (isSummary || noteWord.MatchString(cell)):
		return nil
	case isData && cell == "":
		return errors.New("there is a value but no date")
	case isData || isCutShort || datePattern.MatchString(cell):
		return errNotADate(cmp.Or(cell, row.Cell(0)))
	}
	return nil
}

// checkBelowTable passes over a dated list of notes under the table, and refuses one of values.
func (s *scan) checkBelowTable(row table.Row) error {
	if s.isDated(row) && s.hasValue(row) {
		return fmt.Errorf("it is in a second table, whose header is in %s; give each table its own file or sheet",
			s.place(s.secondHeader))
	}
	return nil
}
