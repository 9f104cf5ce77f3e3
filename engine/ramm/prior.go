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
	k, x := d.regressors(), dummyRegressors(d, p, scale)
	x.Set(k-1, k-1, 1/(interceptToSlope*p.Tightness))
	prior := crossProducts(x, centre)
	for i := k; i < k+d.Own; i++ {
		prior.SetSym(i, i, prior.At(i, i)+1)
	}
	return prior
}

// anchors returns the cross-products of further dummy observations, which pull a regime towards the
// one-regime estimate once the split is drawn. A loose prior is right for telling the regimes apart, but
// a few dozen months then leave dynamics that run away over three years. Anchors hold the intercept too,
// and the response to lasting stress, whose error a crisis multiplies by ten innovations or more.
func anchors(d *design, p EstimationParams, pooled *mat.Dense) *mat.SymDense {
	k, scale := d.regressors(), p.AnchorTightness
	x := dummyRegressors(d, p, scale)
	x.Set(k-1, k-1, 1/(scale*p.Tightness))
	for j, source := range d.sources {
		if d.scalings[source].variable == Stress && p.StressTightness > 0 {
			x.Set(k+source, j, 1/(scale*p.StressTightness))
		}
	}
	return crossProducts(x, pooled)
}

// dummyRegressors has a row for each regressor, then one for each variable's sum of lags.
// The intercept's is left empty.
func dummyRegressors(d *design, p EstimationParams, scale float64) *mat.Dense {
	k := d.regressors()
	x := mat.NewDense(k+len(d.scalings), k, nil)
	for j := range k - 1 {
		source, lag := d.source(j)
		deviation := p.Tightness
		if source >= d.Own {
			deviation = p.ForeignTightness
		}
		x.Set(j, j, math.Pow(float64(max(lag, 1)), p.LagDecay)/(scale*deviation))
		// Slow levels wander far in units of their innovations, so a loose prior makes most draws explosive.
		if v := d.scalings[source].variable; v == Unemployment || v == Spread {
			x.Set(k+source, j, 1/(scale*p.LevelTightness))
		}
	}
	return x
}

// crossProducts returns those of observations that the coefficients centre would fit exactly.
func crossProducts(x, centre *mat.Dense) *mat.SymDense {
	var y, observations mat.Dense
	y.Mul(x, centre)
	observations.Augment(x, &y)
	var products mat.SymDense
	products.SymOuterK(1, observations.T())
	return &products
}

// ownPersistence returns the coefficients under which each variable follows its own AR(1).
func ownPersistence(d *design) *mat.Dense {
	centre := mat.NewDense(d.regressors(), d.Own, nil)
	for i := range d.Own {
		centre.Set(d.ownWidth()-d.Own+i, i, d.scalings[i].persistence)
	}
	return centre
}
