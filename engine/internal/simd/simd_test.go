package simd

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"
)

func seeded(t *rapid.T) *rand.Rand { return rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0)) }

func normalVectors(random *rand.Rand, n int) []Vector {
	vectors := make([]Vector, n)
	for i := range vectors {
		for path := range Width {
			vectors[i][path] = float32(random.NormFloat64())
		}
	}
	return vectors
}

func normalMatrix(random *rand.Rand, rows, columns int) *mat.Dense {
	m := mat.NewDense(rows, columns, nil)
	m.Apply(func(int, int, float64) float64 { return random.NormFloat64() }, m)
	return m
}

func TestEachPathIsMultipliedByItsOwnMatrix(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		random := seeded(t)
		rows, columns := 1+random.IntN(12), 1+random.IntN(60)
		m := NewMatrices(rows, columns)
		var dense [Alternatives]*mat.Dense
		for a := range dense {
			dense[a] = normalMatrix(random, rows, columns)
			for i := range rows {
				m.SetRow(a, i, 0, dense[a].RawRowView(i))
			}
		}
		// A kernel may have a shorter way for paths that all choose alike.
		choice, later := FirstChoice(), rapid.SampledFrom([]float64{0, 0.05, 0.5, 0.95, 1}).Draw(t, "later")
		for path := range choice {
			if random.Float64() < later {
				choice[path] += Places
			}
		}
		// The extra row would show a write past the end.
		x, got := normalVectors(random, columns), make([]Vector, rows+1)
		m.MulTo(got, x, &choice)
		for form, k := range available {
			other := make([]Vector, rows+1)
			k.multiply(other[:rows], m.cells, x, &choice)
			if !slices.Equal(got, other) {
				t.Fatalf("got %v, but form %d gives %v", got, form, other)
			}
		}
		for path, chosen := range choice {
			column := mat.NewVecDense(columns, nil)
			for j := range columns {
				column.SetVec(j, float64(x[j][path]))
			}
			for i := range rows {
				if want := mat.Dot(dense[chosen].RowView(i), column); math.Abs(float64(got[i][path])-want) > 1e-4 {
					t.Fatalf("row %d of path %d is %g, want %g", i, path, got[i][path], want)
				}
			}
		}
	})
}

func TestCountAgreesWithSortingInEveryForm(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		random := seeded(t)
		var chunk Chunk
		for i := range chunk {
			chunk[i] = float64(random.IntN(20))
		}
		x, sorted := float64(random.IntN(22)-1), slices.Sorted(slices.Values(chunk[:]))
		wantBelow, _ := slices.BinarySearch(sorted, x)
		wantNotAbove, _ := slices.BinarySearch(sorted, x+0.5)
		for form, k := range available {
			if below, notAbove := k.count(&chunk, x); below != wantBelow || notAbove != wantNotAbove {
				t.Fatalf("form %d counts %d and %d for %g in %v", form, below, notAbove, x, sorted)
			}
		}
	})
}

func TestCombineMatchesGonumInEveryForm(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		random := seeded(t)
		rows, stride := 1+random.IntN(20), 1+random.IntN(60)
		columns := random.IntN(stride + 1)
		m, weights := normalMatrix(random, rows, stride), normalMatrix(random, 1, rows)
		var want mat.Dense
		want.Mul(weights, m)
		got := make([]float64, columns+1)
		Combine(got[:columns], weights.RawRowView(0), m.RawMatrix().Data, stride)
		if !floats.EqualApprox(got[:columns], want.RawRowView(0)[:columns], 1e-12) {
			t.Fatalf("got %v, want %v", got, want.RawRowView(0))
		}
		for form, k := range available {
			other := make([]float64, columns+1)
			k.combine(other[:columns], weights.RawRowView(0), m.RawMatrix().Data, stride)
			if !slices.Equal(got, other) {
				t.Fatalf("got %v, but form %d gives %v", got, form, other)
			}
		}
	})
}

func TestElementwiseLoopsInEveryForm(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		random := seeded(t)
		n := random.IntN(Width + 1)
		a, scales := normalVectors(random, n), normalVectors(random, 1)[0]
		pairs := make([]Half, n)
		for i, v := range normalVectors(random, n) {
			pairs[i] = Half(v[:])
		}
		low, high := Fill(-1), Fill(0.5)
		high[0] = float32(math.Inf(1))
		for form, k := range available {
			got := make([]Vector, n)
			k.mirror(got, pairs)
			k.addScaled(got, a, scales[:n], got)
			k.clamp(got, low[:n], high[:n])
			for i := range got {
				for path, value := range got[i] {
					shock := pairs[i][path%len(Half{})] * float32(1-2*(path/len(Half{})))
					if want := min(max(a[i][path]+float32(scales[i]*shock), low[i]), high[i]); value != want {
						t.Fatalf("form %d gives %g in row %d of path %d, want %g", form, value, i, path, want)
					}
				}
			}
		}
	})
}
