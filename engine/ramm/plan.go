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
	country Country
	// posterior is nil for a US block that could not be estimated.
	posterior  *Posterior
	variables  []Variable
	satellites []Variable
	// order is the VAR's variables and then the satellites, and slot is each one's place in it.
	order      [variableCount]Variable
	slot       [variableCount]int
	rules      [variableCount]Satellite
	meanStress float64
	// start is the first month with an unobserved variable.
	start int
	// history holds the VAR's variables month after month, as far as they are observed.
	history []float64
	// levels holds each index against its latest value.
	levels [months]levels
	// fixed holds each month's observed variables up to today, and its judged ones after.
	fixed          [months]variableSet
	judged         [months]levels
	floor, ceiling levels
	// outliers describes the recent moves that were clipped.
	outliers    []string
	aftershocks []aftershock
}

func newPlan(country Country, posterior *Posterior, data Data, p SimulationParams) (*plan, error) {
	pl := &plan{country: country, posterior: posterior, rules: p.Satellites.byVariable(), start: today + 1}
	if posterior != nil {
		pl.variables, pl.meanStress = posterior.Variables, posterior.MeanStress
	}
	pl.history = make([]float64, months*len(pl.variables))
	floors := levels{
		Unemployment: p.UnemploymentFloor, ShortRate: p.RateFloor, LongRate: p.RateFloor, Spread: p.SpreadFloor,
	}
	var outliers []outlier
	for v := range variableCount {
		series := data.find(country, v)
		if i := slices.Index(pl.variables, v); i < 0 {
			pl.backfill(series)
		} else {
			last, err := pl.observe(i, series, data.Month)
			if err != nil {
				return nil, err
			}
			outliers = append(outliers, pl.clipOutliers(i, last, series.Name)...)
		}
		pl.floor[v], pl.ceiling[v] = min(floors[v], pl.levels[today][v]), 1
		if v.isIndex() {
			pl.floor[v], pl.ceiling[v] = math.Inf(-1), math.Inf(1)
		}
	}
	for slot, v := range slices.Concat(pl.variables, pl.satellites) {
		pl.order[slot], pl.slot[v] = v, slot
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
	pl.widen(outliers, data.Month-today, p)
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

// observe copies the recent months of the block's i-th variable, and returns the last of them.
func (pl *plan) observe(i int, series Series, month int) (last int, err error) {
	v, n, origin := series.Variable, len(pl.variables), month-today
	last = min(series.last(), month) - origin
	if len(series.Values) == 0 || series.firstModelled() > origin || last < today-longestEdge {
		return 0, fmt.Errorf("%s is in the estimated model but does not cover the last two years", series.Name)
	}
	if err := series.check(); err != nil {
		return 0, err
	}
	pl.start = min(pl.start, last+1)
	for t := range today + 1 {
		pl.levels[t][v] = v.level(series.at(origin + min(t, last)))
		if v.isIndex() {
			pl.levels[t][v] -= v.level(series.at(origin + last))
		}
		if t <= last {
			pl.fixed[t] |= 1 << v
			pl.history[t*n+i] = series.modelled(origin + t)
		}
	}
	return last, nil
}
