package history

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/feed/table"
)

// column is what a header, of one row or several, says about a column.
type column struct {
	index int
	// titles holds the header's cells, the main row's first.
	titles []string
	// names holds the titles and their parts, folded.
	names []string
	// field is the column's role in a price table, such as "close"; it is empty for other columns.
	field string
	// vintage is set for ALFRED's columns, such as INDPRO_20080915.
	vintage events.Date
	// numeric is set when one of the first rows has a number here.
	numeric bool
}

var (
	bracketed     = regexp.MustCompile(`^(.*?)\s*[(\[]([^()\[\]]+)[)\]]$`)
	vintageSuffix = regexp.MustCompile(`^(.+)_(\d{8})$`)
	footnoteMarks = regexp.MustCompile(`( \d{1,2})+$`)
)

func newColumn(index int, header []table.Row) *column {
	c := &column{index: index}
	for _, row := range header {
		if title := row.Cell(index); title != "" {
			c.addTitle(title)
		}
	}
	return c
}

func (c *column) addTitle(title string) {
	c.titles = append(c.titles, title)
	if id, ok := fromVendor(title); ok {
		c.names = append(c.names, table.Fold(title), table.Fold(id))
		return
	}
	c.addName(withoutCurrency(title))
}

// addName takes apart titles such as "Close (USD)", "Rate (EXR.D.USD)", "HYG.Close" and "Close_HYG".
func (c *column) addName(title string) {
	name := table.Fold(title)
	c.names = append(c.names, name)
	if slices.Contains(fieldWords, name) {
		c.setField(name)
		return
	}
	if m := vintageSuffix.FindStringSubmatch(title); m != nil {
		if date, ok := table.ParseDate(m[2], true); ok {
			c.vintage, c.names = date.Day, append(c.names, table.Fold(m[1]))
			return
		}
	}
	if m := bracketed.FindStringSubmatch(title); m != nil && m[1] != "" {
		outer := table.Fold(m[1])
		c.names = append(c.names, outer, table.Fold(m[2]))
		if slices.Contains(fieldWords, outer) {
			c.setField(outer)
		}
		return
	}
	for _, field := range [...]string{"adj close", "adjusted", "close", "open", "high", "low", "volume"} {
		rest, ok := strings.CutSuffix(name, " "+field)
		// "High yield" is a name, not the high of "yield".
		mayLead := !strings.Contains(title, " ") || title[0] == '(' || strings.HasSuffix(field, "close")
		if !ok && mayLead {
			rest, ok = strings.CutPrefix(name, field+" ")
		}
		if ok {
			c.names = append(c.names, rest, field)
			c.setField(field)
			return
		}
	}
}

func (c *column) setField(field string) {
	if c.field == "" {
		c.field = field
	}
}

func (c *column) title() string {
	if len(c.titles) == 0 {
		return fmt.Sprintf("column %d", c.index+1)
	}
	if c.field != "" && len(c.titles) == 2 {
		return strings.Join(c.titles, " ")
	}
	return c.titles[0]
}

// named returns the columns that go by a name, or else by it and footnote marks, as in "All-items 8".
func named(columns []*column, name string) []*column {
	name = table.Fold(name)
	if name == "" {
		return nil
	}
	for _, matches := range []func(*column) bool{
		func(c *column) bool { return table.Fold(c.title()) == name },
		func(c *column) bool { return slices.Contains(c.names, name) },
		func(c *column) bool {
			return slices.ContainsFunc(c.names, func(own string) bool {
				return footnoteMarks.ReplaceAllString(own, "") == name
			})
		},
	} {
		if found := filter(columns, matches); len(found) > 0 {
			return found
		}
	}
	return nil
}

// firstNamed returns the column with the most preferred of the words, or nil.
func firstNamed(columns []*column, words []string) *column {
	for _, word := range words {
		isNamed := func(c *column) bool { return len(c.names) > 0 && c.names[0] == word }
		if i := slices.IndexFunc(columns, isNamed); i >= 0 {
			return columns[i]
		}
	}
	return nil
}

// withField returns the columns with the most preferred of the fields.
func withField(columns []*column, fields []string) []*column {
	for _, field := range fields {
		if found := filter(columns, func(c *column) bool { return c.field == field }); len(found) > 0 {
			return found
		}
	}
	return nil
}

func filter[T any](items []T, keep func(T) bool) []T {
	var kept []T
	for _, item := range items {
		if keep(item) {
			kept = append(kept, item)
		}
	}
	return kept
}

// distinctTitles gives every row of the header where the main one does not tell the columns apart.
func distinctTitles(columns []*column) []string {
	names := titles(columns)
	if len(slices.Compact(slices.Sorted(slices.Values(names)))) < len(names) {
		for i, c := range columns {
			names[i] = cmp.Or(strings.Join(c.titles, "; "), names[i])
		}
	}
	return names
}

func titles(columns []*column) []string {
	names := make([]string, len(columns))
	for i, c := range columns {
		names[i] = c.title()
	}
	return names
}
