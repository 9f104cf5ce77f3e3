package cdm

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/riskmon/riskmon/engine/regress"
)

// fitting is one equation on its way from data to coefficients.
type fitting struct {
	relation
	*Equation
	params *Params
	// rows are the quarters of the short-run regression, as positions in the sample.
	rows []int
	// moving lists the regressors still in the short run.
	moving    []int
	residuals []float64
}

func indices(n int) []int {
	all := make([]int, n)
	for i := range all {
		all[i] = i
	}
	return all
}

// wrongSign returns the last position in kept whose effect has the wrong sign, or -1.
// Drivers listed first therefore have the most chances to stay.
func (f *fitting) wrongSign(kept []int, effect func(position int) float64) int {
	for position, i := range slices.Backward(kept) {
		if f.params.SignRestrictions && f.x[i].sign*effect(position) < 0 {
			return position
		}
	}
	return -1
}

// fitLongRun estimates the long run by dynamic OLS, dropping wrongly signed drivers one by one.
// proportional leaves the first regressor, total loans, out of it.
func (f *fitting) fitLongRun(trend, proportional bool, outlier []bool) error {
	kept := indices(len(f.x))
	if proportional {
		kept = kept[1:]
	}
	f.LongRun = make([]float64, len(f.x))
	for {
		reach := f.params.LeadsAndLags
		spec := regress.Cointegration{Y: f.y, Trend: trend, Leads: reach, Lags: reach, Skip: outlier}
		for _, i := range kept {
			spec.X = append(spec.X, f.x[i].Column)
		}
		coef, err := regress.DynamicOLS(spec)
		if err != nil {
			return err
		}
		slopes := coef[len(coef)-len(kept):]
		if wrong := f.wrongSign(kept, func(position int) float64 { return slopes[position] }); wrong >= 0 {
			kept = slices.Delete(kept, wrong, wrong+1)
			continue
		}
		f.Constant = coef[0]
		if trend {
			f.Trend = coef[1]
		}
		for position, i := range kept {
			f.LongRun[i] = slopes[position]
		}
		return nil
	}
}

func (r relation) regressors() [][]float64 {
	x := make([][]float64, len(r.x))
	for i := range x {
		x[i] = r.x[i].Values
	}
	return x
}

func (f *fitting) gaps() regress.Column {
	x := f.regressors()
	lagged := func(t int) float64 { return f.gap(f.y.Values, x, t-1) }
	return regress.Gather("the long-run gap of "+f.y.Name, f.rows, lagged)
}

// regression lays out the short run. A restrained adjustment moves to the left-hand side.
func (f *fitting) regression() regress.Equation {
	eq := regress.Equation{Y: f.y.Change(f.rows, 0), X: []regress.Column{regress.Constant(len(f.rows))}}
	if f.Restrained {
		floats.AddScaled(eq.Y.Values, -f.Adjustment, f.gaps().Values)
	} else {
		eq.X = append(eq.X, f.gaps())
	}
	for j := range f.Own {
		eq.X = append(eq.X, f.y.Change(f.rows, j+1))
	}
	for _, i := range f.moving {
		for k := range f.params.DriverLags + 1 {
			eq.X = append(eq.X, f.x[i].Change(f.rows, k))
		}
	}
	return eq
}

// adopt takes the coefficients of a fit of regression.
func (f *fitting) adopt(fit regress.Fit) {
	coef := fit.Coef
	take := func(n int) (taken []float64) {
		taken, coef = coef[:n], coef[n:]
		return taken
	}
	f.Intercept, f.residuals = take(1)[0], fit.Residuals
	if !f.Restrained {
		f.Adjustment = take(1)[0]
	}
	f.Own, f.ShortRun = take(len(f.Own)), make([][]float64, len(f.x))
	for _, i := range f.moving {
		f.ShortRun[i] = take(f.params.DriverLags + 1)
	}
}

// restrict applies the first restriction that the coefficients call for, and reports whether there was one.
func (f *fitting) restrict() bool {
	wrong := f.wrongSign(f.moving, func(position int) float64 { return floats.Sum(f.ShortRun[f.moving[position]]) })
	allowed := min(max(f.Adjustment, -1), -f.params.MinAdjustment)
	switch {
	case wrong >= 0:
		f.moving = slices.Delete(f.moving, wrong, wrong+1)
	case f.Adjustment != allowed:
		f.Adjustment, f.Restrained = allowed, true
	case len(f.Own) > 0 && !f.stable():
		f.Own, f.Restrained = f.Own[:len(f.Own)-1], true
	default:
		return false
	}
	return true
}

// fitShortRun estimates the equation alone, by OLS, until it needs no more restrictions.
func (f *fitting) fitShortRun(rows []int) error {
	f.rows, f.moving, f.Own, f.Restrained = rows, indices(len(f.x)), make([]float64, f.params.OwnLags), false
	f.widestGap, f.widestMove = floats.Norm(f.gaps().Values, math.Inf(1)), make([]float64, len(f.x))
	for i, x := range f.x {
		f.widestMove[i] = floats.Norm(x.Change(rows, 0).Values, math.Inf(1))
	}
	for {
		eq := f.regression()
		fit, err := regress.OLS(eq.Y, eq.X...)
		if err != nil {
			return err
		}
		f.adopt(fit)
		if !f.restrict() {
			return nil
		}
	}
}

// fitJointly re-estimates the equations by SUR, restricting further where it must.
func fitJointly(all []*fitting) error {
	// Sectors that share a loan series and its drivers have one equation between them.
	var system []*fitting
	twins := make([]int, len(all))
	for i, f := range all {
		twins[i] = slices.IndexFunc(system, f.same)
		if twins[i] < 0 {
			twins[i], system = len(system), append(system, f)
		}
	}
	for restricted := true; restricted; {
		equations := make([]regress.Equation, len(system))
		for i, f := range system {
			equations[i] = f.regression()
		}
		fits, err := regress.SUR(equations)
		if err != nil {
			return err
		}
		restricted = false
		for i, f := range system {
			f.adopt(fits[i])
			restricted = f.restrict() || restricted
		}
	}
	for i, f := range all {
		*f.Equation, f.residuals = *system[twins[i]].Equation, system[twins[i]].residuals
	}
	return nil
}

// same reports whether two equations have the same variables over the same quarters.
func (f *fitting) same(g *fitting) bool {
	return slices.Equal(f.y.Values, g.y.Values) && f.Trend == g.Trend &&
		slices.EqualFunc(f.x, g.x, func(a, b term) bool { return a.Name == b.Name })
}
