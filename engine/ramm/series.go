package ramm

import (
	"fmt"
	"math"
	"slices"
)

// Series is a run of consecutive monthly values in published units, rates as fractions.
type Series struct {
	Variable Variable `json:"variable"`
	// Name is what messages call the series.
	Name string `json:"name"`
	// First is the month of Values[0].
	First  int       `json:"first"`
	Values []float64 `json:"values"`
}

// Data is what is known today. Series end in different months; a market
// series holds today's value as its value for the current month.
type Data struct {
	// Month is the current month.
	Month int `json:"month"`
	// Series is indexed by Country. One with no values is reported as absent.
	Series [2][]Series `json:"series"`
}

// longestGap is the most missing months that Append bridges.
const longestGap = 6

// Append adds the value of a month after the last. It bridges a short gap with
// a straight line, and starts the series afresh after a long one.
func (s *Series) Append(month int, value float64) {
	gap := month - s.last() - 1
	if len(s.Values) == 0 || gap > longestGap {
		s.First, s.Values = month, []float64{value}
		return
	}
	before := s.at(s.last())
	for i := 1; i <= gap; i++ {
		s.Values = append(s.Values, before+(value-before)*float64(i)/float64(gap+1))
	}
	s.Values = append(s.Values, value)
}

// Extend continues a rate past its last month with the changes of a proxy, or
// with its values if the two never overlap.
// The proxy replaces it when it is empty or the proxy covers more at both ends.
func (s Series) Extend(proxy Series) Series {
	switch {
	case len(proxy.Values) == 0 || len(s.Values) > 0 && proxy.last() < s.last():
		return s
	case len(s.Values) == 0 || proxy.First < s.First:
		return proxy
	}
	offset := 0.0
	if proxy.First <= s.last() {
		offset = s.at(s.last()) - proxy.at(s.last())
	}
	s.Values = slices.Clone(s.Values)
	for month := max(s.last()+1, proxy.First); month <= proxy.last(); month++ {
		s.Append(month, proxy.at(month)+offset)
	}
	return s
}

// Less returns s minus other over the months that both cover.
func (s Series) Less(other Series) Series {
	difference := Series{Variable: s.Variable, Name: s.Name + " less " + other.Name}
	for month := max(s.First, other.First); month <= min(s.last(), other.last()); month++ {
		difference.Append(month, s.at(month)-other.at(month))
	}
	return difference
}

func (s Series) last() int { return s.First + len(s.Values) - 1 }

func (s Series) at(month int) float64 { return s.Values[month-s.First] }

// firstModelled is the first month for which modelled has a value.
func (s Series) firstModelled() int {
	if s.Variable.isDifferenced() {
		return s.First + 1
	}
	return s.First
}

// modelled returns the month's value in the form that the VAR explains.
func (s Series) modelled(month int) float64 {
	switch {
	case s.Variable.isIndex():
		return math.Log(s.at(month) / s.at(month-1))
	case s.Variable.isRate():
		return s.at(month) - s.at(month-1)
	}
	return s.at(month)
}

// check refuses values that would turn into NaN.
func (s Series) check() error {
	for i, value := range s.Values {
		if !(math.Abs(value) < 1e15) || s.Variable.isIndex() && value < 1e-15 {
			return fmt.Errorf("%s has the impossible value %g in %s", s.Name, value, monthName(s.First+i))
		}
	}
	return nil
}

// Recent returns as much of the data as Simulate needs.
func (d Data) Recent() Data {
	for country, all := range d.Series {
		d.Series[country] = slices.Clone(all)
		for i, s := range all {
			if cut := min(d.Month-today-1, s.last()) - s.First; cut > 0 {
				d.Series[country][i].First, d.Series[country][i].Values = s.First+cut, s.Values[cut:]
			}
		}
	}
	return d
}

func (d Data) find(c Country, v Variable) Series {
	for _, s := range d.Series[c] {
		if s.Variable == v {
			return s
		}
	}
	return Series{Variable: v, Name: c.String() + "." + v.String()}
}

func monthName(month int) string { return fmt.Sprintf("%04d-%02d", month/12, month%12+1) }
