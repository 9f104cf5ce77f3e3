package solve

import (
	"math/rand/v2"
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

func TestRankedSplitsLongSamplesAtTheRank(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		values, levels := make([]float64, 1+random.IntN(3000)), 1<<random.IntN(14)
		for i := range values {
			values[i] = float64(random.IntN(levels))
		}
		sorted, rank := slices.Sorted(slices.Values(values)), random.IntN(len(values))
		got := Ranked(values, rank)
		if got != sorted[rank] || slices.Max(values[:rank+1]) != got || slices.Min(values[rank:]) != got {
			t.Fatalf("got %g at rank %d of %v, want %g", got, rank, values, sorted[rank])
		}
		if slices.Sort(values); !slices.Equal(values, sorted) {
			t.Fatal("values were lost")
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
