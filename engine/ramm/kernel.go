package ramm

import (
	"math"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/gonum"
	"gonum.org/v1/gonum/floats"

	"github.com/riskmon/riskmon/engine/internal/simd"
)

// mulVec sets dst to m·x, for m stored row by row.
func mulVec(dst, m, x []float64) {
	gonum.Implementation{}.Dgemv(blas.NoTrans, len(dst), len(x), 1, m, len(x), x, 1, 0, dst, 1)
}

// covarianceTo sets dst to root·root', for a lower triangular root of order n.
func covarianceTo(dst, root []float64, n int) {
	for i := range n {
		for j := range i + 1 {
			var sum float64
			first := root[i*n:][:j+1]
			for m, second := range root[j*n:][:j+1] {
				sum += first[m] * second
			}
			dst[i*n+j], dst[j*n+i] = sum, sum
		}
	}
}

// sweep exchanges variable j between the two sides of a covariance matrix of order n. Once a set of
// variables is swept, their block holds its own inverse, and the others' rows their regressions on them.
func sweep(m []float64, n, j int) {
	pivot := m[j*n:][:n]
	inverse := 1 / pivot[j]
	for i := range n {
		if i == j {
			continue
		}
		row := m[i*n:][:n]
		slope := row[j] * inverse
		for column, value := range pivot {
			row[column] -= slope * value
		}
		row[j] = slope
	}
	for column := range pivot {
		pivot[column] *= -inverse
	}
	pivot[j] = inverse
}

// stability tests draws for explosive roots without finding eigenvalues.
type stability struct {
	Shape
	power, next []float64
}

func newStability(shape Shape) *stability {
	cells := shape.ownWidth() * shape.ownWidth()
	return &stability{shape, make([]float64, cells), make([]float64, cells)}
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
		if floats.Dot(s.power, s.power) < 1 {
			return true
		}
		var trace float64
		for i := range size {
			trace += s.power[i*size+i]
		}
		if !(math.Abs(trace) <= float64(size)) {
			return false
		}
		for i := range size {
			simd.Combine(s.next[i*size:][:size], s.power[i*size:][:size], s.power, size)
		}
		s.power, s.next = s.next, s.power
	}
	return false
}
