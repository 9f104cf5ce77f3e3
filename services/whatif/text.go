package whatif

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"

	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/feed/table"
)

// format is how a figure is shown to a person.
type format struct {
	scale    float64
	decimals int
	// unit follows a level, and changeUnit a difference.
	unit, changeUnit string
}

var (
	percentage  = format{100, 2, "%", " pt"}
	ratioPoints = format{100, 2, " pt", " pt"}
	billions    = format{1, 2, " bn", " bn"}
	basisPoints = format{1, 1, " bp", " bp"}
	deviations  = format{1, 1, " sd", " sd"}
	index       = format{1, 3, "", ""}
	// asStored is for rows outside the main table, whose units the models' pages give.
	asStored = format{1, 6, "", ""}
)

func (f format) level(value *float64) string {
	if value == nil {
		return "none"
	}
	return strconv.FormatFloat(*value*f.scale, 'f', f.decimals, 64) + f.unit
}

func (f format) change(by float64) string {
	text := fmt.Sprintf("%+.*f", f.decimals, by*f.scale)
	if strings.Trim(text, "+-0.") == "" {
		text = text[1:]
	}
	return text + f.changeUnit
}

// Line is a row as a person reads it.
type Line struct {
	Scenario, Title, Before, After, Change string
	Provenance                             events.Provenance
}

// Lines formats the rows.
func (c *Comparison) Lines() []Line {
	var scenarios, banks []string
	for _, row := range c.Rows {
		if !slices.Contains(scenarios, row.Scenario) {
			scenarios = append(scenarios, row.Scenario)
		}
		if row.Model == "mfraf" && row.Metric == "cet1_low" && row.Entity != events.System {
			banks = append(banks, row.Entity)
		}
	}
	named := make(map[events.Key]figure)
	for _, f := range figures(scenarios, banks, c.Currency) {
		named[f.key] = f
	}
	lines := make([]Line, len(c.Rows))
	for i, row := range c.Rows {
		f := cmp.Or(named[row.Key], figure{title: row.Path(), format: asStored})
		lines[i] = Line{row.Scenario, f.title, f.format.level(row.Before), f.format.level(row.After), "", row.Provenance}
		if row.Before != nil && row.After != nil && row.moved() {
			lines[i].Change = f.format.change(*row.After - *row.Before)
		}
	}
	return lines
}

// Caveats returns what a reader of the bare numbers would miss.
func (h Heading) Caveats() []string { return h.Notes }

// Caveats returns the statuses and then the notes.
func (c *Comparison) Caveats() (caveats []string) {
	for _, s := range c.Statuses {
		caveats = append(caveats, fmt.Sprintf("%s (%s): %s.", strings.TrimSpace(s.Model+" "+s.Entity), s.Code, s.Message))
	}
	return append(caveats, c.Notes...)
}

// write prints the heading, then what body prints in aligned columns, then the caveats.
func (h Heading) write(out io.Writer, caveats []string, body func(io.Writer)) error {
	fmt.Fprintf(out, "%s, market day %s\n", cmp.Or(h.Run, "Not a stored run"), h.Day)
	if len(h.Changes) > 0 {
		fmt.Fprintf(out, "What if: %s\n", strings.Join(h.Changes, ", "))
	}
	fmt.Fprintln(out)
	columns := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	body(columns)
	for _, note := range caveats {
		fmt.Fprintf(columns, "\n%s\n", note)
	}
	return columns.Flush()
}

// WriteText prints the table for a person.
func (c *Comparison) WriteText(out io.Writer) error {
	return c.write(out, c.Caveats(), func(w io.Writer) {
		fmt.Fprintf(w, "scenario\tfigure\t%10s\t%10s\t%10s\tprovenance\n", "before", "after", "change")
		for _, l := range c.Lines() {
			fmt.Fprintf(w, "%s\t%s\t%10s\t%10s\t%10s\t%s\n", l.Scenario, l.Title, l.Before, l.After, l.Change, l.Provenance)
		}
	})
}

// Grid returns the rows unrounded, in the units of metrics.csv.
func (c *Comparison) Grid() table.Grid {
	grid := table.Grid{Rows: [][]table.Cell{words("model", "scenario", "entity",
		"metric", "horizon", "before", "after", "provenance")}}
	for _, row := range c.Rows {
		cells := append(words(row.Model, row.Scenario, row.Entity, row.Metric), numbers(float64(row.Horizon))...)
		grid.Rows = append(grid.Rows,
			append(cells, optional(row.Before), optional(row.After), table.Cell{Text: row.Provenance.String()}))
	}
	return grid
}

func words(texts ...string) (cells []table.Cell) {
	for _, text := range texts {
		cells = append(cells, table.Cell{Text: text})
	}
	return cells
}

func numbers(values ...float64) (cells []table.Cell) {
	for _, value := range values {
		cells = append(cells, optional(&value))
	}
	return cells
}

func optional(value *float64) table.Cell {
	if value == nil {
		return table.Cell{}
	}
	return table.Cell{Number: *value, IsNumber: true}
}
