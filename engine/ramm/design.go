package ramm

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
)

// Shape gives the dimensions of a block. Its regressors are the own lags, oldest
// first; then the foreign lags, oldest first and ending in the current month; then 1.
type Shape struct {
	Own         int `json:"own"`
	Lags        int `json:"lags"`
	Foreign     int `json:"foreign"`
	ForeignLags int `json:"foreign_lags"`
}

func (s Shape) ownWidth() int   { return s.Own * s.Lags }
func (s Shape) regressors() int { return s.ownWidth() + s.Foreign*(s.ForeignLags+1) + 1 }

// gather fills x with month t's regressors from histories that hold one month after another.
func (s Shape) gather(x, own, foreign []float64, t int) { x[gatherLags(&s, x, own, foreign, t)] = 1 }

// gatherLags fills in all regressors but the last, and returns their number.
func gatherLags[T any](s *Shape, x, own, foreign []T, t int) int {
	at := copy(x, own[(t-s.Lags)*s.Own:t*s.Own])
	return at + copy(x[at:], foreign[(t-s.ForeignLags)*s.Foreign:(t+1)*s.Foreign])
}

// Band is the range of a variable's ordinary monthly moves.
type Band struct {
	Centre float64 `json:"centre"`
	// Width is the distance from Centre at which a move becomes an outlier; zero for no limit.
	Width float64 `json:"width"`
}

// excess returns a move's distance from the centre in widths, or 1 for an ordinary move.
func (b Band) excess(move float64) float64 {
	if b.Width == 0 {
		return 1
	}
	return max(1, math.Abs(move-b.Centre)/b.Width)
}

func (b Band) clip(move float64) float64 {
	if b.excess(move) == 1 {
		return move
	}
	return b.Centre + math.Copysign(b.Width, move-b.Centre)
}

// moves returns each month's change in the column's level.
func (c Column) moves() []float64 {
	if c.Variable.isDifferenced() {
		return c.Values
	}
	moves := make([]float64, len(c.Values))
	floats.SubTo(moves[1:], c.Values[1:], c.Values[:len(moves)-1])
	return moves
}

// band measures spread by the 5-95% range, which neither a few outliers nor
// the many zero changes of a rounded series distort.
func (c Column) band(limit float64) Band {
	if !c.Variable.hasOutliers() {
		return Band{}
	}
	const normalRange = 3.29 // the 5-95% range of a standard normal
	q := quantilesOf(slices.Clone(c.moves()))
	return Band{Centre: q.P50, Width: limit * (q.P95 - q.P05) / normalRange}
}

// scaling standardises a column, so that one prior suits every variable.
type scaling struct {
	variable Variable
	mean     float64
	// unit and persistence are the residual standard deviation and slope of an AR(1).
	unit, persistence float64
}

func (c Column) scaling(weights []float64) scaling {
	const mostPersistent = 0.97 // keeps the prior's centre clear of explosive draws
	before, after, w := c.Values[:len(c.Values)-1], c.Values[1:], weights[1:]
	_, slope := stat.LinearRegression(before, after, w, false)
	if math.IsNaN(slope) {
		slope = 0
	}
	slope = min(max(slope, -mostPersistent), mostPersistent)
	residuals := floats.AddScaledTo(make([]float64, len(after)), after, -slope, before)
	unit := max(stat.PopStdDev(residuals, w), 1e-9)
	return scaling{variable: c.Variable, mean: stat.Mean(after, w), unit: unit, persistence: slope}
}

// design is a sample as a standardised, weighted regression.
type design struct {
	Shape
	// rows holds each month's regressors and then its outcomes, times the root of its weight.
	rows *mat.Dense
	// skipped is the number of months that serve only as lags.
	skipped int
	stress  []float64
	// scalings and bands hold the own variables, then the foreign ones.
	scalings []scaling
	bands    []Band
	// sources holds the index in scalings of every regressor but the last.
	sources []int
	// perUnit and means hold those regressors' scalings.
	perUnit, means []float64
}

func newDesign(sample Sample, p EstimationParams) *design {
	d := &design{
		Shape:   Shape{len(sample.Own), p.Lags, len(sample.Foreign), p.ForeignLags},
		skipped: max(p.Lags, p.ForeignLags, p.MaxDelay),
		stress:  sample.Own[0].Values,
	}
	all := slices.Concat(sample.Own, sample.Foreign)
	for _, column := range all {
		d.bands = append(d.bands, column.band(p.OutlierLimit))
	}
	weights := outlierWeights(all, d.bands, max(p.Lags, p.ForeignLags))
	for _, column := range all {
		d.scalings = append(d.scalings, column.scaling(weights))
	}
	own, foreign := interleave(sample.Own, d.scalings), interleave(sample.Foreign, d.scalings[d.Own:])
	k := d.regressors()
	for j := range k - 1 {
		variable, _ := d.source(j)
		d.sources = append(d.sources, variable)
		d.perUnit = append(d.perUnit, 1/d.scalings[variable].unit)
		d.means = append(d.means, d.scalings[variable].mean)
	}
	d.rows = mat.NewDense(len(d.stress)-d.skipped, k+d.Own, nil)
	for t := d.skipped; t < len(d.stress); t++ {
		row := d.rows.RawRowView(t - d.skipped)
		d.gather(row, own, foreign, t)
		copy(row[k:], own[t*d.Own:])
		floats.Scale(math.Sqrt(weights[t]), row)
	}
	return d
}

// outlierWeights gives a month that holds an outlier, or has one among its lags,
// the weight excess⁻⁴: the wilder the month, the less it moves the estimates.
func outlierWeights(columns []Column, bands []Band, lags int) []float64 {
	weights := slices.Repeat([]float64{1}, len(columns[0].Values))
	for i, column := range columns {
		for t, move := range column.moves() {
			weight := math.Pow(bands[i].excess(move), -4)
			for later := t; later <= min(t+lags, len(weights)-1); later++ {
				weights[later] = min(weights[later], weight)
			}
		}
	}
	return weights
}

// interleave returns the standardised columns one month after another.
func interleave(columns []Column, scalings []scaling) []float64 {
	if len(columns) == 0 {
		return nil
	}
	flat := make([]float64, len(columns)*len(columns[0].Values))
	for i, column := range columns {
		for t, value := range column.Values {
			flat[t*len(columns)+i] = (value - scalings[i].mean) / scalings[i].unit
		}
	}
	return flat
}

// source returns the index in scalings of regressor j, and its lag.
func (d *design) source(j int) (variable, lag int) {
	if j < d.ownWidth() {
		return j % d.Own, d.Lags - j/d.Own
	}
	j -= d.ownWidth()
	return d.Own + j%d.Foreign, d.ForeignLags - j/d.Foreign
}

// restore puts standardised dynamics in the variables' own units, and returns them.
func (d *design) restore(out Dynamics) Dynamics {
	k := d.regressors()
	for i, outcome := range d.scalings[:d.Own] {
		floats.Scale(outcome.unit, out.Root[i*d.Own:(i+1)*d.Own])
		row := out.Coefficients[i*k : (i+1)*k]
		intercept := outcome.mean + outcome.unit*row[k-1]
		for j, perUnit := range d.perUnit {
			row[j] *= outcome.unit * perUnit
			intercept -= row[j] * d.means[j]
		}
		row[k-1] = intercept
	}
	return out
}
