package reverse

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"
)

var thorough = Effort{Starts: 3, Finest: 1.0 / 64, Pairs: true}

func newSearch(t interface{ Fatal(...any) }, c Covariance, breaks Breaks) Search {
	space, err := NewSpace(c)
	if err != nil {
		t.Fatal(err)
	}
	return Search{Space: space, Breaks: breaks, Range: 20}
}

// drawCovariance returns BB' + I/10, with factors on very different scales.
func drawCovariance(t *rapid.T) (c Covariance, scales Move) {
	var b [Factors]Point
	for i := range b {
		scales[i] = math.Pow(10, rapid.Float64Range(-3, 1).Draw(t, "scale"))
		for j := range b[i] {
			b[i][j] = rapid.Float64Range(-1, 1).Draw(t, "loading")
		}
	}
	for i := range b {
		for j := range b {
			c[i][j] = b[i].dot(b[j]) * scales[i] * scales[j]
		}
		c[i][i] += scales[i] * scales[i] / 10
	}
	return c, scales
}

// The nearest point of the half-space a'x > b is bΣa/(a'Σa), at a distance of b/√(a'Σa).
func TestALinearLimitHasItsClosedForm(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		c, scales := drawCovariance(t)
		var a, sigmaA Point
		for i := range a {
			a[i] = rapid.Float64Range(0.1, 1).Draw(t, "weight") * float64(1-2*rapid.IntRange(0, 1).Draw(t, "sign")) / scales[i]
		}
		sigma := mat.NewDense(len(a), len(a), nil)
		for i := range a {
			sigmaA[i] = a.dot(Point(c[i]))
			sigma.SetRow(i, c[i][:])
		}
		want := rapid.Float64Range(0.2, 19).Draw(t, "distance")
		s := newSearch(t, c, func(m Move) bool { return a.dot(Point(m)) > want*math.Sqrt(a.dot(sigmaA)) })
		ray := s.Nearest(thorough)
		if ray.Distance < want || ray.Distance > want*1.001 {
			t.Fatalf("the distance is %v, want %v", ray.Distance, want)
		}
		move := s.Move(ray)
		for f := range Factors {
			if exact := want * sigmaA[f] / math.Sqrt(a.dot(sigmaA)); math.Abs(move[f]-exact) > 0.05*want*c.Deviation(f) {
				t.Fatalf("%s moves by %v, want %v", f, move[f], exact)
			}
		}
		x, solved := mat.NewVecDense(len(move), move[:]), new(mat.VecDense)
		if err := solved.SolveVec(sigma, x); err != nil {
			t.Fatal(err)
		}
		if got := math.Sqrt(mat.Dot(x, solved)); math.Abs(got/ray.Distance-1) > 1e-6 {
			t.Fatalf("the move's Mahalanobis distance is %v, and the ray says %v", got, ray.Distance)
		}
	})
}

func twoFactors() (c Covariance) {
	c[LongRate][LongRate], c[VIX][VIX], c[LongRate][VIX], c[VIX][LongRate] = 1, 4, -1, -1
	return c
}

func TestTheSearchAgreesWithBruteForce(t *testing.T) {
	for name, breaks := range map[string]func(x, y float64) bool{
		"curved":     func(x, y float64) bool { return x > 0 && x*y > 6 },
		"stepped":    func(x, y float64) bool { return math.Floor(2*x)+math.Floor(y) > 7 },
		"corner":     func(x, y float64) bool { return x > 2 && y > 1 },
		"two basins": func(x, y float64) bool { return x > 4 || x+y < -6 },
	} {
		want := math.Inf(1)
		for x := -8.0; x <= 8; x += 0.01 {
			for y := -16.0; y <= 16; y += 0.02 {
				if breaks(x, y) {
					want = min(want, math.Sqrt((4*x*x+2*x*y+y*y)/3)) // x'Σ⁻¹x, inverted by hand
				}
			}
		}
		s := newSearch(t, twoFactors(), func(m Move) bool { return breaks(m[LongRate], m[VIX]) })
		ray := s.Nearest(thorough)
		if move := s.Move(ray); math.Abs(ray.Distance/want-1) > 0.015 || !s.Breaks(move) || move[Equity] != 0 {
			t.Errorf("%s: found %v at %v, and the grid %v", name, move, ray.Distance, want)
		}
	}
}

func TestNoMoveBreaksALimitOutOfReach(t *testing.T) {
	s := newSearch(t, twoFactors(), func(m Move) bool { return m[LongRate] > 1000 })
	if ray := s.Nearest(thorough); ray.Found() {
		t.Errorf("found %v", ray)
	}
	if ray := s.Along(Ray{Point{LongRate: 1}, 5}, 0.01); ray.Found() {
		t.Errorf("found %v along a ray", ray)
	}
}

func TestARayIsMeasuredFromAnyGuess(t *testing.T) {
	s := newSearch(t, twoFactors(), func(m Move) bool { return m[LongRate] > 3 })
	for _, guess := range []float64{0.01, 2.99, 3.5, 500} {
		if got := s.Along(Ray{Point{LongRate: 1}, guess}, 0.001).Distance; got < 3 || got > 3.004 {
			t.Errorf("from %v: got %v, want 3", guess, got)
		}
	}
	s.Breaks = func(m Move) bool { return m[LongRate] > 3 && m[LongRate] < 5 || m[LongRate] > 10 }
	if got := s.First(Ray{Point{LongRate: 1}, 10}, 0.001).Distance; got < 3 || got > 3.004 {
		t.Errorf("a limit that mends again first breaks at %v, want 3", got)
	}
}
