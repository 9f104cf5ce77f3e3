package chart

import (
	"slices"

	"gonum.org/v1/plot"

	"github.com/riskmon/riskmon/dashboards"
)

const afterwardsColour = "#566175"

func (f frame) afterwards(i int) bool {
	return slices.ContainsFunc(f.points, func(line []*dashboards.Point) bool {
		return line[i] != nil && line[i].Afterwards
	})
}

// afterwardsMarks greys the days that were computed afterwards.
func afterwardsMarks(f frame, y *plot.Axis) (boxes []plot.Plotter) {
	for _, stretch := range f.stretches(f.longestStep(), f.afterwards) {
		left, right := float64(f.xs[stretch[0]])-0.5, float64(f.xs[stretch[1]-1])+0.5
		boxes = append(boxes, box(left, right, y.Min, y.Max, afterwardsColour, 0.08))
	}
	return boxes
}

func (f frame) afterwardsDigits() string {
	digits := slices.Repeat([]byte{'0'}, len(f.xs))
	for i := range digits {
		if f.afterwards(i) {
			digits[i] = '1'
		}
	}
	return string(digits)
}
