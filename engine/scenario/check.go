package scenario

import (
	"fmt"
	"math"
)

// Check reports the first index that is not above zero, or rate that is not a fraction.
func (p Path) Check() error {
	for h, month := range p {
		if err := month.US.check(); err != nil {
			return fmt.Errorf("month %d of the scenario: US %w", h, err)
		}
		if err := month.CA.check(); err != nil {
			return fmt.Errorf("month %d of the scenario: Canadian %w", h, err)
		}
	}
	return nil
}

func (e Economy) check() error {
	type figure struct {
		name  string
		value float64
	}
	indices := [...]figure{
		{"output", e.Output}, {"prices", e.Prices}, {"house_prices", e.HousePrices}, {"equity", e.Equity},
		{"household_credit", e.HouseholdCredit}, {"business_credit", e.BusinessCredit},
		{"gdp", e.RealGDP()}, {"commercial_prices", e.CommercialProperty()},
	}
	for _, index := range indices {
		if !(index.value > 0) || math.IsInf(index.value, 0) {
			return fmt.Errorf("%s is %g; an index must be above zero", index.name, index.value)
		}
	}
	rates := [...]figure{
		{"unemployment", e.Unemployment}, {"short_rate", e.ShortRate},
		{"long_rate", e.LongRate}, {"spread", e.Spread},
	}
	for _, rate := range rates {
		if !(math.Abs(rate.value) < 1) {
			return fmt.Errorf("%s is %g; rates are fractions", rate.name, rate.value)
		}
	}
	return nil
}

// Steady returns a path of the given months in which nothing moves from today's rates.
func Steady(today Month, months int) Path {
	for _, e := range []*Economy{&today.US, &today.CA} {
		e.Output, e.Prices, e.HousePrices, e.Equity = 1, 1, 1, 1
		e.HouseholdCredit, e.BusinessCredit = 1, 1
		e.GDP, e.CommercialPrices = 0, 0
	}
	path := make(Path, months+1)
	for h := range path {
		path[h] = today
	}
	return path
}
