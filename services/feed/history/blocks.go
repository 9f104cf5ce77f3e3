package history

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/riskmon/riskmon/services/feed/table"
)

// profileRows is how many rows of data tell what a column holds.
const profileRows = 24

// content is what most of a column's cells are.
type content int

const (
	nothing content = iota
	texts
	numbers
	dates
)

// profile is a column of a sheet that may hold several tables side by side.
type profile struct {
	content content
	// heading is the main header's cell, folded, without the number that sets a repeat apart.
	heading string
	// headsDates is set when a heading of dates stands in the column, in whichever row.
	headsDates bool
}

func (l *layout) profiles() []profile {
	data := l.head[:min(len(l.head), profileRows)]
	all := slices.Concat(l.header, data)
	width := 0
	for _, row := range all {
		width = max(width, row.Width())
	}
	profiles := make([]profile, width)
	for i := range profiles {
		p := &profiles[i]
		if len(l.header) > 0 {
			p.heading = footnoteMarks.ReplaceAllString(table.Fold(l.header[0].Cell(i)), "")
		}
		p.headsDates = dateRank(p.heading) >= 0 ||
			slices.ContainsFunc(all, func(row table.Row) bool { return dateRank(row.Cell(i)) >= 0 })
		p.content = contentOf(data, i, p.headsDates)
	}
	return profiles
}

func contentOf(rows []table.Row, column int, serials bool) content {
	var count [dates + 1]int
	for _, row := range rows {
		cell := row.Cell(column)
		switch {
		case cell == "":
		case table.IsNumber(cell) && (!serials || !isDateOrSerial(cell)), table.IsGap(cell):
			count[numbers]++
		case isDateOrSerial(cell):
			count[dates]++
		default:
			count[texts]++
		}
	}
	most := nothing
	for c := texts; c <= dates; c++ {
		if count[c] > 0 && count[c] >= count[most] {
			most = c
		}
	}
	return most
}

// blockStarts returns the first column of each of the tables that stand side by side.
// A table starts at a column of dates that has numbers on both sides and is not a mere field of the row.
func (l *layout) blockStarts() []int {
	if l.turned {
		return nil
	}
	profiles := l.profiles()
	hasNumbers := func(p profile) bool { return p.content == numbers }
	first := slices.IndexFunc(profiles, func(p profile) bool { return p.content == dates })
	if first < 0 {
		return nil
	}
	if starts := startsWithDatesLast(profiles, first); len(starts) > 1 {
		return starts
	}
	starts, previous := []int{0}, first
	for i := first + 1; i < len(profiles); i++ {
		between := slices.ContainsFunc(profiles[previous:i], hasNumbers)
		if profiles[i].content != dates || !between || !slices.ContainsFunc(profiles[i:], hasNumbers) {
			continue
		}
		// Labels stand before the dates in every table, or in none.
		start := i
		for first > 0 && profiles[start-1].content == texts {
			start--
		}
		if l.startsTable(profiles, first, i, start) {
			starts, previous = append(starts, start), i
		}
	}
	return starts
}

// startsWithDatesLast is blockStarts for tables that each have their values before their dates.
func startsWithDatesLast(profiles []profile, first int) []int {
	var starts []int
	start, hasValues := 0, false
	for i, p := range profiles {
		hasValues = hasValues || p.content == numbers
		if p.content != dates {
			continue
		}
		if !hasValues || p.heading != profiles[first].heading {
			return nil
		}
		starts, start, hasValues = append(starts, start), i+1, false
	}
	if hasValues {
		return nil
	}
	return starts
}

// startsTable reports whether a later column of dates is that of a table which begins at start.
func (l *layout) startsTable(profiles []profile, first, later, start int) bool {
	a, b, before := profiles[first], profiles[later], profiles[start-1]
	switch {
	case slices.Contains(vintageWords, b.heading):
		return false
	case before.content == nothing && before.heading == "", a.heading == b.heading:
		return true
	case b.headsDates:
		return l.datesDiffer(first, later)
	}
	// Each table's name stands over its dates, unless this is a field such as "Release date".
	return !a.headsDates && !strings.Contains(b.heading, "date") && l.datesDiffer(first, later)
}

// datesDiffer reports whether some row's second date is neither its first nor the period around that.
func (l *layout) datesDiffer(first, second int) bool {
	return slices.ContainsFunc(l.head, func(row table.Row) bool {
		a, okA := table.ParseDate(row.Cell(first), true)
		b, okB := table.ParseDate(row.Cell(second), true)
		if !okA || !okB {
			return okA != okB
		}
		months := max(a.Span, b.Span).Months()
		if months == 0 {
			return a != b && (a.Day != b.Day || a.Day == 0)
		}
		return a.Day.Month()/months != b.Day.Month()/months
	})
}

// splitBlocks cuts a sheet into its tables, and finds the layout of each.
func (l *layout) splitBlocks(starts []int) ([]*layout, error) {
	ends := append(slices.Clone(starts[1:]), len(l.profiles()))
	width := ends[len(ends)-1]
	parts := make([][]table.Row, len(starts))
	var failure error
	err := l.sheet.Each(func(row table.Row) bool {
		if row.Width() > width && l.sheet.Separator != 0 && table.IsNumber(row.Cell(width)) {
			failure = fmt.Errorf("row %d: %w", row.Line, errSlipped(row.Width(), width, l.sheet.Separator))
		}
		// A note or a total runs across all the tables.
		isNote := noteWord.MatchString(row.Cell(0)) || summaryWord.MatchString(row.Cell(0))
		if isNote && row.Line > l.head[0].Line {
			return failure == nil
		}
		for i, start := range starts {
			part := table.Row{Line: row.Line, Cells: make([]string, ends[i]-start)}
			copy(part.Cells, row.Cells[min(start, len(row.Cells)):])
			if part.Width() > 0 {
				parts[i] = append(parts[i], part)
			}
		}
		return failure == nil
	})
	if err := cmp.Or(err, failure); err != nil {
		return nil, err
	}
	blocks := make([]*layout, len(parts))
	for i, rows := range parts {
		blocks[i], err = findLayout(l.sheet.WithRows(rows))
		if err != nil {
			return nil, fmt.Errorf("the table from column %d: %w", starts[i]+1, err)
		}
		blocks[i].columns = filter(blocks[i].columns, func(c *column) bool { return c.numeric || len(c.titles) > 0 })
		blocks[i].entitle()
	}
	return blocks, nil
}

// scanBlocks returns the scans of the tables that name their series, or else of the one that fits.
func (r *reader) scanBlocks(blocks []*layout) ([]*scan, error) {
	var labelled, fitting []*scan
	var others []*column
	var refusal error
	for _, block := range blocks {
		s, err := r.scanTable(block)
		switch {
		case s.labelled && err != nil:
			return nil, err
		case s.labelled:
			labelled = append(labelled, s)
			continue
		case err == nil:
			fitting = append(fitting, s)
		case refusal == nil || isForeign(refusal):
			refusal = err
		}
		others = append(others, filter(block.columns, func(c *column) bool { return c.numeric })...)
	}
	switch {
	case len(labelled) > 0:
		if r.chosen == nil && r.Column == "" {
			labelled[0].unused = append(labelled[0].unused, distinctTitles(others)...)
		}
		return labelled, nil
	case len(fitting) == 1:
		return fitting, nil
	case len(fitting) > 1:
		return nil, table.Needs(table.SetColumn.To(""),
			"several tables stand side by side, with the columns %s", some(distinctTitles(others), 20))
	case r.Column != "" && isForeign(refusal) && named(others, r.Column) == nil:
		return nil, errNoSuchColumn(r.Column, others)
	}
	return nil, refusal
}
