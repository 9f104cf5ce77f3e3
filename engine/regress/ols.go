// Package regress holds the least-squares estimators that the models share. Columns
// have names, so a flat, short or collinear series gives an error that names it.
package regress

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// collinear is the share of a column's length that must be left once the earlier columns are projected out.
const collinear = 1e-9

const constantName = "the constant"

// Column is one named variable.
type Column struct {
	Name   string
	Values []float64
}

// Constant returns an intercept for n observations.
func Constant(n int) Column { return Column{constantName, slices.Repeat([]float64{1}, n)} }

// Fit is one estimated equation. Coef and StdErr follow the order of the regressors.
type Fit struct {
	Coef      []float64
	StdErr    []float64
	Residuals []float64
	// Sigma is the residuals' standard deviation, corrected for degrees of freedom.
	Sigma float64
}

// OLS regresses y on x by QR decomposition. It adds no intercept: pass Constant for one.
func OLS(y Column, x ...Column) (Fit, error) {
	d, err := decompose(y, x)
	if err != nil {
		return Fit{}, err
	}
	fit := newFit(y, x, d.coefficients(d.project(y.Values)))
	for j := range x {
		fit.StdErr[j] = fit.Sigma * floats.Norm(mat.Row(nil, j, d.inverseR), 2)
	}
	return fit, nil
}

// Solver checks x as OLS does for y, and returns a function that gives the coefficients on x
// of any series as long as y. A bootstrap then decomposes x only once.
func Solver(y Column, x ...Column) (func(values []float64) []float64, error) {
	d, err := decompose(y, x)
	if err != nil {
		return nil, err
	}
	return func(values []float64) []float64 { return d.coefficients(d.project(values)) }, nil
}

func newFit(y Column, x []Column, coef []float64) Fit {
	residuals := slices.Clone(y.Values)
	for j, column := range x {
		floats.AddScaled(residuals, -coef[j], column.Values)
	}
	sigma := floats.Norm(residuals, 2) / math.Sqrt(float64(len(residuals)-len(x)))
	return Fit{Coef: coef, StdErr: make([]float64, len(x)), Residuals: residuals, Sigma: sigma}
}

// design is the thin decomposition X = QR. gonum's QR forms the full n×n Q
// and cannot say which column makes X singular.
type design struct {
	q        [][]float64
	inverseR *mat.Dense
}

// decompose checks the data and orthogonalises x by Gram-Schmidt, twice over for accuracy.
func decompose(y Column, x []Column) (design, error) {
	if err := check(y, x); err != nil {
		return design{}, err
	}
	k := len(x)
	d := design{inverseR: mat.NewDense(k, k, nil)}
	for j, column := range x {
		rest := slices.Clone(column.Values)
		// weights writes rest as a combination of the columns of x.
		weights := make([]float64, k)
		weights[j] = 1
		for range 2 {
			for i, q := range d.q {
				along := floats.Dot(q, rest)
				floats.AddScaled(rest, -along, q)
				for m := range i + 1 {
					weights[m] -= along * d.inverseR.At(m, i)
				}
			}
		}
		length := floats.Norm(rest, 2)
		if length <= collinear*floats.Norm(column.Values, 2) {
			return design{}, fmt.Errorf("%s is collinear with %s", column.Name, partners(x[:j+1], weights))
		}
		floats.Scale(1/length, rest)
		floats.Scale(1/length, weights)
		d.q = append(d.q, rest)
		d.inverseR.SetCol(j, weights)
	}
	return d, nil
}

// partners names the columns that make up the last one.
func partners(x []Column, weights []float64) string {
	last := len(x) - 1
	var names []string
	for i, column := range x[:last] {
		if math.Abs(weights[i])*floats.Norm(column.Values, 2) > 1e-6*floats.Norm(x[last].Values, 2) {
			names = append(names, column.Name)
		}
	}
	return strings.Join(names, " and ")
}

// project returns Q'v.
func (d design) project(v []float64) []float64 {
	along := make([]float64, len(d.q))
	for j, q := range d.q {
		along[j] = floats.Dot(q, v)
	}
	return along
}

// coefficients turns coefficients on Q into coefficients on X.
func (d design) coefficients(onQ []float64) []float64 {
	coef := make([]float64, len(onQ))
	for j := range coef {
		coef[j] = floats.Dot(d.inverseR.RawRowView(j), onQ)
	}
	return coef
}

func check(y Column, x []Column) error {
	n := len(y.Values)
	if len(x) == 0 {
		return fmt.Errorf("%s has no regressors", y.Name)
	}
	if n <= len(x) {
		return fmt.Errorf("%s is too short: %d observations for %d coefficients", y.Name, n, len(x))
	}
	if err := sameLength(y, x); err != nil {
		return err
	}
	for _, column := range append([]Column{y}, x...) {
		i := slices.IndexFunc(column.Values, func(v float64) bool { return math.IsNaN(v) || math.IsInf(v, 0) })
		if i >= 0 {
			return fmt.Errorf("%s is not finite at observation %d", column.Name, i+1)
		}
		lowest, highest := floats.Min(column.Values), floats.Max(column.Values)
		if column.Name != constantName && highest-lowest <= collinear*math.Abs(highest) {
			return fmt.Errorf("%s is flat", column.Name)
		}
	}
	return nil
}
