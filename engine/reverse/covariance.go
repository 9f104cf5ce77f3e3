package reverse

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"
)

// Observation is one past move. A factor that had no data is NaN.
type Observation struct {
	Move Move
	// InRegime says whether the move began in the regime of interest.
	InRegime bool
}

// Covariance is Σ. A factor that is held still has a row and column of zeros.
type Covariance [Factors]Move

// Estimate is a covariance with the size of its sample.
type Estimate struct {
	Covariance Covariance
	// Months counts the moves used, and RegimeMonths those that began in the regime.
	Months, RegimeMonths int
}

// NewEstimate returns the second moments about zero of the regime's moves, shrunk towards
// those of all moves and then towards no correlation. A factor with too few moves is held still.
func NewEstimate(history []Observation, p Estimation) (Estimate, error) {
	var (
		e           Estimate
		all, regime Covariance
	)
	used := usableFactors(history, p.MinMonths)
	for _, past := range history {
		if !complete(past.Move, used) {
			continue
		}
		e.Months++
		all.addSquare(past.Move, used)
		if past.InRegime {
			e.RegimeMonths++
			regime.addSquare(past.Move, used)
		}
	}
	if len(used) == 0 || e.Months < p.MinMonths {
		return e, fmt.Errorf("the covariance of market moves needs %d months of history that its series share", p.MinMonths)
	}
	for _, i := range used {
		for _, j := range used {
			moment := (regime[i][j] + p.PriorMonths*all[i][j]/float64(e.Months)) / (float64(e.RegimeMonths) + p.PriorMonths)
			if i != j {
				moment *= 1 - p.Shrinkage
			}
			e.Covariance[i][j] = moment
		}
	}
	return e, nil
}

func usableFactors(history []Observation, least int) (used []Factor) {
	for f := range Factors {
		count := 0
		for _, past := range history {
			if finite(past.Move[f]) {
				count++
			}
		}
		if count >= least {
			used = append(used, f)
		}
	}
	return used
}

func finite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }

func complete(m Move, factors []Factor) bool {
	for _, f := range factors {
		if !finite(m[f]) {
			return false
		}
	}
	return true
}

func (c *Covariance) addSquare(m Move, factors []Factor) {
	for _, i := range factors {
		for _, j := range factors {
			c[i][j] += m[i] * m[j]
		}
	}
}

// Deviation returns a factor's standard deviation; it is zero for one that is held still.
func (c *Covariance) Deviation(f Factor) float64 { return math.Sqrt(c[f][f]) }

// Space maps points whose length is their distance to moves: x = Lz, where Σ = LL'.
type Space struct {
	root [Factors]Point
	// free lists the factors that move.
	free []Factor
}

// Point is a move in the coordinates of a Space.
type Point [Factors]float64

// NewSpace factorises a covariance.
func NewSpace(c Covariance) (*Space, error) {
	s := new(Space)
	for f := range Factors {
		if c[f][f] > 0 {
			s.free = append(s.free, f)
		}
	}
	if len(s.free) == 0 {
		return nil, errors.New("no market factor has moved in the history")
	}
	sigma := mat.NewSymDense(len(s.free), nil)
	for i, f := range s.free {
		for j, g := range s.free {
			sigma.SetSym(i, j, c[f][g])
		}
	}
	var cholesky mat.Cholesky
	if !cholesky.Factorize(sigma) {
		return nil, errors.New("the covariance of market moves is not positive definite")
	}
	upper := cholesky.RawU()
	for i, f := range s.free {
		for j, g := range s.free[:i+1] {
			s.root[f][g] = upper.At(j, i)
		}
	}
	return s, nil
}

func (s *Space) move(direction Point, distance float64) (m Move) {
	for f := range m {
		m[f] = distance * s.root[f].dot(direction)
	}
	return m
}

func (p Point) dot(q Point) (sum float64) {
	for i := range p {
		sum += p[i] * q[i]
	}
	return sum
}

// plus returns p + scale·q.
func (p Point) plus(scale float64, q Point) Point {
	for i := range p {
		p[i] += scale * q[i]
	}
	return p
}

func (p Point) length() float64 { return math.Sqrt(p.dot(p)) }

func (p Point) unit() Point { return Point{}.plus(1/p.length(), p) }
