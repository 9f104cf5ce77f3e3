// Package chart draws panels with gonum/plot. A drawing holds only marks and stretches to any size;
// its labels are returned as text, so that they keep their size on a phone and the page escapes them.
package chart

import (
	"html/template"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg/draw"

	"github.com/riskmon/riskmon/dashboards"
	"github.com/riskmon/riskmon/events"
)

// Chart is a History or Outlook panel, drawn.
type Chart struct {
	Marks  template.HTML
	X, Y   []Tick
	Legend []Entry
	Hover  Hover
}

// Entry is one item of a legend.
type Entry struct {
	Label, Colour string
	Style         dashboards.Style
}

// Hover holds the text to show at each place along the chart.
type Hover struct {
	// At is in per cent from the left.
	At     []float64   `json:"at"`
	Titles []string    `json:"titles"`
	Lines  []HoverLine `json:"lines"`
	// Provenance has a digit for each place: the weakest events.Provenance there.
	Provenance string `json:"provenance"`
	// Afterwards has a 1 for each place that was computed afterwards. It is empty if none was.
	Afterwards string `json:"afterwards,omitempty"`
}

// HoverLine holds a line's value at each place, or an empty text.
type HoverLine struct {
	Label  string   `json:"label"`
	Colour string   `json:"colour"`
	Values []string `json:"values"`
}

// Lines draws the lines, of which there must be one at least, that a panel evaluated to.
// A History spans pick's days. label names a line.
func Lines(
	panel *dashboards.Panel, lines []dashboards.Line, pick dashboards.Selection, label func(*dashboards.Line) string,
) *Chart {
	whole := align(lines, panel.Kind)
	m := newMarks(whole.thinned(), panel.Kind)
	styles := make([]dashboards.Style, len(lines))
	for i, line := range lines {
		styles[i] = line.Series.Style
	}
	colours := dashboards.Colours(styles)
	for i, style := range styles {
		switch style {
		case dashboards.Stacked:
			m.stack(m.points[i], colours[i])
		case dashboards.Upper:
			m.band(m.points[max(i-1, 0)], m.points[i], colours[i])
		case dashboards.Solid, dashboards.Dashed, dashboards.Limit:
			m.line(m.points[i], colours[i], style)
		}
	}

	p := m.axes(panel.Unit, pick)
	plotters := []plot.Plotter{&plotter.Grid{Horizontal: draw.LineStyle{Color: tint("#e7eaef", 1), Width: 1}}}
	c := new(Chart)
	for i, style := range styles {
		if style == dashboards.Shaded {
			plotters = append(plotters, shades(whole, whole.points[i], &p.Y, colours[i])...)
		}
		if style == dashboards.Upper {
			c.Legend = append(c.Legend, Entry{"90% band", colours[i], style})
		} else if style != dashboards.Lower {
			c.Legend = append(c.Legend, Entry{label(&lines[i]), colours[i], style})
		}
		c.Hover.Lines = append(c.Hover.Lines, HoverLine{
			label(&lines[i]),
			colours[i],
			formatted(m.points[i], panel.UnitOf(lines[i].Series)),
		})
	}
	if marks := afterwardsMarks(whole, &p.Y); len(marks) > 0 && !m.outlook {
		plotters = append(plotters, marks...)
		c.Legend = append(c.Legend, Entry{"Computed afterwards", afterwardsColour, dashboards.Shaded})
		c.Hover.Afterwards = m.afterwardsDigits()
	}
	plotters = append(append(plotters, m.areas...), rule(plotter.XY{X: p.X.Min}, plotter.XY{X: p.X.Max}))
	c.Marks = render(p, append(plotters, m.lines...))
	c.place(p, m)
	return c
}

func (m *marks) axes(unit dashboards.Unit, pick dashboards.Selection) *plot.Plot {
	p := plot.New()
	p.X.Min = float64(pick.From) - 0.5
	p.X.Max = float64(pick.To) + 0.5
	p.X.Tick.Marker = plot.ConstantTicks(dayTicks(pick.From, pick.To))
	if m.outlook {
		last := max(m.xs[len(m.xs)-1], 1)
		p.X.Min, p.X.Max, p.X.Tick.Marker = 0, float64(last), plot.ConstantTicks(monthTicks(last))
	}
	if m.low > m.high {
		m.low, m.high = 0, 1
	}
	// Zero is shown unless the values keep well away from it.
	if m.low > 0 && (m.low < m.high/2 || m.low == m.high) {
		m.low = 0
	}
	ticks := valueTicks(m.low, m.high, unit)
	p.Y.Min, p.Y.Max, p.Y.Tick.Marker = ticks[0].Value, ticks[len(ticks)-1].Value, plot.ConstantTicks(ticks)
	// A slight dip below a tick does not earn a whole step of empty space.
	if step := ticks[1].Value - ticks[0].Value; len(ticks) > 2 && m.low > ticks[1].Value-step/4 {
		p.Y.Min, p.Y.Tick.Marker = min(m.low, ticks[1].Value), plot.ConstantTicks(ticks[1:])
	}
	return p
}

// place positions the ticks and the places to hover over.
func (c *Chart) place(p *plot.Plot, m *marks) {
	for _, tick := range p.X.Tick.Marker.Ticks(p.X.Min, p.X.Max) {
		c.X = append(c.X, Tick{percentAlong(&p.X, tick.Value), tick.Label})
	}
	for _, tick := range p.Y.Tick.Marker.Ticks(p.Y.Min, p.Y.Max) {
		c.Y = append(c.Y, Tick{percentAlong(&p.Y, p.Y.Min+p.Y.Max-tick.Value), tick.Label})
	}
	digits := make([]byte, len(m.xs))
	for i, x := range m.xs {
		title := events.Date(x).String()
		if m.outlook {
			title = "Month " + strconv.Itoa(x)
		}
		c.Hover.At, c.Hover.Titles = append(c.Hover.At, percentAlong(&p.X, float64(x))), append(c.Hover.Titles, title)
		for _, line := range m.points {
			if line[i] != nil {
				digits[i] = max(digits[i], '0'+byte(line[i].Provenance))
			}
		}
	}
	c.Hover.Provenance = string(digits)
}

func formatted(points []*dashboards.Point, unit dashboards.Unit) []string {
	texts := make([]string, len(points))
	for i, point := range points {
		if point != nil {
			texts[i] = unit.Format(point.Value)
		}
	}
	return texts
}

// Span is one horizontal bar.
type Span struct {
	From, To float64
	Colour   string
}

// Bars draws each span on its own, all on one scale that includes zero.
func Bars(spans []Span) []template.HTML {
	p := plot.New()
	p.X.Min, p.X.Max, p.Y.Min, p.Y.Max = 0, 0, 0, 1
	for _, span := range spans {
		p.X.Min, p.X.Max = min(p.X.Min, span.From, span.To), max(p.X.Max, span.From, span.To)
	}
	if p.X.Min == p.X.Max {
		p.X.Max = 1
	}
	drawn := make([]template.HTML, len(spans))
	for i, span := range spans {
		drawn[i] = render(p, []plot.Plotter{
			box(span.From, span.To, 0.18, 0.82, span.Colour, 1),
			rule(plotter.XY{}, plotter.XY{Y: 1}),
		})
	}
	return drawn
}
