package history

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/riskmon/riskmon/services/feed/table"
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
	// actionColumns state splits and payouts.
	actionColumns []*column
	actionCells   []actionCell
}

// scanTable decides which columns of a table to read, and as what, and gathers their cells.
// It returns the scan even with an error.
func (r *reader) scanTable(l *layout) (*scan, error) {
	s := &scan{
		layout:  l,
		reader:  r,
		vintage: firstNamed(l.columns, vintageWords),
		clock:   firstNamed(l.columns, []string{"time"}),
		ragged:  firstNamed(l.columns, []string{"time period"}) != nil,
	}
	s.key, s.parts = s.findKey(), s.findDateParts()
	if err := s.match(); err != nil {
		return s, err
	}
	return s, s.gather()
}

func (s *scan) match() error {
	columns := filter(s.columns, func(c *column) bool {
		return c != s.key && c != s.vintage && c != s.clock && !slices.Contains(s.parts, c)
	})
	asked := s.findAsked(columns)
	hasLabels := slices.ContainsFunc(s.columns, func(c *column) bool { return !c.numeric })
	if s.labels != nil && !hasLabels {
		return errNoSuchColumn(s.reader.Column, s.columns)
	}
	if s.key == nil {
		return s.matchColumns(columns, asked)
	}
	var err error
	s.template, err = choose(columns, asked)
	return s.blame(err)
}

// findKey returns the column that says which series each row of a long table belongs to.
func (s *scan) findKey() *column {
	if len(s.head) == 0 {
		return nil
	}
	isText := func(c *column) bool { return !c.numeric && s.head[0].Cell(c.index) != "" }
	texts := filter(s.columns, isText)
	if key := firstNamed(texts, keyWords); key != nil && withField(s.columns, valueWords) != nil {
		return key
	}
	return s.findKeyByContent(texts)
}

// findKeyByContent returns the one column that holds ids of the catalogue, in a table that nothing else names.
func (s *scan) findKeyByContent(texts []*column) *column {
	namesSeries := func(c *column) bool { return s.targetOf(c) != nil }
	if s.reader.Column != "" || s.fallback() != nil || slices.ContainsFunc(s.columns, namesSeries) {
		return nil
	}
	keys := filter(texts, func(c *column) bool {
		return slices.ContainsFunc(s.head[:min(len(s.head), profileRows)], func(row table.Row) bool {
			// C may be a grade, and Consumer or Baa a label.
			id := row.Cell(c.index)
			looksLikeID := len(id) > 3 && (id == strings.ToUpper(id) || strings.Contains(id, "."))
			return looksLikeID && s.reader.names.byID(id) != nil
		})
	})
	if len(keys) != 1 {
		return nil
	}
	return keys[0]
}

func errNoSuchColumn(name string, columns []*column) error {
	return foreignf("no column or row is named %q; the columns are %s", name, some(titles(columns), 20))
}

// blame makes an error foreign unless the user or the file's name says that the table is a series.
func (s *scan) blame(err error) error {
	if err != nil && s.fallback() == nil {
		return foreign{err}
	}
	return err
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
		isChosen := chosen == nil || t.series.ID == chosen.series.ID
		return isChosen && (asked == nil || common(asked, groups[t]) != nil)
	})
	if len(wanted) == 0 {
		return s.matchWhole(columns, asked)
	}
	s.labelled = s.labels == nil
	for _, t := range wanted {
		if err := s.add(t, groups[t], common(asked, groups[t])); err != nil {
			return fmt.Errorf("%s: %w", t.series.ID, err)
		}
	}
	// In a table of one series, splits and payouts need not bear its name.
	if len(order) == 1 && len(s.picks) == 1 && s.picks[0].actionColumns == nil {
		s.picks[0].actionColumns = actionColumns(strangers)
		strangers = filter(strangers, func(c *column) bool { return !slices.Contains(s.picks[0].actionColumns, c) })
	}
	if chosen == nil && asked == nil {
		s.unused = titles(filter(strangers, func(c *column) bool { return c.numeric && len(c.titles) > 0 }))
	}
	return nil
}

// common returns the columns that are in both lists.
func common(a, b []*column) []*column {
	return filter(a, func(c *column) bool { return slices.Contains(b, c) })
}

// matchWhole reads a table whose header does not name the series wanted.
func (s *scan) matchWhole(columns, asked []*column) error {
	t := s.fallback()
	if t == nil {
		return foreign{table.Needs(table.SetSeries.To(""),
			"neither the file's name nor its columns (%s) name a series of the catalogue, which the config can extend",
			some(titles(columns), 6))}
	}
	// Among several series, an id outside the catalogue picks the columns that bear it.
	if own := named(columns, t.series.ID); t.foreign && own != nil {
		s.labelled = asked == nil || common(asked, own) != nil
		if _, err := choose(columns, asked); err != nil && s.labelled {
			columns, asked = own, common(asked, own)
		}
	}
	if err := s.add(t, columns, asked); err != nil || asked != nil {
		return err
	}
	value := s.picks[0].value
	if other := s.targetOf(value); other != nil && !t.foreign {
		return table.Needs(table.SetColumn.To(value.title()).If("it is to be read so all the same"),
			"column %q is %s, not %s", value.title(), other.series.ID, t.series.ID)
	}
	return nil
}

// add picks the value column among the columns of one series, or all of them if they are its vintages.
func (s *scan) add(t *target, columns, asked []*column) error {
	vintages := filter(columns, func(c *column) bool { return c.vintage != 0 })
	if len(vintages) > 0 && asked == nil {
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
	case len(candidates) == 0:
		return pick{}, errors.New("no column beside the dates has a heading; give the values one")
	case len(best) == 0:
		return pick{}, table.Needs(table.SetColumn.To(""),
			"no column is a close or a value: there are %s", some(titles(candidates), 20))
	case len(best) > 1:
		return pick{}, table.Needs(table.SetColumn.To(""),
			"several columns hold values: %s", some(distinctTitles(best), 20))
	}
	p := pick{value: best[0], actionColumns: actionColumns(columns)}
	adjusted := withField(columns, adjustedWords)
	if len(adjusted) == 1 && slices.Contains(valueWords, p.value.field) {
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
		p.target = s.fallback()
		if p.target == nil {
			return nil
		}
		s.tentative = &p
	} else {
		s.labelled = true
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
			cure := table.SetSeries.To(t.target.series.ID).And(table.SetColumn.To(t.key))
			return table.Needs(cure.If("they are to be read so all the same"),
				"the rows are of %q, not of %s", t.key, t.target.series.ID)
		}
	}
	unmatched := filter(s.keys, func(key string) bool { return s.byKey[key] == nil })
	switch {
	case len(s.picks) == 0 && s.reader.chosen != nil:
		return table.Needs(table.SetColumn.To(""),
			"the table holds %d series, each with an id or a label: %s", len(s.keys), some(s.keys, 20))
	case len(s.picks) == 0:
		return foreign{table.Needs(table.SetSeries.To(""),
			"none of its series (%s) is in the catalogue, which the config can extend", some(unmatched, 6))}
	case s.reader.chosen == nil:
		s.unused = unmatched
	}
	return nil
}
