package regress

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Equation is one regression of a system.
type Equation struct {
	Y Column
	X []Column
}

// SUR estimates seemingly unrelated regressions over common periods by one step of feasible
// GLS: β = (X'(Σ⁻¹⊗I)X)⁻¹ X'(Σ⁻¹⊗I)y. As in R's systemfit by default, Σ comes from the OLS
// residuals as Σ[i,j] = e_i'e_j / √((n-k_i)(n-k_j)).
func SUR(system []Equation) ([]Fit, error) {
	if len(system) == 0 {
		return nil, errors.New("the system has no equations")
	}
	designs := make([]design, len(system))
	residuals := make([]Column, len(system))
	start := make([]int, len(system)+1)
	for i, eq := range system {
		var err error
		if designs[i], err = decompose(eq.Y, eq.X); err != nil {
			return nil, err
		}
		e := newFit(eq.Y, eq.X, designs[i].coefficients(designs[i].project(eq.Y.Values))).Residuals
		floats.Scale(1/math.Sqrt(float64(len(e)-len(eq.X))), e)
		residuals[i] = Column{"the residual of " + eq.Y.Name, e}
		start[i+1] = start[i] + len(eq.X)
	}
	// With E = QR for the scaled residuals, Σ = R'R and its inverse is R⁻¹R⁻¹'.
	scaled, err := decompose(system[0].Y, residuals)
	if err != nil {
		return nil, err
	}
	var precision mat.SymDense
	precision.SymOuterK(1, scaled.inverseR)

	// Working on each equation's Q keeps the normal equations well conditioned.
	size := start[len(system)]
	normal, right := mat.NewSymDense(size, nil), make([]float64, size)
	for i := range system {
		for j, other := range system {
			weight := precision.At(i, j)
			floats.AddScaled(right[start[i]:start[i+1]], weight, designs[i].project(other.Y.Values))
			for b, q := range designs[j].q {
				for a, along := range designs[i].project(q) {
					normal.SetSym(start[i]+a, start[j]+b, weight*along)
				}
			}
		}
	}
	var (
		factor     mat.Cholesky
		covariance mat.SymDense
		onQ        mat.VecDense
	)
	if !factor.Factorize(normal) || factor.InverseTo(&covariance) != nil {
		return nil, fmt.Errorf("the residuals of the system of %s are collinear, or an equation fits exactly",
			system[0].Y.Name)
	}
	onQ.MulVec(&covariance, mat.NewVecDense(size, right))

	fits := make([]Fit, len(system))
	for i, eq := range system {
		fits[i] = newFit(eq.Y, eq.X, designs[i].coefficients(onQ.RawVector().Data[start[i]:start[i+1]]))
		block := covariance.SliceSym(start[i], start[i+1])
		for j := range eq.X {
			row := designs[i].inverseR.RowView(j)
			fits[i].StdErr[j] = math.Sqrt(mat.Inner(row, block, row))
		}
	}
	return fits, nil
}
