package ramm

import (
	"fmt"
	"math"
	"slices"

	"github.com/riskmon/riskmon/engine/scenario"
)

// Variable is one field of scenario.Economy.
type Variable int

// The variables, in the order in which a block holds them. Stress comes first,
// and each satellite rule reads only variables that precede its own.
const (
	Stress Variable = iota
	Unemployment
	Output
	Prices
	ShortRate
	LongRate
	Spread
	Equity
	HousePrices
	HouseholdCredit
	BusinessCredit
	variableCount
)

var variableNames = [variableCount]string{
	"stress", "unemployment", "output", "prices", "short_rate", "long_rate",
	"spread", "equity", "house_prices", "household_credit", "business_credit",
}

func (v Variable) String() string { return variableNames[v] }

// MarshalText writes the variable's name.
func (v Variable) MarshalText() ([]byte, error) { return []byte(v.String()), nil }

// UnmarshalText reads a variable's name.
func (v *Variable) UnmarshalText(text []byte) error {
	i := slices.Index(variableNames[:], string(text))
	if i < 0 {
		return fmt.Errorf("%.40q is not one of the variables %v", text, variableNames)
	}
	*v = Variable(i)
	return nil
}

// isIndex reports whether the variable's level is held as a logarithm.
func (v Variable) isIndex() bool { return v == Output || v == Prices || v >= Equity }

func (v Variable) isRate() bool { return v == ShortRate || v == LongRate }

// isDifferenced reports whether the VAR explains the monthly change, not the level.
func (v Variable) isDifferenced() bool { return v.isIndex() || v.isRate() }

// hasOutliers reports whether a huge move is a one-off, such as a lockdown or a
// break in a series. Huge moves in market prices are what the model is about.
func (v Variable) hasOutliers() bool { return v == Unemployment || v.isIndex() && v != Equity }

// mayStartLate reports whether months before the series began take its mean
// growth. Credit begins in 1990, and is not worth a recession's worth of sample.
func (v Variable) mayStartLate() bool { return v == HouseholdCredit || v == BusinessCredit }

// level converts a published value to the scale on which paths accumulate.
func (v Variable) level(value float64) float64 {
	if v.isIndex() {
		return math.Log(value)
	}
	return value
}

// Country is a block of the model.
type Country int

// The countries, in the order in which they are simulated.
const (
	US Country = iota
	CA
)

func (c Country) String() string { return [...]string{"us", "ca"}[c] }

// CountryOf returns the block of an economy.
func CountryOf(economy scenario.Country) Country {
	if economy == scenario.UnitedStates {
		return US
	}
	return CA
}

// MarshalText writes "us" or "ca".
func (c Country) MarshalText() ([]byte, error) { return []byte(c.String()), nil }

// UnmarshalText reads "us" or "ca".
func (c *Country) UnmarshalText(text []byte) error {
	switch string(text) {
	case "us":
		*c = US
	case "ca":
		*c = CA
	default:
		return fmt.Errorf("%.40q is not a country: use us or ca", text)
	}
	return nil
}

// Low and High index whatever is held for each regime.
const (
	Low = iota
	High
)
