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
	names := [...]string{"output", "prices", "house_prices", "equity", "household_credit", "business_credit"}
	for i, index := range [...]float64{e.Output, e.Prices, e.HousePrices, e.Equity, e.HouseholdCredit, e.BusinessCredit} {
		if !(index > 0) || math.IsInf(index, 0) {
			return fmt.Errorf("%s is %g; an index must be above zero", names[i], index)
		}
	}
	rates := [...]string{"unemployment", "short_rate", "long_rate", "spread"}
	for i, rate := range [...]float64{e.Unemployment, e.ShortRate, e.LongRate, e.Spread} {
		if !(math.Abs(rate) < 1) {
			return fmt.Errorf("%s is %g; rates are fractions", rates[i], rate)
		}
	}
	return nil
}

// Steady returns a path of the given months in which nothing moves from today's rates.
func Steady(today Month, months int) Path {
	for _, e := range []*Economy{&today.US, &today.CA} {
		e.Output, e.Prices, e.HousePrices, e.Equity, e.HouseholdCredit, e.BusinessCredit = 1, 1, 1, 1, 1, 1
	}
	path := make(Path, months+1)
	for h := range path {
		path[h] = today
	}
	return path
}
