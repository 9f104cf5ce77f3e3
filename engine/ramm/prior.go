package ramm

import (
	"math"

	"gonum.org/v1/gonum/mat"
)

// minnesota returns a normal-inverse-Wishart prior as the cross-products of dummy
// observations. Σ is centred on the identity, and the coefficients on centre,
// with the calibrated standard deviations times scale.
func minnesota(d *design, p EstimationParams, scale float64, centre *mat.Dense) *mat.SymDense {
	const interceptToSlope = 50 // the ratio of prior standard deviations: the intercept is nearly free
	k := d.regressors()
	// A row for each regressor, then one for each variable's sum of lags.
	x := mat.NewDense(k+len(d.scalings), k, nil)
	x.Set(k-1, k-1, 1/(interceptToSlope*p.Tightness))
	for j := range k - 1 {
		source, lag := d.source(j)
		deviation := p.Tightness
		if source >= d.Own {
			deviation = p.ForeignTightness
		}
		x.Set(j, j, math.Pow(float64(max(lag, 1)), p.LagDecay)/(scale*deviation))
		// Slow levels wander far in units of their innovations, so a loose prior on them makes most draws explosive.
		if v := d.scalings[source].variable; v == Unemployment || v == Spread {
			x.Set(k+source, j, 1/(scale*p.LevelTightness))
		}
	}
	var y, dummies mat.Dense
	y.Mul(x, centre)
	dummies.Augment(x, &y)
	prior := mat.NewSymDense(k+d.Own, nil)
	for i := k; i < k+d.Own; i++ {
		prior.SetSym(i, i, 1)
	}
	prior.SymRankK(prior, 1, dummies.T())
	return prior
}

// ownPersistence returns the coefficients under which each variable follows its own AR(1).
func ownPersistence(d *design) *mat.Dense {
	centre := mat.NewDense(d.regressors(), d.Own, nil)
	for i := range d.Own {
		centre.Set(d.ownWidth()-d.Own+i, i, d.scalings[i].persistence)
	}
	return centre
}
