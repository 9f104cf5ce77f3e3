package systemic

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Ratio returns Kritzman, Li, Page and Rigobon's absorption ratio of equally long series: the share
// of their variance that the first principal components explain. Recent days weigh more.
func (p AbsorptionParams) Ratio(firms []Series) (float64, error) {
	n := len(firms)
	if n < 2 {
		return 0, errors.New("it needs two firms with enough returns")
	}
	days := len(firms[0].Values)
	weights, roots := make([]float64, days), make([]float64, days)
	for t := range weights {
		weights[t] = math.Exp2(-float64(days-1-t) / p.HalfLifeDays)
		roots[t] = math.Sqrt(weights[t])
	}
	data := mat.NewDense(n, days, nil)
	for i, firm := range firms {
		row := data.RawRowView(i)
		fill(row, firm.Values)
		floats.AddConst(-floats.Dot(row, weights)/floats.Sum(weights), row)
		floats.Mul(row, roots)
	}
	var covariance mat.SymDense
	covariance.SymOuterK(1, data)
	var eigen mat.EigenSym
	if !(covariance.Trace() > 0) || !eigen.Factorize(&covariance, false) {
		return 0, errors.New("the returns have no variance to divide")
	}
	rising := eigen.Values(nil)
	components := max(1, int(math.Round(p.Components*float64(n))))
	return floats.Sum(rising[n-components:]) / floats.Sum(rising), nil
}
