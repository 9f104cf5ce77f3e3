package systemic

import (
	"math"
	"slices"
)

// Panel is daily series on the index's calendar, oldest first and all equally long.
type Panel struct {
	// Index is the market's returns, with none missing.
	Index []float64
	// Firms hold returns, and State the state variables as known at each day's close.
	Firms, State []Series
}

// Series is one firm's returns or one state variable. NaN marks a day without a value.
type Series struct {
	ID     string
	Values []float64
}

// Days returns the panel's length.
func (p Panel) Days() int { return len(p.Index) }

// Window returns up to the given number of days before day end. It shares memory with p.
func (p Panel) Window(end, days int) Panel {
	first := max(0, end-days)
	cut := func(all []Series) []Series {
		kept := make([]Series, len(all))
		for i, s := range all {
			kept[i] = Series{s.ID, s.Values[first:end]}
		}
		return kept
	}
	return Panel{p.Index[first:end], cut(p.Firms), cut(p.State)}
}

func (p Panel) last(days int) Panel { return p.Window(p.Days(), days) }

// known counts the values that are not missing.
func known(values []float64) (count int) {
	for _, value := range values {
		if !math.IsNaN(value) {
			count++
		}
	}
	return count
}

// nearlyComplete returns the series that have a value on nine days in ten.
func nearlyComplete(all []Series) []Series {
	return slices.DeleteFunc(slices.Clone(all), func(s Series) bool {
		return 10*known(s.Values) < 9*len(s.Values)
	})
}

// orZero reads a day without a price as one without a move.
func orZero(r float64) float64 {
	if math.IsNaN(r) {
		return 0
	}
	return r
}
