// Package scenario defines the shocks and macro paths that models pass to one another, and
// builds the paths that are set by a [Rule] or a [Table]. See docs/scenarios.md.
// Rates, spreads and returns are fractions: 0.01 is 100 basis points.
package scenario

import "cmp"

// Economy is one country in one month. Levels are indices, 1 in a path's first month.
type Economy struct {
	// Output is real GDP for Canada and industrial production for the US.
	Output          float64 `json:"output"`
	Prices          float64 `json:"prices"`
	HousePrices     float64 `json:"house_prices"`
	Equity          float64 `json:"equity"`
	HouseholdCredit float64 `json:"household_credit"`
	BusinessCredit  float64 `json:"business_credit"`
	// GDP and CommercialPrices are zero throughout a path that does not give them.
	// Read them by RealGDP and CommercialProperty.
	GDP              float64 `json:"gdp,omitzero"`
	CommercialPrices float64 `json:"commercial_prices,omitzero"`

	Unemployment float64 `json:"unemployment"`
	ShortRate    float64 `json:"short_rate"`
	LongRate     float64 `json:"long_rate"`
	// Spread is the Baa corporate yield less the long government yield.
	Spread float64 `json:"spread"`
	// Stress is the stress index, in [0, 1].
	Stress float64 `json:"stress"`
}

// RealGDP returns the index of real GDP. Output stands in where the path has none.
func (e Economy) RealGDP() float64 { return cmp.Or(e.GDP, e.Output) }

// CommercialProperty returns the index of commercial property prices.
// House prices stand in where the path has none.
func (e Economy) CommercialProperty() float64 { return cmp.Or(e.CommercialPrices, e.HousePrices) }

// Month is both countries in one month.
type Month struct {
	US Economy `json:"us"`
	CA Economy `json:"ca"`
}

// Path is a monthly scenario. Element 0 is today and element h is h months ahead.
type Path []Month
