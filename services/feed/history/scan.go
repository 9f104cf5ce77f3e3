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
	// twins are further columns of dates, as in tables set side by side.
	twins []*column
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
		if seen++; seen > s.start {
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
		return s.noSuchColumn()
	}
	if s.key != nil {
		return s.settleKeys()
	}
	return nil
}

func (s *scan) take(row table.Row) error {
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
		if err := s.checkTwins(row, p); err != nil {
			return err
		}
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
	cell := row.Cell(p.value.index)
	if table.IsGap(cell) {
		return
	}
	p.rows, p.cells = append(p.rows, index), append(p.cells, cell)
	if p.adjusted != nil && p.target.series.Fund != "" {
		p.adjustedCells = append(p.adjustedCells, row.Cell(p.adjusted.index))
	}
}

// checkTwins refuses a value that has a date of its own, other than the row's.
func (s *scan) checkTwins(row table.Row, p *pick) error {
	for _, twin := range slices.Backward(s.twins) {
		if twin.index > p.value.index {
			continue
		}
		if own := row.Cell(twin.index); own != row.Cell(s.dates) && !table.IsGap(row.Cell(p.value.index)) {
			return fmt.Errorf("%.60q has its own column of dates, which says %.40q; give each table its own file or sheet", p.value.title(), own)
		}
		break
	}
	return nil
}

// checkWidth refuses a row whose cells may have slipped under the wrong headings.
func (s *scan) checkWidth(row table.Row) error {
	if s.sheet.Separator == 0 || s.turned {
		return nil
	}
	if width := row.Width(); width > s.width && (len(s.header) == 0 || width > len(s.header[0].Cells) || table.IsNumber(row.Cell(s.width))) {
		return fmt.Errorf("it has %d cells but the header has %d; quote any value that holds a %q", width, s.width, s.sheet.Separator)
	}
	// Stooq leaves off a missing volume, and people a missing remark.
	needed := func(c *column) bool {
		return c.index >= len(row.Cells) && c.numeric && c.field != "volume" && c.field != "openint"
	}
	if len(row.Cells) >= s.width || s.ragged {
		return nil
	}
	// Nothing has slipped in a row without numbers, such as Yahoo's "0.5 Dividend".
	hasNumber := func(c *column) bool { return table.IsNumber(row.Cell(c.index)) }
	if slices.ContainsFunc(s.columns, hasNumber) && slices.ContainsFunc(s.columns, needed) {
		return fmt.Errorf("it has %d cells but the header has %d; the file may have been cut short", len(row.Cells), s.width)
	}
	return nil
}

var (
	noteWord    = regexp.MustCompile(`(?i)^(sources?|notes?|copyright)\b|^[©#] ?\pL|^©`)
	summaryWord = regexp.MustCompile(`(?i)^(grand |sub-?)?(totals?|sum|somme|average|mean|median|moyenne|count|min(imum)?|max(imum)?|highest|lowest)\b`)
)

// checkUndated passes over notes, totals and repeats of the header, and refuses a row that holds data.
func (s *scan) checkUndated(row table.Row) error {
	cell := row.Cell(s.dates)
	if slices.Contains(dateColumns(row), s.dates) && row.Width() > 1 {
		if len(s.header) > 0 && slices.Equal(row.Cells, s.header[0].Cells) {
			return nil
		}
		return errors.New("a second table with another header starts here; give each table its own file or sheet")
	}
	hasValue := func(p *pick) bool { return p.value != nil && table.IsNumber(row.Cell(p.value.index)) }
	isData := hasValue(&s.template) || s.key == nil && slices.ContainsFunc(s.picks, hasValue)
	switch {
	case isData && (noteWord.MatchString(cell) || !hasDigit(cell) && slices.ContainsFunc(row.Cells, summaryWord.MatchString)):
		return nil
	case isData && cell == "":
		return errors.New("there is a value but no date")
	case isData || datePattern.MatchString(cell) || datePattern.MatchString(row.Cell(0)) && row.Width() == 1:
		return fmt.Errorf("%.40q is not a date; write dates as 2008-09-15, 2008-09 or 2008Q3", cmp.Or(cell, row.Cell(0)))
	}
	return nil
}
