package chart

import (
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/riskmon/riskmon/dashboards"
)

// marks collects a chart's areas and lines, and the range of values that they cover.
type marks struct {
	frame
	outlook        bool
	step           int
	areas, lines   []plot.Plotter
	low, high      float64
	above, beneath []float64
}

func newMarks(f frame, kind dashboards.Kind) *marks {
	m := &marks{frame: f, outlook: kind == dashboards.Outlook, step: f.longestStep(), low: math.Inf(1), high: math.Inf(-1)}
	m.above, m.beneath = make([]float64, len(f.xs)), make([]float64, len(f.xs))
	return m
}

func (m *marks) xy(i int, value float64) plotter.XY {
	m.low, m.high = min(m.low, value), max(m.high, value)
	return plotter.XY{X: float64(m.xs[i]), Y: value}
}

// paths returns a line's unbroken parts. Series of an outlook may have different horizons, which is no break.
func (m *marks) paths(points []*dashboards.Point) []plotter.XYs {
	var paths []plotter.XYs
	for _, stretch := range m.stretches(m.step, func(i int) bool { return points[i] != nil }) {
		var path plotter.XYs
		for i := stretch[0]; i < stretch[1]; i++ {
			path = append(path, m.xy(i, points[i].Value))
		}
		paths = append(paths, path)
	}
	if m.outlook {
		return []plotter.XYs{slices.Concat(paths...)}
	}
	return paths
}

func (m *marks) line(points []*dashboards.Point, colour string, style dashboards.Style) {
	for _, path := range m.paths(points) {
		stroke := draw.LineStyle{Color: tint(colour, 1), Width: 1.7}
		switch {
		case len(path) == 1:
			// With round caps, a line of no length is a dot.
			path, stroke.Width = append(path, path[0]), 7
		case style != dashboards.Solid:
			stroke.Width, stroke.Dashes = 1.3, []vg.Length{5, 4}
		}
		m.lines = append(m.lines, &plotter.Line{XYs: path, LineStyle: stroke})
	}
}

func (m *marks) band(lower, upper []*dashboards.Point, colour string) {
	tops := m.paths(upper)
	for i, bottom := range m.paths(lower) {
		if i < len(tops) {
			m.between(bottom, tops[i], colour, 0.16)
		}
	}
}

func (m *marks) stack(points []*dashboards.Point, colour string) {
	for side, level := range [][]float64{m.above, m.beneath} {
		for _, stretch := range m.stretches(m.step, func(int) bool { return true }) {
			var from, to plotter.XYs
			for i := stretch[0]; i < stretch[1]; i++ {
				from = append(from, m.xy(i, level[i]))
				if value := valueOrZero(points[i]); (value < 0) == (side == 1) {
					level[i] += value
				}
				to = append(to, m.xy(i, level[i]))
			}
			if !slices.Equal(from, to) {
				m.between(from, to, colour, 0.9)
			}
		}
	}
}

func (m *marks) between(from, to plotter.XYs, colour string, opacity float64) {
	if len(from) == 1 {
		m.areas = append(m.areas, box(from[0].X-0.4, from[0].X+0.4, from[0].Y, to[0].Y, colour, opacity))
		return
	}
	slices.Reverse(to)
	m.areas = append(m.areas, &plotter.Polygon{XYs: []plotter.XYs{append(from, to...)}, Color: tint(colour, opacity)})
}

// shades covers the days on which a flag is set, from the bottom of the chart to its top.
func shades(f frame, flags []*dashboards.Point, y *plot.Axis, colour string) (boxes []plot.Plotter) {
	for _, stretch := range f.stretches(f.longestStep(), func(i int) bool { return valueOrZero(flags[i]) > 0 }) {
		boxes = append(boxes, box(float64(f.xs[stretch[0]])-0.5, float64(f.xs[stretch[1]-1])+0.5, y.Min, y.Max, colour, 0.11))
	}
	return boxes
}

func box(left, right, bottom, top float64, colour string, opacity float64) plot.Plotter {
	corners := plotter.XYs{{X: left, Y: bottom}, {X: right, Y: bottom}, {X: right, Y: top}, {X: left, Y: top}}
	return &plotter.Polygon{XYs: []plotter.XYs{corners}, Color: tint(colour, opacity)}
}

func rule(from, to plotter.XY) plot.Plotter {
	return &plotter.Line{XYs: plotter.XYs{from, to}, LineStyle: draw.LineStyle{Color: tint("#98a2b3", 1), Width: 1}}
}
