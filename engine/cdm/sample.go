package cdm

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/riskmon/riskmon/engine/regress"
)

// Series is a run of quarters without gaps. Quarters are numbered 4·year + quarter - 1.
type Series struct {
	Name   string    `json:"name"`
	First  int       `json:"first"`
	Values []float64 `json:"values"`
}

// End returns the quarter after the last.
func (s Series) End() int { return s.First + len(s.Values) }

// Data holds the series that Params names, drivers included. Ratios and rates are fractions.
type Data []Series

// Find returns the named series.
func (d Data) Find(name string) (Series, bool) {
	i := slices.IndexFunc(d, func(s Series) bool { return s.Name == name })
	if i < 0 {
		return Series{}, false
	}
	return d[i], true
}

// term is a regressor, with the sign that its effect should have.
type term struct {
	regress.Column
	sign float64
}

// relation is one equation's data.
type relation struct {
	y regress.Column
	x []term
}

// sample is one sector's data over the quarters that all its series cover.
type sample struct {
	first, length int
	// loans explains total loans. bad explains non-performing ones, with total loans as x[0].
	loans, bad relation
	// netted is the multiple of log loans already taken out of bad.y:
	// 1 makes it the log ratio, 0 leaves the log amount.
	netted float64
	// outlier marks the quarters left out of estimation.
	outlier []bool
}

func newSample(p Params, sector Sector, data Data) (sample, error) {
	names := []string{sector.Ratio, sector.Loans}
	drivers := slices.Concat(sector.LoanDrivers, sector.Drivers)
	for _, driver := range drivers {
		names = append(names, string(driver))
	}
	series := make([]Series, len(names))
	first, end := math.MinInt, math.MaxInt
	for i, name := range names {
		var found bool
		series[i], found = data.Find(name)
		if !found {
			return sample{}, fmt.Errorf("%s is missing", name)
		}
		first, end = max(first, series[i].First), min(end, series[i].End())
		if end-first < p.MinQuarters {
			return sample{}, fmt.Errorf("%s is too short: it leaves %d quarters, and %d are needed",
				name, max(0, end-first), p.MinQuarters)
		}
	}
	s := sample{first: first, length: end - first, outlier: make([]bool, end-first)}
	if p.Proportional {
		s.netted = 1
	}
	columns := make([]regress.Column, len(series))
	for i, one := range series {
		v := variable{form: index}
		if i >= 2 {
			v, _ = drivers[i-2].variable()
		}
		var err error
		if columns[i], err = one.cut(first, end, v.form); err != nil {
			return sample{}, err
		}
		switch {
		case i >= 2+len(sector.LoanDrivers):
			s.bad.x = append(s.bad.x, term{columns[i], v.onBadLoans})
		case i >= 2:
			s.loans.x = append(s.loans.x, term{columns[i], v.onLoans})
		case i == 1:
			// New loans are sound at first, so they can only dilute the ratio.
			s.bad.x = append(s.bad.x, term{columns[i], -s.netted})
		}
		// A jump in the ratio itself is what the model is for.
		if i > 0 {
			s.markOutliers(p, columns[i].Values)
		}
	}
	s.loans.y, s.bad.y = columns[1], columns[0]
	for t, loans := range s.loans.y.Values {
		if s.bad.y.Values[t] > 0 {
			return sample{}, fmt.Errorf("%s is above 100%% in %s", sector.Ratio, quarterName(first+t))
		}
		s.bad.y.Values[t] += (1 - s.netted) * loans
	}
	return s, nil
}

// ratio returns the non-performing share from the left-hand sides of the two equations.
func (s *sample) ratio(bad, loans float64) float64 { return math.Exp(bad - (1-s.netted)*loans) }

// ratios returns the non-performing share in each quarter of the sample.
func (s *sample) ratios() []float64 {
	ratios := make([]float64, s.length)
	for t, bad := range s.bad.y.Values {
		ratios[t] = s.ratio(bad, s.loans.y.Values[t])
	}
	return ratios
}

// ceiling returns what bad.y would be, given log loans, with the ratio at a limit.
func (s *sample) ceiling(limit float64, loans []float64) []float64 {
	ceiling := make([]float64, len(loans))
	for t := range ceiling {
		ceiling[t] = math.Log(limit) + (1-s.netted)*loans[t]
	}
	return ceiling
}

func (s Series) cut(first, end int, f form) (regress.Column, error) {
	values := slices.Clone(s.Values[first-s.First : end-s.First])
	if slices.Min(values) == slices.Max(values) {
		return regress.Column{}, fmt.Errorf("%s is flat", s.Name)
	}
	for t, value := range values {
		values[t] = f.transform(value)
		if math.IsNaN(values[t]) || math.IsInf(values[t], 0) {
			return regress.Column{}, fmt.Errorf(
				"%s is %g in %s; it must be finite, and above zero unless it is a macro rate",
				s.Name, value, quarterName(first+t))
		}
	}
	return regress.Column{Name: s.Name, Values: values}, nil
}

func quarterName(quarter int) string { return fmt.Sprintf("%dQ%d", quarter/4, quarter%4+1) }

// markOutliers leaves out a move far beyond any recession's, as in a lockdown or a
// change of definition, and the quarters in which it unwinds.
func (s *sample) markOutliers(p Params, values []float64) {
	changes := make([]float64, len(values)-1)
	for t := range changes {
		changes[t] = values[t+1] - values[t]
	}
	centre, scale := robustScale(changes)
	for t, change := range changes {
		if scale > 0 && math.Abs(change-centre) > p.OutlierScale*scale {
			for u := t + 1; u < min(s.length, t+1+p.OutlierQuarters); u++ {
				s.outlier[u] = true
			}
		}
	}
}

// robustScale returns the median and a standard deviation that rests on the 10th and 90th
// percentiles, which neither a few outliers nor years of unchanged rates disturb.
func robustScale(values []float64) (centre, scale float64) {
	sorted := slices.Sorted(slices.Values(values))
	quantile := func(p float64) float64 { return stat.Quantile(p, stat.Empirical, sorted, nil) }
	const normalSpan = 2.563
	return quantile(0.5), (quantile(0.9) - quantile(0.1)) / normalSpan
}

// usable returns the quarters that, with their lags, are clear of outliers.
func (s *sample) usable(p Params) []int {
	var quarters []int
	reach := max(p.OwnLags, p.DriverLags) + 1
	for t := reach; t < s.length; t++ {
		if !slices.Contains(s.outlier[t-reach:t+1], true) {
			quarters = append(quarters, s.first+t)
		}
	}
	return quarters
}
