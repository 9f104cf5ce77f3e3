package web

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/riskmon/riskmon/dashboards"
	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/internal/words"
)

const (
	// dwarfing is how many times larger than another line's peak one must be to flatten it on a shared axis.
	dwarfing = 8
	// mostCharts bounds the charts that one panel is split into.
	mostCharts = 3
	// flatShare is the share of the axis within which a line looks flat.
	flatShare   = 0.01
	remarkNames = 4
)

func extent(points []dashboards.Point) (low, high float64) {
	low, high = math.Inf(1), math.Inf(-1)
	for _, point := range points {
		low, high = min(low, point.Value), max(high, point.Value)
	}
	return low, high
}

func peak(line dashboards.Line) float64 {
	low, high := extent(line.Points)
	return max(-low, high)
}

// byScale splits lines into charts, largest first, so that none flattens the rest. Bands, limits
// and stacks belong together. A line too small to show in its unit stays with the last chart.
func byScale(p *dashboards.Panel, lines []dashboards.Line) (charts [][]dashboards.Line) {
	if slices.ContainsFunc(lines, func(l dashboards.Line) bool { return l.Series.Style != dashboards.Solid }) {
		return [][]dashboards.Line{lines}
	}
	for len(charts) < mostCharts-1 {
		top := 0.0
		for _, line := range lines {
			top = max(top, peak(line))
		}
		var large, small []dashboards.Line
		worthAChart := false
		for _, line := range lines {
			if dwarfing*peak(line) >= top {
				large = append(large, line)
				continue
			}
			small = append(small, line)
			unit := p.UnitOf(line.Series)
			worthAChart = worthAChart || peak(line)*unit.Scale >= 5*math.Pow10(-unit.Decimals)
		}
		if !worthAChart {
			break
		}
		charts, lines = append(charts, large), small
	}
	return append(charts, lines)
}

// flatRemark names the lines of one chart that do not visibly move, or returns nothing.
func flatRemark(p *dashboards.Panel, lines []dashboards.Line) string {
	bottom, top := math.Inf(1), math.Inf(-1)
	for _, line := range lines {
		if line.Series.Style != dashboards.Shaded {
			low, high := extent(line.Points)
			bottom, top = min(bottom, low), max(top, high)
		}
	}
	var levels []string
	names := make(map[string][]string)
	for _, line := range lines {
		style, unit := line.Series.Style, p.UnitOf(line.Series)
		if len(line.Points) < 2 || style != dashboards.Solid && style != dashboards.Dashed && style != dashboards.Stacked {
			continue
		}
		low, high := extent(line.Points)
		level := "at " + unit.Format(high)
		if unit.Format(low) != unit.Format(high) {
			if high-low > flatShare*(top-bottom) {
				continue
			}
			level = "between " + unit.Format(low) + " and " + unit.Format(high)
		}
		if names[level] == nil {
			levels = append(levels, level)
		}
		names[level] = append(names[level], lineLabel(&line))
	}
	if len(levels) == 0 {
		return ""
	}
	var parts []string
	for _, level := range levels[:min(len(levels), remarkNames)] {
		parts = append(parts, words.List(names[level], remarkNames)+" "+level)
	}
	return "Flat throughout: " + strings.Join(parts, "; ") + "."
}

// hiddenRemark names the first line that moves and yet lies wholly under a later one, or returns nothing.
func hiddenRemark(lines []dashboards.Line) string {
	for i, line := range lines {
		low, high := extent(line.Points)
		if line.Series.Style != dashboards.Solid || low == high {
			continue
		}
		near := func(a, b dashboards.Point) bool { return math.Abs(a.Value-b.Value) <= flatShare*(high-low) }
		for _, over := range lines[i+1:] {
			if over.Series.Style == dashboards.Solid && slices.EqualFunc(line.Points, over.Points, near) {
				return lineLabel(&line) + " is hidden under " + lineLabel(&over) + ": in these dates they agree."
			}
		}
	}
	return ""
}

func whyFlat(p *dashboards.Panel) string {
	return cmp.Or(p.Flat, "Nothing in these dates and this scenario moves it enough to show.")
}

// emptyColumns returns which columns have no value in any row, and whether the others lack any.
func emptyColumns(rows []dashboards.TableRow, columns int) (empty []bool, gaps bool) {
	empty = make([]bool, columns)
	for i := range empty {
		missing := 0
		for _, row := range rows {
			if row.Cells[i] == nil {
				missing++
			}
		}
		empty[i] = missing == len(rows)
		gaps = gaps || missing > 0 && !empty[i]
	}
	return empty, gaps
}

// missingRemark says which columns are left out and what a dash means, and why.
func missingRemark(p *dashboards.Panel, leftOut []string, gaps bool, statuses []events.Status) string {
	var sentences []string
	if len(leftOut) > 0 {
		sentences = append(sentences, "No value on this day, so not shown: "+words.List(leftOut, len(leftOut))+".")
	}
	if gaps {
		sentences = append(sentences, "A dash is a figure that has no value on this day.")
	}
	if len(sentences) == 0 {
		return ""
	}
	why := cmp.Or(p.Missing, firstCaveat(p, statuses), "The model gives it only where it applies.")
	return strings.Join(append(sentences, why), " ")
}

// firstCaveat returns the first thing that a panel's models said of their run, or nothing.
func firstCaveat(p *dashboards.Panel, statuses []events.Status) string {
	for _, status := range statuses {
		if slices.ContainsFunc(p.Series, func(s dashboards.Series) bool { return s.Key.Model == status.Model }) {
			return fmt.Sprintf("The model reports: %s.", status.Message)
		}
	}
	return ""
}
