package solve

import (
	"slices"
	"testing"

	"pgregory.net/rapid"
)

func TestRankedAgreesWithSorting(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		values := rapid.SliceOfN(rapid.Map(rapid.IntRange(0, 20), func(i int) float64 { return float64(i) }),
			1, 60).Draw(t, "values")
		rank := rapid.IntRange(0, len(values)-1).Draw(t, "rank")
		if want, got := slices.Sorted(slices.Values(values))[rank], Ranked(values, rank); got != want {
			t.Fatalf("got %g, want %g", got, want)
		}
	})
}

func TestMedianAgreesWithSorting(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		values := rapid.SliceOfN(rapid.Float64Range(-9, 9), 1, 60).Draw(t, "values")
		sorted := slices.Sorted(slices.Values(values))
		want := (sorted[(len(sorted)-1)/2] + sorted[len(sorted)/2]) / 2
		if got := Median(values); got != want {
			t.Fatalf("the median of %v is %g, want %g", sorted, got, want)
		}
	})
}
