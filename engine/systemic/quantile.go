package systemic

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/riskmon/riskmon/engine/solve"
)

// FitQuantile returns the coefficients of Koenker and Bassett's regression of y on the columns x,
// which minimise Σ u·(level - 1{u < 0}) over the residuals u. It adds no intercept.
//
// The search begins at start, or at zero if that is nil. A column that earlier ones explain
// keeps its starting coefficient. All values must be finite, and level between 0 and 1.
func FitQuantile(y []float64, x [][]float64, level float64, start []float64) ([]float64, solve.Status) {
	s := newSimplex(y, x, level, start)
	for k := range x {
		s.pivot(k)
	}
	status := solve.IterationLimit
	for range 100*len(x) + len(y) {
		k := s.steepest()
		if k < 0 || !s.pivot(k) {
			status = solve.Converged
			break
		}
	}
	// The vertex is that of the jittered y; these steps put it through the true one.
	for k, row := range s.basis {
		if row >= 0 {
			floats.AddScaled(s.coefficients, y[row]-s.fitted(row), s.edges[k])
		}
	}
	return s.coefficients, status
}

// simplex walks between fits that pass through as many rows as there are coefficients,
// crossing many rows in a step as Barrodale and Roberts do.
type simplex struct {
	x            [][]float64
	level        float64
	coefficients []float64
	residuals    []float64
	// basis holds the rows that the fit passes through; -1 is a coefficient not yet set free.
	basis []int
	// edges[k] moves the coefficients so that the fit rises by one at basis[k] alone.
	edges [][]float64
	// weights holds each row's level - 1{u < 0}, or zero in the basis; pull is X'·weights.
	weights, pull []float64
	// sizes holds each column's norm.
	sizes []float64

	// rise and crossings are scratch space.
	rise      []float64
	crossings crossings
}

func newSimplex(y []float64, x [][]float64, level float64, start []float64) *simplex {
	n, p := len(y), len(x)
	s := &simplex{
		x: x, level: level,
		coefficients: make([]float64, p), residuals: slices.Clone(y),
		basis: slices.Repeat([]int{-1}, p), edges: make([][]float64, p),
		weights: make([]float64, n), pull: make([]float64, p), sizes: make([]float64, p),
		rise: make([]float64, n), crossings: make(crossings, 0, n),
	}
	copy(s.coefficients, start)
	for k, column := range x {
		floats.AddScaled(s.residuals, -s.coefficients[k], column)
		s.edges[k] = make([]float64, p)
		s.edges[k][k] = 1
		s.sizes[k] = floats.Norm(column, 2)
	}
	// Unchanged prices put many rows on one plane, where the walk could cycle. A jitter parts them.
	jitter := 1e-9 * floats.Norm(y, 2) / math.Sqrt(float64(n))
	for i := range s.residuals {
		hash := uint64(i+1) * uint64(i+1) * 0x9e3779b97f4a7c15
		s.residuals[i] += jitter * float64(hash>>11) / (1 << 53)
		s.weights[i] = s.weightAt(s.residuals[i])
	}
	for k, column := range x {
		s.pull[k] = floats.Dot(column, s.weights)
	}
	return s
}

func (s *simplex) weightAt(residual float64) float64 {
	if residual < 0 {
		return s.level - 1
	}
	return s.level
}

func (s *simplex) setWeight(row int, weight float64) {
	for k, column := range s.x {
		s.pull[k] += (weight - s.weights[row]) * column[row]
	}
	s.weights[row] = weight
}

func (s *simplex) fitted(row int) float64 { return s.rowDot(row, s.coefficients) }

func (s *simplex) rowDot(row int, v []float64) (sum float64) {
	for k, column := range s.x {
		sum += column[row] * v[k]
	}
	return sum
}

// slope returns the better way along edge k, as 1 or -1, and the loss's derivative that way.
func (s *simplex) slope(k int) (way, slope float64) {
	gain := floats.Dot(s.pull, s.edges[k])
	up, down := -gain, gain
	if s.basis[k] >= 0 {
		up, down = up+1-s.level, down+s.level
	}
	if up <= down {
		return 1, up
	}
	return -1, down
}

// steepest returns the edge on which the loss falls fastest, or -1 at the optimum.
func (s *simplex) steepest() int {
	best, least := -1, -1e-9
	for k, row := range s.basis {
		_, slope := s.slope(k)
		if row >= 0 && slope < least {
			best, least = k, slope
		}
	}
	return best
}

// pivot moves along edge k to the least loss, and puts the row met there in the basis.
// It reports false if the edge moves no row.
func (s *simplex) pivot(k int) bool {
	way, slope := s.slope(k)
	clear(s.rise)
	size := 0.0
	for j, column := range s.x {
		floats.AddScaled(s.rise, way*s.edges[k][j], column)
		size += math.Abs(s.edges[k][j]) * s.sizes[j]
	}
	s.findCrossings(1e-11 * size)
	if len(s.crossings) == 0 {
		return false
	}
	met := s.crossings.pop()
	for slope += math.Abs(s.rise[met.row]); slope < 0 && len(s.crossings) > 0; {
		s.setWeight(met.row, s.weightAt(-s.weights[met.row]))
		met = s.crossings.pop()
		slope += math.Abs(s.rise[met.row])
	}
	floats.AddScaled(s.coefficients, way*met.distance, s.edges[k])
	floats.AddScaled(s.residuals, -met.distance, s.rise)
	if s.basis[k] >= 0 {
		s.setWeight(s.basis[k], s.weightAt(-way))
	}
	s.setWeight(met.row, 0)
	s.basis[k] = met.row

	floats.Scale(way/s.rise[met.row], s.edges[k])
	for j, edge := range s.edges {
		if j != k {
			floats.AddScaled(edge, -s.rowDot(met.row, edge), s.edges[k])
		}
	}
	return true
}

// findCrossings lists the rows that the fit moves towards by more than rounding.
func (s *simplex) findCrossings(rounding float64) {
	s.crossings = s.crossings[:0]
	for row, rise := range s.rise {
		if rise*s.weights[row] > 0 && math.Abs(rise) > rounding {
			s.crossings = append(s.crossings, crossing{s.residuals[row] / rise, row})
		}
	}
	for i := len(s.crossings)/2 - 1; i >= 0; i-- {
		s.crossings.sink(i)
	}
}

// crossing is how far along an edge a row's residual changes sign.
type crossing struct {
	distance float64
	row      int
}

// crossings is a heap with the nearest first. It is typed, as this is the inner loop.
type crossings []crossing

func (h *crossings) pop() crossing {
	nearest, last := (*h)[0], len(*h)-1
	(*h)[0] = (*h)[last]
	*h = (*h)[:last]
	h.sink(0)
	return nearest
}

func (h crossings) sink(i int) {
	for child := 2*i + 1; child < len(h); i, child = child, 2*child+1 {
		if child+1 < len(h) && h[child+1].distance < h[child].distance {
			child++
		}
		if h[i].distance <= h[child].distance {
			return
		}
		h[i], h[child] = h[child], h[i]
	}
}
