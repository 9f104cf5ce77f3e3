package chart

import (
	"math"
	"slices"

	"github.com/riskmon/riskmon/dashboards"
)

// mostDays bounds the days drawn. Three years fit whole.
const mostDays = 800

// frame is a panel's lines on one shared axis of days or months ahead.
type frame struct {
	xs []int
	// points[line][i] is at xs[i], or nil.
	points [][]*dashboards.Point
}

func align(lines []dashboards.Line, kind dashboards.Kind) frame {
	x := func(p *dashboards.Point) int {
		if kind == dashboards.Outlook {
			return p.Horizon
		}
		return int(p.Day)
	}
	var f frame
	for _, line := range lines {
		for i := range line.Points {
			f.xs = append(f.xs, x(&line.Points[i]))
		}
	}
	slices.Sort(f.xs)
	f.xs = slices.Compact(f.xs)
	for _, line := range lines {
		aligned, at := make([]*dashboards.Point, len(f.xs)), 0
		for i := range line.Points {
			for f.xs[at] != x(&line.Points[i]) {
				at++
			}
			aligned[at] = &line.Points[i]
		}
		f.points = append(f.points, aligned)
	}
	return f
}

// thinned keeps the ends and, of each stretch of days, the two on which the lines' sum is lowest and highest,
// so that peaks survive and every value shown is a real one.
func (f frame) thinned() frame {
	n := len(f.xs)
	if n <= mostDays {
		return f
	}
	keep := []int{0, n - 1}
	for stretch, stretches := 0, mostDays/2; stretch < stretches; stretch++ {
		lowAt, highAt, low, high := 0, 0, math.Inf(1), math.Inf(-1)
		for i := stretch * n / stretches; i < (stretch+1)*n/stretches; i++ {
			sum := 0.0
			for _, line := range f.points {
				sum += valueOrZero(line[i])
			}
			if sum < low {
				low, lowAt = sum, i
			}
			if sum > high {
				high, highAt = sum, i
			}
		}
		keep = append(keep, lowAt, highAt)
	}
	slices.Sort(keep)
	thin := frame{points: make([][]*dashboards.Point, len(f.points))}
	for _, i := range slices.Compact(keep) {
		thin.xs = append(thin.xs, f.xs[i])
		for line := range f.points {
			thin.points[line] = append(thin.points[line], f.points[line][i])
		}
	}
	return thin
}

func valueOrZero(p *dashboards.Point) float64 {
	if p == nil {
		return 0
	}
	return p.Value
}

// longestStep is the widest gap that a line is drawn across: anything wider is missing data.
func (f frame) longestStep() int {
	steps := make([]int, len(f.xs))
	for i := 1; i < len(f.xs); i++ {
		steps[i] = f.xs[i] - f.xs[i-1]
	}
	slices.Sort(steps)
	return max(5, 4*steps[len(steps)/2])
}

// stretches returns the ranges [start, end) of indices that are kept and no further apart than step.
func (f frame) stretches(step int, kept func(i int) bool) [][2]int {
	var all [][2]int
	for i := range f.xs {
		switch n := len(all); {
		case !kept(i):
		case n > 0 && all[n-1][1] == i && f.xs[i]-f.xs[i-1] <= step:
			all[n-1][1]++
		default:
			all = append(all, [2]int{i, i + 1})
		}
	}
	return all
}
