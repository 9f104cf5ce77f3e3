package ramm

import (
	"math"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/lapack/lapack64"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/mathext"
)

// conjugate is one regime's posterior given its months. The upper Cholesky
// factor [U V; 0 W] of the cross-products of [X Y], prior included, holds all of it:
//
//	Σ ~ InverseWishart(W'W, freedom),  B | Σ ~ N(U⁻¹V, Σ ⊗ (U'U)⁻¹)
type conjugate struct {
	k, n    int
	freedom float64
	factor  blas64.Triangular
}

// newConjugate factors the cross-products of the given number of months, and
// reports whether they were positive definite.
func newConjugate(shape Shape, moments *mat.SymDense, months int) (conjugate, bool) {
	work := mat.NewSymDense(moments.SymmetricDim(), nil)
	work.CopySym(moments)
	factor, ok := lapack64.Potrf(work.RawSymmetric())
	return conjugate{shape.regressors(), shape.Own, float64(months + shape.Own + 2), factor}, ok
}

// given returns the posterior after the cross-products of further dummy observations, which add
// no degrees of freedom, and leave the sum positive definite.
func (c conjugate) given(products *mat.SymDense) conjugate {
	var factor mat.TriDense
	factor.SetRawTriangular(c.factor)
	var moments mat.SymDense
	moments.SymRankK(products, 1, mat.DenseCopyOf(&factor).T())
	c.factor, _ = lapack64.Potrf(moments.RawSymmetric())
	return c
}

func (c conjugate) at(i, j int) float64 { return c.factor.Data[i*c.factor.Stride+j] }

// mean returns the coefficients' mean, with a column for each equation.
func (c conjugate) mean() *mat.Dense {
	mean := mat.NewDense(c.k, c.n, nil)
	mean.Apply(func(i, j int, _ float64) float64 { return c.at(i, c.k+j) }, mean)
	blas64.Trsm(blas.Left, blas.NoTrans, 1, c.u(), mean.RawMatrix())
	return mean
}

func (c conjugate) u() blas64.Triangular {
	u := c.factor
	u.N = c.k
	return u
}

// logEvidence is the log marginal likelihood, less terms that no split changes.
func (c conjugate) logEvidence() float64 {
	sum := mathext.MvLgamma(c.freedom/2, c.n)
	for i := range c.k {
		sum -= float64(c.n) * math.Log(c.at(i, i))
	}
	for i := c.k; i < c.k+c.n; i++ {
		sum -= c.freedom * math.Log(c.at(i, i))
	}
	return sum
}
