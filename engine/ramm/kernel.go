package ramm

import "math"

// mulVec sets dst to m·x, for m stored row by row. Simulation spends most of
// its time here; taking four rows at once beats BLAS calls at these sizes.
func mulVec(dst, m, x []float64) {
	k, i := len(x), 0
	for ; i+4 <= len(dst); i += 4 {
		r0, r1, r2, r3 := m[i*k:][:k], m[(i+1)*k:][:k], m[(i+2)*k:][:k], m[(i+3)*k:][:k]
		var s0, s1, s2, s3 float64
		for j, v := range x {
			s0 += r0[j] * v
			s1 += r1[j] * v
			s2 += r2[j] * v
			s3 += r3[j] * v
		}
		dst[i], dst[i+1], dst[i+2], dst[i+3] = s0, s1, s2, s3
	}
	for ; i < len(dst); i += 2 {
		next := min(i+1, len(dst)-1)
		r0, r1 := m[i*k:][:k], m[next*k:][:k]
		var s0, s1 float64
		for j, v := range x {
			s0 += r0[j] * v
			s1 += r1[j] * v
		}
		dst[i], dst[next] = s0, s1
	}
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
