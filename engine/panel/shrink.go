package panel

import "gonum.org/v1/gonum/mat"

// prior is the belief about one coefficient.
type prior struct {
	mean float64
	// precision is in the units of the regressor's weighted sum of squares.
	precision float64
	// sign is the one that the coefficient must have; zero allows either.
	sign float64
}

// leastSquares gathers the normal equations of a weighted regression.
type leastSquares struct {
	// xx holds the upper triangle, by rows.
	xx, xy []float64
}

func newLeastSquares(n int) leastSquares {
	return leastSquares{make([]float64, n*n), make([]float64, n)}
}

func (l leastSquares) add(x []float64, y, weight float64) {
	n := len(x)
	for i, xi := range x {
		weighted := weight * xi
		l.xy[i] += weighted * y
		for j := i; j < n; j++ {
			l.xx[i*n+j] += weighted * x[j]
		}
	}
}

// solve returns the ridge estimate, shrunk towards the priors. A coefficient of the wrong sign
// is held at zero, and the rest are estimated again.
func (l leastSquares) solve(priors []prior) []float64 {
	n := len(priors)
	system := mat.NewSymDense(n, nil)
	system.CopySym(mat.NewSymDense(n, l.xx))
	right := mat.NewVecDense(n, nil)
	means := make([]float64, n)
	for i, p := range priors {
		system.SetSym(i, i, system.At(i, i)+p.precision)
		right.SetVec(i, l.xy[i]+p.precision*p.mean)
		means[i] = p.mean
	}
	for {
		var cholesky mat.Cholesky
		var coefficients mat.VecDense
		// The priors make the system positive definite, so only overflow fails here.
		if !cholesky.Factorize(system) || cholesky.SolveVecTo(&coefficients, right) != nil {
			return means
		}
		wrong := -1
		for i, p := range priors {
			if p.sign*coefficients.AtVec(i) < 0 {
				wrong = i
			}
		}
		if wrong < 0 {
			return coefficients.RawVector().Data
		}
		for j := range n {
			if j != wrong {
				system.SetSym(wrong, j, 0)
			}
		}
		right.SetVec(wrong, 0)
	}
}
