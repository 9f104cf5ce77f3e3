package ramm

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Split divides months between the regimes: a month is high when the stress
// index Delay months earlier exceeds Threshold.
type Split struct {
	Threshold float64 `json:"threshold"`
	Delay     int     `json:"delay"`
}

// candidate is a split with the posterior of each regime under it.
type candidate struct {
	Split
	regimes []conjugate
	// anchors, if not nil, are dummy observations that each regime takes once the split is drawn.
	anchors *mat.SymDense
}

var (
	errSingular = errors.New("its variables are collinear once lagged; use a smaller tightness or fewer lags")
	errNoSplit  = errors.New("no threshold leaves the prior's share of months in the high regime; " +
		"the index has too many equal values, or the prior is too narrow")
)

// candidates lists every split that the prior allows. Lowering the threshold
// moves one month at a time between the regimes' cross-products.
func candidates(d *design, p EstimationParams) ([]candidate, error) {
	months, size := d.rows.Dims()
	whole := mat.NewSymDense(size, nil)
	whole.SymRankK(minnesota(d, p, 1, ownPersistence(d)), 1, d.rows.T())
	pooled, ok := newConjugate(d.Shape, whole, months)
	if !ok {
		return nil, errSingular
	}
	if p.Regimes == 1 {
		return []candidate{{Split{Threshold: 1, Delay: 1}, []conjugate{pooled}, nil}}, nil
	}
	prior := minnesota(d, p, p.RegimeTightness, pooled.mean())
	whole.SymRankK(prior, 1, d.rows.T())
	var held *mat.SymDense
	if p.AnchorTightness > 0 {
		held = anchors(d, p, pooled.mean())
	}
	var all []candidate
	low, high := mat.NewSymDense(size, nil), mat.NewSymDense(size, nil)
	for delay := 1; delay <= p.MaxDelay; delay++ {
		trigger := d.stress[d.skipped-delay:][:months]
		order := descending(trigger)
		low.CopySym(whole)
		high.CopySym(prior)
		for count := 1; float64(count) <= p.MaxHighShare*float64(months); count++ {
			row := d.rows.RowView(order[count-1])
			low.SymRankOne(low, -1, row)
			high.SymRankOne(high, 1, row)
			above, below := trigger[order[count-1]], trigger[order[count]]
			if float64(count) < p.MinHighShare*float64(months) || above == below {
				continue
			}
			calm, calmOK := newConjugate(d.Shape, low, months-count)
			stressed, stressedOK := newConjugate(d.Shape, high, count)
			if !calmOK || !stressedOK {
				return nil, errSingular
			}
			all = append(all, candidate{Split{(above + below) / 2, delay}, []conjugate{calm, stressed}, held})
		}
	}
	if len(all) == 0 {
		return nil, errNoSplit
	}
	return all, nil
}

// descending returns the indices of values from largest to smallest, ties in their own order.
func descending(values []float64) []int {
	order := make([]int, len(values))
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Or(cmp.Compare(values[b], values[a]), a-b) })
	return order
}

// cumulativePosterior returns the candidates' distribution function, with
// coefficients and covariances integrated out.
func cumulativePosterior(all []candidate) []float64 {
	mass := make([]float64, len(all))
	for i, c := range all {
		for _, regime := range c.regimes {
			mass[i] += regime.logEvidence()
		}
	}
	total := floats.LogSumExp(mass)
	for i := range mass {
		mass[i] = math.Exp(mass[i] - total)
	}
	floats.CumSum(mass, mass)
	mass[len(mass)-1] = 1
	return mass
}
