package history

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// pick is one column, or one id's rows of it, that is to be read as a series.
type pick struct {
	target          *target
	value, adjusted *column
	// key is the rows' id in a long table.
	key string
	// rows holds, for each of the cells, its index in the scan's dates.
	rows                 []int32
	cells, adjustedCells []string
}

// newScan decides which columns of a table to read, and as what.
func (r *reader) newScan(l *layout) (*scan, error) {
	s := &scan{layout: l, reader: r, vintage: firstNamed(l.columns, vintageWords), clock: firstNamed(l.columns, []string{"time"})}
	s.key = s.findKey()
	s.parts, s.twins = s.findDateParts(), s.findTwins()
	s.ragged = firstNamed(l.columns, []string{"time period"}) != nil
	if len(filter(l.columns, func(c *column) bool { return isDate(c.title() + " 2000") })) > 1 && len(l.head) > 0 && isYear(l.head[0].Cell(l.dates)) {
		return nil, s.blame(errors.New("the years run down and their months or quarters across; save the table with a row for each period"))
	}
	columns := filter(l.columns, func(c *column) bool {
		return c != s.key && c != s.vintage && c != s.clock && !slices.Contains(s.parts, c)
	})
	asked := s.findAsked(columns)
	if s.labels != nil && !slices.ContainsFunc(l.columns, func(c *column) bool { return !c.numeric }) {
		return nil, s.noSuchColumn()
	}
	if s.key != nil {
		var err error
		s.template, err = choose(columns, asked)
		return s, s.blame(err)
	}
	return s, s.matchColumns(columns, asked)
}

// findKey returns the column that says which series each row of a long table belongs to.
func (s *scan) findKey() *column {
	if len(s.head) == 0 || len(withField(s.columns, valueWords)) == 0 {
		return nil
	}
	return firstNamed(filter(s.columns, func(c *column) bool { return !c.numeric && s.head[0].Cell(c.index) != "" }), keyWords)
}

func (s *scan) noSuchColumn() error {
	return foreignf("no column or row is named %q; the columns are %s", s.reader.Column, some(titles(s.columns), 20))
}

// blame makes an error foreign unless the user or the file's name says that the table is a series.
func (s *scan) blame(err error) error {
	if err != nil && s.fallback() == nil {
		return foreign{err}
	}
	return err
}

// fallback returns the series of a table whose header names none.
func (s *scan) fallback() *target {
	n := s.reader.names
	return cmp.Or(s.reader.chosen, n.byID(s.stated("series id", "series", "ticker", "symbol")), n.byFileName(s.sheet.Name), n.byFileName(s.sheet.File))
}

func (s *scan) targetOf(c *column) *target {
	for _, name := range c.names {
		if t := s.reader.names.byID(name); t != nil {
			return t
		}
	}
	return nil
}

func (s *scan) matchColumns(columns, asked []*column) error {
	var order []*target
	var strangers []*column
	groups := map[*target][]*column{}
	for _, c := range columns {
		t := s.targetOf(c)
		if t == nil {
			strangers = append(strangers, c)
			continue
		}
		if groups[t] == nil {
			order = append(order, t)
		}
		groups[t] = append(groups[t], c)
	}
	chosen := s.reader.chosen
	wanted := filter(order, func(t *target) bool {
		return (chosen == nil || t.series.ID == chosen.series.ID) &&
			(asked == nil || slices.ContainsFunc(groups[t], func(c *column) bool { return slices.Contains(asked, c) }))
	})
	if len(wanted) == 0 {
		return s.matchWhole(columns, asked)
	}
	for _, t := range wanted {
		if err := s.add(t, groups[t], filter(asked, func(c *column) bool { return slices.Contains(groups[t], c) })); err != nil {
			return fmt.Errorf("%s: %w", t.series.ID, err)
		}
	}
	if unused := filter(strangers, func(c *column) bool { return c.numeric && len(c.titles) > 0 }); chosen == nil && asked == nil {
		s.unused = titles(unused)
	}
	return nil
}

// publisherID matches a name such as DGS30 or DGS10_PCH, which is some other series than the file's name says.
var publisherID = regexp.MustCompile(`^[A-Za-z][\w.]*[\d_][\w.]*$`)

// matchWhole reads a table whose header does not name the series wanted.
func (s *scan) matchWhole(columns, asked []*column) error {
	t := s.fallback()
	if t == nil {
		return foreignf("neither the file's name nor its columns (%s) name a series of the catalogue; say which it is with --series, or add it under catalogue in the config",
			some(titles(columns), 6))
	}
	// Among several series, an id outside the catalogue picks the columns that bear it.
	if _, err := choose(columns, asked); err != nil && t.foreign {
		if own := named(columns, t.series.ID); own != nil && (asked == nil || slices.ContainsFunc(own, func(c *column) bool { return slices.Contains(asked, c) })) {
			columns, asked = own, filter(asked, func(c *column) bool { return slices.Contains(own, c) })
		}
	}
	if err := s.add(t, columns, asked); err != nil || asked != nil {
		return err
	}
	value := s.picks[0].value
	if other := s.targetOf(value); other != nil && !t.foreign {
		return fmt.Errorf("column %q is %s, not %s; to read it so all the same, name it with --column", value.title(), other.series.ID, t.series.ID)
	}
	if s.reader.chosen == nil && len(value.titles) > 0 && publisherID.MatchString(value.titles[0]) && value.field == "" {
		return fmt.Errorf("the file is named after %s but its column is %q; if that is the same series, give --series %[1]s", t.series.ID, value.title())
	}
	return nil
}

// add picks the value column among the columns of one series, or all of them if they are its vintages.
func (s *scan) add(t *target, columns, asked []*column) error {
	if vintages := filter(columns, func(c *column) bool { return c.vintage != 0 }); len(vintages) > 0 && asked == nil {
		for _, c := range vintages {
			s.picks = append(s.picks, &pick{target: t, value: c})
		}
		return nil
	}
	p, err := choose(columns, asked)
	p.target = t
	s.picks = append(s.picks, &p)
	return err
}

// choose returns the column asked for, or else the close, or else the only column of numbers.
func choose(columns, asked []*column) (pick, error) {
	candidates := asked
	if asked == nil {
		candidates = columns
	}
	best := withField(candidates, valueWords)
	if len(asked) == 1 {
		best = asked
	}
	if len(best) == 0 {
		best = filter(candidates, func(c *column) bool { return c.field == "" && c.numeric })
		// An unnamed column beside a named one is a row number.
		if titled := filter(best, func(c *column) bool { return len(c.titles) > 0 }); len(titled) > 0 {
			best = titled
		}
	}
	if len(best) == 0 && len(candidates) == 1 && candidates[0].field == "" {
		best = candidates
	}
	switch {
	case len(best) == 0:
		return pick{}, fmt.Errorf("no column is a close or a value; name one of %s with --column", some(titles(candidates), 20))
	case len(best) > 1:
		return pick{}, fmt.Errorf("several columns hold values; name one of %s with --column", some(distinctTitles(best), 20))
	}
	p := pick{value: best[0]}
	if adjusted := withField(columns, adjustedWords); len(adjusted) == 1 && slices.Contains(valueWords, p.value.field) {
		p.adjusted = adjusted[0]
	}
	return p, nil
}

// matchKey returns the pick for an id of a long table, or nil if its rows are not wanted.
func (s *scan) matchKey(key string) *pick {
	p, chosen := s.template, s.reader.chosen
	p.key, p.target = strings.Clone(key), s.reader.names.byID(key)
	if chosen != nil && foldID(key) == foldID(chosen.series.ID) {
		p.target = chosen
	}
	if p.target == nil || chosen != nil && p.target.series.ID != chosen.series.ID {
		// Until another id turns up, the table may be one series under an id of the user's own.
		if len(s.keys) > 0 {
			return nil
		}
		if p.target = s.fallback(); p.target == nil {
			return nil
		}
		s.tentative = &p
	}
	s.picks = append(s.picks, &p)
	return &p
}

// settleKeys decides what a long table held, once all its ids are known.
func (s *scan) settleKeys() error {
	if t := s.tentative; t != nil && len(s.keys) > 1 {
		s.picks = slices.DeleteFunc(s.picks, func(p *pick) bool { return p == t })
		s.byKey[t.key] = nil
	} else if t != nil && s.labels == nil && !t.target.foreign {
		if other := s.reader.names.byID(t.key); other != nil || s.reader.chosen == nil {
			return fmt.Errorf("the rows are of %q, not of %s; to read them so all the same, give --series %[2]s --column %[1]q", t.key, t.target.series.ID)
		}
	}
	unmatched := filter(s.keys, func(key string) bool { return s.byKey[key] == nil })
	switch {
	case len(s.picks) == 0 && s.reader.chosen != nil:
		return fmt.Errorf("the table holds %d series; choose one of %s, or its label, with --column", len(s.keys), some(s.keys, 20))
	case len(s.picks) == 0:
		return foreignf("none of its series (%s) is in the catalogue; give --series and --column, or add one under catalogue in the config", some(unmatched, 6))
	case s.reader.chosen == nil:
		s.unused = unmatched
	}
	return nil
}
