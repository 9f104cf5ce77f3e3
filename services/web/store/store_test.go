package store

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/riskmon/riskmon/dashboards"
	"github.com/riskmon/riskmon/events"
)

func TestNewestRunWinsInAnyOrder(t *testing.T) {
	keys := []events.Key{{Model: "m", Metric: "a"}, {Model: "m", Metric: "b"}}
	rapid.Check(t, func(t *rapid.T) {
		var results []events.Result
		want, day := make(map[events.Key][]dashboards.Point), events.Date(-3)
		for seq := range rapid.Int64Range(1, 12).Draw(t, "runs") {
			day += events.Date(rapid.IntRange(0, 1).Draw(t, "step"))
			result := events.Result{
				Run:      events.RunRef{Seq: seq + 1, Day: day},
				Lane:     events.ModelsLane,
				Statuses: []events.Status{{Message: string(rune('a' + seq))}},
			}
			for _, key := range keys {
				want[key] = slices.DeleteFunc(want[key], func(p dashboards.Point) bool { return p.Day == day })
			}
			for _, key := range keys[:rapid.IntRange(0, 2).Draw(t, "rows")] {
				row := events.Row{Key: key, Value: float64(seq), Provenance: events.Provenance(seq % 3)}
				result.Rows = append(result.Rows, row)
				want[key] = append(want[key], dashboards.Point{Day: day, Value: row.Value, Provenance: row.Provenance})
			}
			results = append(results, result)
		}
		var s Store
		for _, result := range rapid.Permutation(slices.Concat(results, results)).Draw(t, "arrival") {
			s.AddResult(&result)
		}
		s.Read(func(c *Contents) {
			for _, key := range keys {
				if got := c.Points(key, -9, 99); !slices.Equal(got, want[key]) {
					t.Fatalf("%v is %v, want %v", key, got, want[key])
				}
			}
			if got := c.Statuses(-9, 99); !slices.Equal(got, results[len(results)-1].Statuses) {
				t.Fatalf("the statuses are %v, not the last run's", got)
			}
			for _, result := range results {
				if got, ok := c.DayOf(result.Run.Seq); !ok || got != result.Run.Day {
					t.Fatalf("run %d is placed on %s, not %s", result.Run.Seq, got, result.Run.Day)
				}
			}
		})
	})
}

func TestFiringFollowsRunsNotArrival(t *testing.T) {
	var s Store
	for _, seq := range []int64{3, 1, 2, 1} {
		state := map[bool]events.AlertState{true: events.Resolved, false: events.Firing}[seq == 2]
		s.AddAlert(&events.Alert{Run: events.RunRef{Seq: seq, Day: events.Date(seq)}, Rule: "r", State: state})
	}
	s.Read(func(c *Contents) {
		for day, want := range []int{0, 1, 0, 1} {
			if got := len(c.Firing(events.Date(day))); got != want {
				t.Errorf("%d alerts are firing on day %d, want %d", got, day, want)
			}
		}
		if got := len(c.Alerts(0, 9)); got != 3 {
			t.Errorf("%d alerts are held, want 3", got)
		}
	})
}
