package depositrun

import (
	"math"

	"github.com/riskmon/riskmon/engine/fdic"
)

// Curve holds Treasury yields at 2, 5 and 10 years, as fractions.
type Curve [3]float64

var curveYears = [...]float64{2, 5, 10}

// At interpolates between the maturities, and is flat beyond them.
func (c Curve) At(years float64) float64 {
	for i := 1; i < len(c); i++ {
		if years <= curveYears[i] {
			part := max(0, years-curveYears[i-1]) / (curveYears[i] - curveYears[i-1])
			return c[i-1] + part*(c[i]-c[i-1])
		}
	}
	return c[len(c)-1]
}

// History is the yield curve of consecutive quarters.
type History struct {
	First fdic.Quarter `json:"first"`
	// Means holds the yields at which a quarter's purchases were made, and Closes those at
	// which its filing was marked.
	Means  []Curve `json:"means"`
	Closes []Curve `json:"closes"`
}

// index returns a quarter's position, or that of the nearest quarter known.
func (h *History) index(quarter fdic.Quarter) int {
	return min(max(int(quarter-h.First), 0), len(h.Means)-1)
}

// vintages gives the mean yield at which a book of one duration was bought. Each quarter a
// share of it is repaid, and what the bank holds beyond the rest is new.
type vintages struct {
	history *History
	years   float64
	// kept is the share of a book that is still there a quarter later.
	kept float64
	// bought is the yield in each quarter, and steady that of a book whose size never changed.
	bought, steady []float64
}

func newVintages(h *History, years float64) vintages {
	v := vintages{history: h, years: years, kept: math.Exp(-0.25 / years)}
	yield := h.Means[0].At(years)
	for _, curve := range h.Means {
		yield = v.kept*yield + (1-v.kept)*curve.At(years)
		v.bought = append(v.bought, curve.At(years))
		v.steady = append(v.steady, yield)
	}
	return v
}

// bookYield returns the mean purchase yield of a book with the given sizes, the last in quarter.
// A bank that grew fast while yields were low holds more of them.
func (v *vintages) bookYield(sizes []float64, quarter fdic.Quarter) float64 {
	first := quarter - fdic.Quarter(len(sizes)-1)
	yield := v.steady[v.history.index(first)]
	for i := 1; i < len(sizes); i++ {
		old := 0.0
		if sizes[i] > 0 {
			old = min(1, v.kept*sizes[i-1]/sizes[i])
		}
		yield = old*yield + (1-old)*v.bought[v.history.index(first+fdic.Quarter(i))]
	}
	return yield
}
