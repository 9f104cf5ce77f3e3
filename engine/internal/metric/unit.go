package metric

import (
	"strconv"
	"strings"
)

// Unit says how a stored value is shown. Stored values are never scaled: ratios stay fractions.
type Unit struct {
	// Name describes the stored value, in the API and in CSV files.
	Name string
	// Axis describes the value as shown: the stored one times Scale, to Decimals places, then Suffix.
	Axis     string
	Scale    float64
	Decimals int
	Suffix   string
}

// The units that metrics are declared in.
var (
	Index       = Unit{Name: "index", Axis: "Index, 0 to 1", Scale: 1, Decimals: 3}
	Percent     = Unit{Name: "fraction", Axis: "Per cent", Scale: 100, Decimals: 2, Suffix: "%"}
	Probability = Unit{Name: "probability", Axis: "Per cent", Scale: 100, Decimals: 1, Suffix: "%"}
	Points      = Unit{Name: "fraction", Axis: "Percentage points", Scale: 100, Decimals: 2, Suffix: " pp"}
	BasisPoints = Unit{Name: "basis points", Axis: "Basis points", Scale: 1, Decimals: 1, Suffix: " bp"}
	Deviations  = Unit{Name: "standard deviations", Axis: "Standard deviations", Scale: 1, Decimals: 2}
	Number      = Unit{Name: "number", Scale: 1, Decimals: 2}
	Count       = Unit{Name: "count", Scale: 1}
	Flag        = Unit{Name: "flag", Scale: 1}
	Days        = Unit{Name: "days", Axis: "Days", Scale: 1, Suffix: " days"}
	Months      = Unit{Name: "months", Axis: "Months", Scale: 1, Suffix: " months"}
	Seconds     = Unit{Name: "seconds", Axis: "Seconds", Scale: 1, Decimals: 3, Suffix: " s"}
	// Money is in the currency of the bank book; see In.
	Money = Unit{Name: "billions", Axis: "Billions", Scale: 1, Decimals: 1, Suffix: " bn"}
	// FundMoney is in the fund book's currency.
	FundMoney = Billions("CAD")
)

// Billions returns the unit of money in a currency that never varies.
func Billions(currency string) Unit { return Money.In(currency) }

// In names the bank book's currency in a unit of Money, and leaves any other unit as it is.
func (u Unit) In(currency string) Unit {
	if u.Name == Money.Name {
		u.Name = currency + " " + Money.Name
		u.Axis = u.Name
	}
	return u
}

// Places returns the unit with another number of decimals.
func (u Unit) Places(decimals int) Unit {
	u.Decimals = decimals
	return u
}

// Format writes a stored value for a reader.
func (u Unit) Format(value float64) string {
	if u == Day {
		return formatDay(value)
	}
	if u != Flag {
		return Decimal(value*u.Scale, u.Decimals) + u.Suffix
	}
	if value > 0 {
		return "yes"
	}
	return "no"
}

// Decimal writes a number with thousands separators and a true minus sign, and never as minus zero.
func Decimal(value float64, decimals int) string {
	text, negative := strings.CutPrefix(strconv.FormatFloat(value, 'f', decimals, 64), "-")
	whole, _, _ := strings.Cut(text, ".")
	for at := len(whole) - 3; at > 0; at -= 3 {
		text = text[:at] + "," + text[at:]
	}
	if negative && strings.Trim(text, "0.") != "" {
		return "−" + text
	}
	return text
}
