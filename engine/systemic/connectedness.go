package systemic

import (
	"errors"
	"fmt"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Connectedness is Diebold and Yilmaz's table of who moves whom.
type Connectedness struct {
	Firms []string `json:"firms"`
	// Shares[i][j] is the share of firm i's forecast-error variance that is due to shocks to
	// firm j. Each row sums to one.
	Shares [][]float64 `json:"shares"`
	// From[i] sums row i, and To[j] column j, without the firm's own share. Total is their mean.
	From  []float64 `json:"from"`
	To    []float64 `json:"to"`
	Total float64   `json:"total"`
}

// Decompose fits a VAR with an intercept to equally long series, and returns Pesaran and Shin's
// generalised variance decomposition, which does not depend on their order:
//
//	Shares[i][j] ∝ Σ_h (A_h·Σ)[i][j]² / Σ[j][j],  h = 0 … HorizonDays - 1
//
// A_h are the moving-average matrices and Σ is the residuals' covariance.
func (p ConnectednessParams) Decompose(firms []Series) (*Connectedness, error) {
	n := len(firms)
	if n < 2 {
		return nil, errors.New("it needs two firms with enough returns")
	}
	coefficients, covariance, err := fitVAR(firms, p.Lags)
	if err != nil {
		return nil, err
	}
	c := &Connectedness{From: make([]float64, n), To: make([]float64, n)}
	for _, firm := range firms {
		c.Firms, c.Shares = append(c.Firms, firm.ID), append(c.Shares, make([]float64, n))
	}
	// responses[h] is A_h·Σ, which follows the VAR's own recursion.
	responses, term := []*mat.Dense{covariance}, new(mat.Dense)
	for h := 1; h < p.HorizonDays; h++ {
		response := mat.NewDense(n, n, nil)
		for lag := 1; lag <= min(h, p.Lags); lag++ {
			term.Mul(coefficients.Slice((lag-1)*n, lag*n, 0, n).T(), responses[h-lag])
			response.Add(response, term)
		}
		responses = append(responses, response)
	}
	for i, shares := range c.Shares {
		for _, response := range responses {
			for j, value := range response.RawRowView(i) {
				shares[j] += value * value / covariance.At(j, j)
			}
		}
		floats.Scale(1/floats.Sum(shares), shares)
		for j, share := range shares {
			if j != i {
				c.From[i] += share
				c.To[j] += share
			}
		}
	}
	c.Total = floats.Sum(c.From) / float64(n)
	return c, nil
}

// fitVAR returns the coefficients, with a column for each equation and the intercepts in the last
// row, and the residuals' covariance up to a factor.
func fitVAR(firms []Series, lags int) (coefficients, covariance *mat.Dense, err error) {
	n, days := len(firms), len(firms[0].Values)-lags
	regressors := n*lags + 1
	if days < 2*regressors {
		const reason = "%d days are too few for a VAR of %d firms and %d lags"
		return nil, nil, fmt.Errorf(reason, days, n, lags)
	}
	// One row for each regressor, then one for each firm's own return.
	data := mat.NewDense(regressors+n, days, nil)
	for i, firm := range firms {
		for lag := 1; lag <= lags; lag++ {
			fill(data.RawRowView((lag-1)*n+i), firm.Values[lags-lag:])
		}
		fill(data.RawRowView(regressors+i), firm.Values[lags:])
	}
	floats.AddConst(1, data.RawRowView(regressors-1))
	var products mat.SymDense
	products.SymOuterK(1, data)
	all := mat.DenseCopyOf(&products)
	cross := all.Slice(0, regressors, regressors, regressors+n)

	var factor mat.Cholesky
	coefficients, covariance = new(mat.Dense), new(mat.Dense)
	if !factor.Factorize(products.SliceSym(0, regressors)) || factor.SolveTo(coefficients, cross) != nil {
		return nil, nil, errors.New("some firm's returns are constant, or repeat those of others")
	}
	covariance.Mul(cross.T(), coefficients)
	covariance.Sub(products.SliceSym(regressors, regressors+n), covariance)
	for i, firm := range firms {
		if !(covariance.At(i, i) > 0) {
			return nil, nil, fmt.Errorf("the returns of %s have no variance of their own", firm.ID)
		}
	}
	return coefficients, covariance, nil
}

func fill(row, returns []float64) {
	for t := range row {
		row[t] = orZero(returns[t])
	}
}
