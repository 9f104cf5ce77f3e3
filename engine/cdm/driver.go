package cdm

import (
	"math"
	"strings"

	"github.com/riskmon/riskmon/engine/scenario"
)

// Driver names a variable of the scenario, such as "us.unemployment" or "ca.house_prices".
type Driver string

// form is how a variable is measured, which sets its transform.
type form int

const (
	index form = iota
	// A positiveRate enters in logs like an index. In levels its effect would be exponential.
	positiveRate
	rate
)

// transform returns a value as it enters the equations.
func (f form) transform(value float64) float64 {
	const lowestRate = 0.001
	switch f {
	case index:
		return math.Log(value)
	case positiveRate:
		return math.Log(max(value, lowestRate))
	}
	return value
}

// variable says how a driver enters the equations.
type variable struct {
	form form
	// onLoans and onBadLoans are the signs that its effects should have; zero allows either.
	onLoans, onBadLoans float64
	field               func(*scenario.Economy) *float64
}

func (d Driver) variable() (v variable, known bool) {
	country, name, _ := strings.Cut(string(d), ".")
	type economy = *scenario.Economy
	switch name {
	case "output":
		v = variable{index, 1, -1, func(e economy) *float64 { return &e.Output }}
	case "prices":
		v = variable{index, 1, 0, func(e economy) *float64 { return &e.Prices }}
	case "house_prices":
		v = variable{index, 1, -1, func(e economy) *float64 { return &e.HousePrices }}
	case "commercial_prices":
		v = variable{index, 1, -1, func(e economy) *float64 { return &e.CommercialPrices }}
	case "equity":
		v = variable{index, 1, -1, func(e economy) *float64 { return &e.Equity }}
	case "unemployment":
		v = variable{positiveRate, -1, 1, func(e economy) *float64 { return &e.Unemployment }}
	case "short_rate":
		v = variable{rate, 0, 1, func(e economy) *float64 { return &e.ShortRate }}
	case "long_rate":
		v = variable{rate, 0, 1, func(e economy) *float64 { return &e.LongRate }}
	case "spread":
		v = variable{positiveRate, -1, 1, func(e economy) *float64 { return &e.Spread }}
	}
	return v, v.field != nil && (country == "us" || country == "ca")
}

// IsIndex reports whether a path gives the driver relative to its first month.
func (d Driver) IsIndex() bool {
	v, _ := d.variable()
	return v.form == index
}

// In returns the driver's place in a month. The driver must be one that Params.Validate accepts.
func (d Driver) In(month *scenario.Month) *float64 {
	v, _ := d.variable()
	if strings.HasPrefix(string(d), "us.") {
		return v.field(&month.US)
	}
	return v.field(&month.CA)
}

// along returns the driver in each month of a path, as it enters the equations.
func (d Driver) along(path scenario.Path, levels *scenario.Month) []float64 {
	v, _ := d.variable()
	scale := 1.0
	if v.form == index {
		scale = *d.In(levels) / *d.In(&path[0])
	}
	values := make([]float64, len(path))
	for h := range path {
		values[h] = v.form.transform(scale * *d.In(&path[h]))
	}
	return values
}

// interpolate reads values at a fractional position, holding the ends.
func interpolate(values []float64, at float64) float64 {
	at = min(max(at, 0), float64(len(values)-1))
	i := int(at)
	return values[i] + (at-float64(i))*(values[min(i+1, len(values)-1)]-values[i])
}
