package ramm

import (
	"math"

	"github.com/riskmon/riskmon/engine/scenario"
)

// course is one path from today on, or a sum of paths, by Country, month and Variable.
type course [2][Horizon + 1]levels

// addScaled adds weight times another course.
func (c *course) addScaled(weight float64, other *course) {
	for country := range c {
		for h := range c[country] {
			to, from := &c[country][h], &other[country][h]
			for v := range to {
				to[v] += weight * from[v]
			}
		}
	}
}

// path converts a course, or a mean of courses.
func (c *course) path(plans [2]*plan) scenario.Path {
	path := make(scenario.Path, Horizon+1)
	for h := range path {
		path[h] = scenario.Month{US: plans[US].economy(&c[US], h), CA: plans[CA].economy(&c[CA], h)}
	}
	return path
}

func (pl *plan) economy(path *[Horizon + 1]levels, h int) scenario.Economy {
	rate := func(v Variable) float64 { return pl.exact(today+h, v, path[h][v]) }
	index := func(v Variable) float64 { return math.Exp(pl.exact(today+h, v, path[h][v]-path[0][v])) }
	return scenario.Economy{
		Output: index(Output), Prices: index(Prices), HousePrices: index(HousePrices), Equity: index(Equity),
		HouseholdCredit: index(HouseholdCredit), BusinessCredit: index(BusinessCredit),
		Unemployment: rate(Unemployment), Spread: rate(Spread), Stress: rate(Stress),
		ShortRate: rate(ShortRate), LongRate: rate(LongRate),
	}
}

// exact replaces a simulated level, which has single precision, with the one observed or judged.
func (pl *plan) exact(t int, v Variable, simulated float64) float64 {
	switch {
	case !pl.fixed[t].has(v):
		return simulated
	case t > today:
		return pl.judged[t][v]
	}
	return pl.levels[t][v]
}
