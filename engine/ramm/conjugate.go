package ramm

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/lapack/lapack64"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat/distuv"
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

// drawTo fills dst with one draw. bartlett is scratch space for n² numbers.
func (c conjugate) drawTo(dst Dynamics, bartlett []float64, random *rand.Rand) {
	k, n := c.k, c.n
	// With T lower triangular and T'T ~ Wishart(I, freedom), W'T⁻¹ is a lower root of Σ.
	for i := range n {
		for j := range i {
			bartlett[i*n+j] = random.NormFloat64()
		}
		bartlett[i*n+i] = math.Sqrt(distuv.ChiSquared{K: c.freedom - float64(n-1-i), Src: random}.Rand())
		root := dst.Root[i*n : (i+1)*n]
		for j := i; j >= 0; j-- {
			sum := c.at(k+j, k+i)
			for m := j + 1; m <= i; m++ {
				sum -= root[m] * bartlett[m*n+j]
			}
			root[j] = sum / bartlett[j*n+j]
		}
	}
	// B' = (V' + root·Z) U⁻ᵀ, built in place.
	coefficients := blas64.General{Rows: n, Cols: k, Stride: k, Data: dst.Coefficients}
	for i := range dst.Coefficients {
		dst.Coefficients[i] = random.NormFloat64()
	}
	root := blas64.Triangular{Uplo: blas.Lower, Diag: blas.NonUnit, N: n, Stride: n, Data: dst.Root}
	blas64.Trmm(blas.Left, blas.NoTrans, 1, root, coefficients)
	for i := range n {
		for j := range k {
			dst.Coefficients[i*k+j] += c.at(j, k+i)
		}
	}
	blas64.Trsm(blas.Right, blas.Trans, 1, c.u(), coefficients)
}
