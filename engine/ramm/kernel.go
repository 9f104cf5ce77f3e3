package ramm

import (
	"math"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/gonum"
)

// mulVec sets dst to m·x, for m stored row by row.
func mulVec(dst, m, x []float64) {
	gonum.Implementation{}.Dgemv(blas.NoTrans, len(dst), len(x), 1, m, len(x), x, 1, 0, dst, 1)
}

// stability tests draws for explosive roots without finding eigenvalues.
type stability struct {
	Shape
	power, transposed, next []float64
}

func newStability(shape Shape) *stability {
	cells := shape.ownWidth() * shape.ownWidth()
	return &stability{shape, make([]float64, cells), make([]float64, cells), make([]float64, cells)}
}

// holds reports whether every root of the companion matrix C lies inside the unit
// circle. It squares C until ‖Cᵐ‖ < 1, which proves so, or |trace Cᵐ| exceeds
// C's order, which disproves it. A root too near the circle to tell counts as explosive.
func (s *stability) holds(coefficients []float64) bool {
	const squarings = 14
	size, k := s.ownWidth(), s.regressors()
	clear(s.power)
	for i := range size - s.Own {
		s.power[i*size+i+s.Own] = 1
	}
	for i := range s.Own {
		copy(s.power[(size-s.Own+i)*size:][:size], coefficients[i*k:])
	}
	for range squarings {
		var squares, trace float64
		for i := range size {
			row := s.power[i*size:][:size]
			trace += row[i]
			for j, v := range row {
				squares += v * v
				s.transposed[j*size+i] = v
			}
		}
		if squares < 1 {
			return true
		}
		if !(math.Abs(trace) <= float64(size)) {
			return false
		}
		for i := range size {
			mulVec(s.next[i*size:][:size], s.transposed, s.power[i*size:][:size])
		}
		s.power, s.next = s.next, s.power
	}
	return false
}
