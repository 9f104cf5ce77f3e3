package cdm

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/riskmon/riskmon/engine/regress"
)

// doubt is the sampling error of one equation's coefficients. It is measured on the equation's
// unrestricted form, in which the long run is free and no driver has been dropped, because the
// restrictions were themselves chosen on the sample.
type doubt struct {
	regressors []regressor
	// errors[r][k] is the error of regressor k's coefficient in resample r.
	errors [][]float64
}

// regressor is one term of the unrestricted form, with its mean and its widest distance from that in the sample.
type regressor struct {
	name           string
	at             func(y []float64, x [][]float64, t int) float64
	centre, widest float64
}

// unrestricted lists every term that the equation could have had. The constant is first.
func (f *fitting) unrestricted(trend, proportional bool) []regressor {
	var terms []regressor
	add := func(name string, at func(y []float64, x [][]float64, t int) float64) {
		terms = append(terms, regressor{name: name, at: at})
	}
	add(regress.Constant(0).Name, func([]float64, [][]float64, int) float64 { return 1 })
	if trend {
		add("the trend", func(_ []float64, _ [][]float64, t int) float64 { return float64(t) })
	}
	add(f.y.Name, func(y []float64, _ [][]float64, t int) float64 { return y[t-1] })
	for j := range f.params.OwnLags {
		add("a change in "+f.y.Name, func(y []float64, _ [][]float64, t int) float64 { return y[t-1-j] - y[t-2-j] })
	}
	for i, driver := range f.x {
		if i > 0 || !proportional {
			add(driver.Name, func(_ []float64, x [][]float64, t int) float64 { return x[i][t-1] })
		}
		for k := range f.params.DriverLags + 1 {
			add("a change in "+driver.Name, func(_ []float64, x [][]float64, t int) float64 {
				return x[i][t-k] - x[i][t-k-1]
			})
		}
	}
	return terms
}

// measureDoubt regresses each resample of the shocks on the terms, which gives the error
// that the coefficients would have had with those shocks.
func (f *fitting) measureDoubt(terms []regressor, shocks []float64, resamples [][]int) (doubt, error) {
	x, columns := f.regressors(), make([]regress.Column, len(terms))
	for k := range terms {
		term := &terms[k]
		columns[k] = regress.Gather(term.name, f.rows, func(t int) float64 { return term.at(f.y.Values, x, t) })
		values := columns[k].Values
		term.centre = stat.Mean(values, nil)
		term.widest = max(floats.Max(values)-term.centre, term.centre-floats.Min(values))
	}
	solve, err := regress.Solver(f.y.Change(f.rows, 0), columns...)
	if err != nil {
		return doubt{}, err
	}
	d := doubt{regressors: terms}
	for _, rows := range resamples {
		resampled := regress.Gather("", rows, func(row int) float64 { return shocks[row] })
		d.errors = append(d.errors, solve(resampled.Values))
	}
	return d, nil
}

// pushes returns, for each coefficient, the shocks that an error of 1 in it adds to the path y in
// each quarter after last. Like the path itself, it holds each term within reach of the sample.
func (d doubt) pushes(y []float64, x [][]float64, last int, reach float64) [][]float64 {
	pushes := make([][]float64, len(d.regressors))
	for k, term := range d.regressors {
		pushes[k] = make([]float64, len(y)-last)
		for t := last + 1; t < len(y); t++ {
			pushes[k][t-last] = min(max(term.at(y, x, t), term.centre-reach*term.widest), term.centre+reach*term.widest)
		}
	}
	return pushes
}

// variants returns the point path under each set of coefficients. Errors that are symmetric in logs
// would raise the mean, and the bound would lower it, most where the data say least. So the variants
// are scaled until, once bounded, their mean is point.
func (s *SectorModel) variants(point []float64, late float64, onTotal, onBad [][]float64) [][Horizon + 1]float64 {
	variants := s.errorFactors(len(point), late, onTotal, onBad)
	factors := make([]float64, len(variants))
	for q, ratio := range point {
		for r := range variants {
			factors[r] = variants[r][q]
		}
		scale := s.drawBound.scaleFor(ratio, factors)
		for r := range variants {
			variants[r][q] *= scale
		}
	}
	return variants
}

// errorFactors returns what each resample's coefficient errors, and their mirror image, multiply the
// ratio by. The effect on the log ratio is taken to first order, so none is explosive.
// The pushes start at the last quarter observed, and the factors late quarters after it.
func (s *SectorModel) errorFactors(quarters int, late float64, onTotal, onBad [][]float64) [][Horizon + 1]float64 {
	if len(s.badDoubt.errors) == 0 {
		exact := make([][Horizon + 1]float64, 1)
		floats.AddConst(1, exact[0][:])
		return exact
	}
	effects := make([][Horizon + 1]float64, 0, len(onTotal)+len(onBad))
	add := func(total, bad []float64) {
		s.deviate(total, bad)
		var effect [Horizon + 1]float64
		for q := range quarters {
			effect[q] = interpolate(bad, late+float64(q))
		}
		effects = append(effects, effect)
	}
	for _, push := range onTotal {
		add(push, make([]float64, len(push)))
	}
	for _, push := range onBad {
		add(make([]float64, len(push)), push)
	}
	variants := make([][Horizon + 1]float64, 2*len(s.badDoubt.errors))
	for r := range s.badDoubt.errors {
		var shift [Horizon + 1]float64
		for k, size := range s.totalDoubt.errors[r] {
			floats.AddScaled(shift[:], size, effects[k][:])
		}
		for k, size := range s.badDoubt.errors[r] {
			floats.AddScaled(shift[:], size, effects[len(onTotal)+k][:])
		}
		for q := range quarters {
			factor := math.Exp(shift[q])
			variants[2*r][q], variants[2*r+1][q] = factor, 1/factor
		}
	}
	return variants
}
