package chart

import (
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/riskmon/riskmon/dashboards"
	"github.com/riskmon/riskmon/events"
)

var plain = dashboards.Unit{Scale: 1, Decimals: 2}

func drawn(style dashboards.Style, points []dashboards.Point) *Chart {
	pick := dashboards.Selection{From: points[0].Day, To: points[len(points)-1].Day}
	lines := []dashboards.Line{{Series: &dashboards.Series{Style: style}, Points: points}}
	return Lines(&dashboards.Panel{Kind: dashboards.History, Unit: plain}, lines, pick, (*dashboards.Line).Label)
}

func TestMarksSitOnTheirTicks(t *testing.T) {
	c := drawn(dashboards.Solid, []dashboards.Point{{Day: 10, Value: 0}, {Day: 11, Value: 10}})
	if want := `d="M500,2000 1500,0"`; !strings.Contains(string(c.Marks), want) {
		t.Errorf("no %s in %s", want, c.Marks)
	}
	if c.Y[0] != (Tick{100, "0"}) || c.Y[len(c.Y)-1] != (Tick{0, "10"}) ||
		!slices.Equal(c.Hover.At, []float64{25, 75}) || c.X[0] != (Tick{25, "11 Jan"}) {
		t.Errorf("ticks are %v and %v, and places %v", c.X, c.Y, c.Hover.At)
	}
}

func TestMissingWeeksBreakTheLine(t *testing.T) {
	c := drawn(dashboards.Solid, []dashboards.Point{{Day: 1}, {Day: 2}, {Day: 5}, {Day: 6}, {Day: 40}, {Day: 41}})
	if got := strings.Count(string(c.Marks), `stroke-width="1.7"`); got != 2 {
		t.Errorf("the line has %d parts, want 2: a weekend is no gap and a month is", got)
	}
}

func TestThinningKeepsAOneDaySpike(t *testing.T) {
	points := make([]dashboards.Point, 5200)
	for i := range points {
		points[i] = dashboards.Point{Day: events.Date(i), Value: float64(i % 5)}
	}
	points[3001].Value = 77
	hover := drawn(dashboards.Solid, points).Hover
	at := slices.Index(hover.Lines[0].Values, "77.00")
	if len(hover.At) > mostDays+2 || at < 0 || hover.Titles[at] != events.Date(3001).String() {
		t.Errorf("%d days are kept, and the spike is at %d", len(hover.At), at)
	}
}

func TestAnyValuesFitTheFrame(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var points []dashboards.Point
		day := events.Date(rapid.IntRange(-5000, 20000).Draw(t, "first"))
		for _, value := range rapid.SliceOfN(rapid.Float64Range(-1e15, 1e15), 1, 6).Draw(t, "values") {
			day += events.Date(rapid.IntRange(1, 4000).Draw(t, "step"))
			points = append(points, dashboards.Point{Day: day, Value: value})
		}
		styles := []dashboards.Style{dashboards.Solid, dashboards.Stacked, dashboards.Shaded, dashboards.Upper}
		c := drawn(rapid.SampledFrom(styles).Draw(t, "style"), points)
		if _, paths, _ := strings.Cut(string(c.Marks), ` d="`); strings.Contains(paths, ",-") ||
			strings.Contains(paths, "M-") {
			t.Fatalf("a mark lies outside: %s", paths)
		}
		if len(c.Y) < 2 || len(c.Y) > mostTicks+2 || len(c.X) < 1 || len(c.X) > mostTicks {
			t.Fatalf("ticks are %v and %v", c.X, c.Y)
		}
		for _, tick := range slices.Concat(c.X, c.Y) {
			if !(tick.At >= 0 && tick.At <= 100) {
				t.Fatalf("%v lies outside", tick)
			}
		}
	})
}
