package ramm

import (
	"fmt"
	"math"
	"slices"
)

// A path's months are numbered from the oldest lag that the ragged edge can need.
const (
	today  = longestEdge + longestLag
	months = today + Horizon + 1
)

// levels is one country in one month, with indices as logarithms.
type levels [variableCount]float64

// variableSet has bit v set for each variable v in it.
type variableSet uint16

func (s variableSet) has(v Variable) bool { return s&(1<<v) != 0 }

// plan is what all of a day's paths share for one country: history, the ragged
// edge, judgements and bounds.
type plan struct {
	// posterior is nil for a US block that could not be estimated.
	posterior  *Posterior
	variables  []Variable
	satellites []Variable
	rules      [variableCount]Satellite
	meanStress float64
	// start is the first month with an unobserved variable.
	start int
	// history holds the VAR's variables month after month, as far as they are observed.
	history []float64
	levels  [months]levels
	// fixed holds each month's observed variables up to today, and its judged ones after.
	fixed          [months]variableSet
	judged         [months]levels
	floor, ceiling levels
	// outliers describes the recent moves that were clipped.
	outliers []string
}

func newPlan(country Country, posterior *Posterior, data Data, p SimulationParams) (*plan, error) {
	pl := &plan{posterior: posterior, rules: p.Satellites.byVariable(), start: today + 1}
	if posterior != nil {
		pl.variables, pl.meanStress = posterior.Variables, posterior.MeanStress
	}
	pl.history = make([]float64, months*len(pl.variables))
	floors := levels{Unemployment: p.UnemploymentFloor, ShortRate: p.RateFloor, LongRate: p.RateFloor, Spread: p.SpreadFloor}
	for v := range variableCount {
		series := data.find(country, v)
		if i := slices.Index(pl.variables, v); i < 0 {
			pl.backfill(series)
		} else if err := pl.observe(i, series, data.Month); err != nil {
			return nil, err
		}
		pl.floor[v], pl.ceiling[v] = min(floors[v], pl.levels[today][v]), 1
		if v.isIndex() {
			pl.floor[v], pl.ceiling[v] = math.Inf(-1), math.Inf(1)
		}
	}
	if posterior == nil {
		pl.meanStress = pl.levels[today][Stress]
	}
	for _, j := range p.Judgements {
		for i, value := range j.Values {
			if t := today + j.Month + i; j.Country == country {
				pl.fixed[t] |= 1 << j.Variable
				pl.judged[t][j.Variable] = j.Variable.level(value)
			}
		}
	}
	return pl, nil
}

// backfill gives a satellite variable its latest value, or its trend as a past.
func (pl *plan) backfill(series Series) {
	v := series.Variable
	pl.satellites = append(pl.satellites, v)
	value := pl.rules[v].Start
	if len(series.Values) > 0 && series.check() == nil {
		value = series.at(series.last())
	}
	for t := range today + 1 {
		if v.isIndex() {
			value = pl.rules[v].Trend * float64(t-today) / 12
		}
		pl.levels[t][v] = value
	}
}

// observe copies the recent months of the block's i-th variable.
func (pl *plan) observe(i int, series Series, month int) error {
	v, n, origin := series.Variable, len(pl.variables), month-today
	last := min(series.last(), month) - origin
	if len(series.Values) == 0 || series.firstModelled() > origin || last < today-longestEdge {
		return fmt.Errorf("%s is in the estimated model but does not cover the last two years", series.Name)
	}
	if err := series.check(); err != nil {
		return err
	}
	pl.start = min(pl.start, last+1)
	for t := range today + 1 {
		pl.levels[t][v] = v.level(series.at(origin + min(t, last)))
		if t <= last {
			pl.fixed[t] |= 1 << v
			pl.history[t*n+i] = series.modelled(origin + t)
		}
	}
	// An outlier stays in the level, but the dynamics see only an ordinary move.
	// For a variable held as a level, that means shifting the months before it.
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
		if excess != 0 && t > last-pl.posterior.Shape.Lags {
			pl.outliers = append(pl.outliers, fmt.Sprintf(
				"%s moved %+.1f%% in %s, far outside its history: scenarios keep the new level, treat the move as a one-off and assume no rebound",
				series.Name, 100*move, monthName(origin+t)))
		}
	}
	return nil
}
