package rng

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/stat"
)

func TestStreamsDependOnSeedStageAndDrawAlone(t *testing.T) {
	want := New(1, "a").Draw(7).Uint64()
	if got := New(1, "a").Draw(7).Uint64(); got != want {
		t.Errorf("the same stream began with %d and %d", want, got)
	}
	for _, other := range []uint64{
		New(2, "a").Draw(7).Uint64(),
		New(1, "b").Draw(7).Uint64(),
		New(1, "a").Draw(8).Uint64(),
	} {
		if other == want {
			t.Error("two different streams began alike")
		}
	}
}

func TestNeighbouringStreamsAreUncorrelated(t *testing.T) {
	const n = 20000
	first := make([]float64, n+1)
	for i := range first {
		first[i] = New(1, "a").Draw(i).NormFloat64()
	}
	if r := stat.Correlation(first[:n], first[1:], nil); math.Abs(r) > 4/math.Sqrt(n) {
		t.Errorf("correlation %g is more than four standard errors from zero", r)
	}
}

func TestBlocksCoversEveryDrawOnce(t *testing.T) {
	visits := make([]int, 1003)
	Blocks(len(visits), 64, func(from, to int) {
		for i := from; i < to; i++ {
			visits[i]++
		}
	})
	for i, n := range visits {
		if n != 1 {
			t.Fatalf("draw %d was visited %d times", i, n)
		}
	}
}

func TestBlocksRaisesPanicsInTheCaller(t *testing.T) {
	defer func() {
		if cause := recover(); fmt.Sprint(cause) != "boom" {
			t.Errorf("recovered %v", cause)
		}
	}()
	Blocks(10, 2, func(int, int) { panic("boom") })
}
