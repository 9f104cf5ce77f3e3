package ramm

import (
	"fmt"
	"math"
	"slices"

	"github.com/riskmon/riskmon/engine/internal/simd"
)

// outlier is a recent monthly move far outside a variable's history.
type outlier struct {
	variable Variable
	name     string
	month    int
	// excess is the part of the move beyond the variable's Band.
	move, excess float64
	inLags       bool
}

// clipOutliers leaves each outlier of the block's i-th variable in its level, but lets the dynamics
// see only an ordinary move. For a variable held as a level, that means shifting the months before.
func (pl *plan) clipOutliers(i, last int, name string) (found []outlier) {
	v, n := pl.variables[i], len(pl.variables)
	band, shift := pl.posterior.Bands[i], 0.0
	for t := last; t > 0; t-- {
		move := pl.levels[t][v] - pl.levels[t-1][v]
		excess := move - band.clip(move)
		if v.isDifferenced() {
			pl.history[t*n+i] -= excess
		} else {
			shift += excess
			pl.history[(t-1)*n+i] += shift
		}
		if excess != 0 {
			found = append(found, outlier{v, name, t, move, excess, t > last-pl.posterior.Shape.Lags})
		}
	}
	return found
}

// aftershock is the doubt that outliers leave about a variable. Nobody knows whether a lockdown's
// fall will be undone or repeated, so paths take extra shocks that, like the outlier, stay in the
// level and do not enter the dynamics.
type aftershock struct {
	variable Variable
	// variance is the extra shock's in each month.
	variance [months]float64
}

// widen gives output and unemployment their aftershocks, and describes the outliers that still matter.
// origin is the calendar month of the plan's month 0.
func (pl *plan) widen(found []outlier, origin int, p SimulationParams) {
	for _, o := range found {
		var deviation float64
		if o.variable == Output || o.variable == Unemployment {
			deviation = pl.addDoubt(o.variable, o.month+1, o.excess, p)
		}
		// Jobs are published before GDP, which by Okun's law is then in as much doubt.
		if o.variable == Unemployment && !pl.fixed[o.month].has(Output) {
			pl.addDoubt(Output, o.month, pl.rules[Output].Unemployment*o.excess, p)
		}
		lingers := deviation > pl.posterior.Bands[pl.slot[o.variable]].Width/2
		if !o.inLags && !lingers {
			continue
		}
		effect := "scenarios keep the new level and treat the move as a one-off"
		if deviation > 0 {
			effect = fmt.Sprintf("scenarios keep the new level, and widen its fan by a standard deviation "+
				"of %.1f points for a rebound or a further move", 100*deviation)
		}
		pl.outliers = append(pl.outliers, fmt.Sprintf("%s moved %+.1f%% in %s, far outside its history: %s",
			o.name, 100*o.move, monthName(origin+o.month), effect))
	}
}

// addDoubt adds shocks that fade from the given month on, and whose sum has a standard deviation of
// OutlierDoubt times size. It returns that of the part that falls in unpublished months.
// A variable that is judged, or follows a satellite rule, takes none.
func (pl *plan) addDoubt(v Variable, from int, size float64, p SimulationParams) float64 {
	judged := slices.ContainsFunc(pl.fixed[today+1:], func(s variableSet) bool { return s.has(v) })
	if judged || p.OutlierDoubt == 0 || !slices.Contains(pl.variables, v) {
		return 0
	}
	i := slices.IndexFunc(pl.aftershocks, func(a aftershock) bool { return a.variable == v })
	if i < 0 {
		i, pl.aftershocks = len(pl.aftershocks), append(pl.aftershocks, aftershock{variable: v})
	}
	fade, total := p.OutlierDecay*p.OutlierDecay, 0.0
	deviation := p.OutlierDoubt * size
	variance := (1 - fade) * (deviation * deviation)
	for t := from; t < months; t++ {
		if !pl.fixed[t].has(v) {
			pl.aftershocks[i].variance[t] += variance
			total += variance
		}
		variance *= fade
	}
	return math.Sqrt(total)
}

// addAftershocks adds them to a finished batch. Both countries take the same standard shocks,
// which raise unemployment as they lower output.
func (w *walker) addAftershocks(shocks *batchShocks) {
	for i := range w.aftershocks {
		a := &w.aftershocks[i]
		slot, sum, shock := w.slot[a.variable], w.nudges[:1], w.scratch[:1]
		clear(sum)
		for t := w.start; t < months; t++ {
			if w.fixed[t].has(a.variable) {
				continue
			}
			w.scale[0] = float32(a.variable.stressSign() * math.Sqrt(a.variance[t]))
			simd.Mirror(shock, shocks.aftershocks[t-firstShock:])
			simd.AddScaled(sum, sum, w.scale[:], shock)
			level := w.path[t][slot:][:1]
			simd.AddScaled(level, level, ones[:], sum)
			simd.Clamp(level, w.low[slot:], w.high[slot:])
		}
	}
}
