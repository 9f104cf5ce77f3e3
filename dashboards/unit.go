package dashboards

import (
	"strconv"
	"strings"
)

// Unit says how a stored value is shown. Stored values are never scaled: ratios stay fractions.
type Unit struct {
	// Name describes the stored value, in the API and in CSV files.
	Name string
	// Axis describes the value as shown, which is the stored one times Scale, to Decimals places, then Suffix.
	Axis     string
	Scale    float64
	Decimals int
	Suffix   string
}

var (
	index    = Unit{Name: "index", Axis: "Index, 0 to 1", Scale: 1, Decimals: 3}
	percent  = Unit{Name: "fraction", Axis: "Per cent", Scale: 100, Decimals: 2, Suffix: "%"}
	chance   = Unit{Name: "probability", Axis: "Per cent", Scale: 100, Decimals: 1, Suffix: "%"}
	points   = Unit{Name: "fraction", Axis: "Percentage points", Scale: 100, Decimals: 2, Suffix: " pp"}
	billions = Unit{Name: "CAD billions", Axis: "CAD billions", Scale: 1, Decimals: 1, Suffix: " bn"}
	smallSum = Unit{Name: "CAD billions", Axis: "CAD billions", Scale: 1, Decimals: 3, Suffix: " bn"}
	bps      = Unit{Name: "basis points", Axis: "Basis points", Scale: 1, Decimals: 1, Suffix: " bp"}
	sigmas   = Unit{Name: "standard deviations", Axis: "Standard deviations", Scale: 1, Decimals: 2}
	number   = Unit{Name: "number", Scale: 1, Decimals: 2}
	count    = Unit{Name: "count", Scale: 1}
	flag     = Unit{Name: "flag", Scale: 1}
	days     = Unit{Name: "days", Axis: "Days", Scale: 1, Suffix: " days"}
	seconds  = Unit{Name: "seconds", Axis: "Seconds", Scale: 1, Decimals: 3, Suffix: " s"}
)

// Format writes a stored value for a reader.
func (u Unit) Format(value float64) string {
	if u == flag {
		if value > 0 {
			return "yes"
		}
		return "no"
	}
	return Decimal(value*u.Scale, u.Decimals) + u.Suffix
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
