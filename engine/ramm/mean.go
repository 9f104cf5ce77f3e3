package ramm

import (
	"math"

	"github.com/riskmon/riskmon/engine/scenario"
)

// pathSum accumulates paths from today on.
type pathSum struct {
	count  float64
	levels [2][Horizon + 1]levels
}

func (s *pathSum) add(walkers [2]*walker) {
	s.count++
	for country, w := range walkers {
		addLevels(&s.levels[country], w.path[today:])
	}
}

func (s *pathSum) merge(other *pathSum) {
	s.count += other.count
	for country := range s.levels {
		addLevels(&s.levels[country], other.levels[country][:])
	}
}

func addLevels(sum *[Horizon + 1]levels, path []levels) {
	for h := range sum {
		to, from := &sum[h], &path[h]
		for v := range to {
			to[v] += from[v]
		}
	}
}

func (s *pathSum) mean() scenario.Path {
	path := make(scenario.Path, Horizon+1)
	for h := range path {
		path[h] = scenario.Month{US: s.economy(US, h), CA: s.economy(CA, h)}
	}
	return path
}

func (s *pathSum) economy(country Country, h int) scenario.Economy {
	start, now := &s.levels[country][0], &s.levels[country][h]
	index := func(v Variable) float64 { return math.Exp((now[v] - start[v]) / s.count) }
	return scenario.Economy{
		Output: index(Output), Prices: index(Prices), HousePrices: index(HousePrices), Equity: index(Equity),
		HouseholdCredit: index(HouseholdCredit), BusinessCredit: index(BusinessCredit),
		Unemployment: now[Unemployment] / s.count, Spread: now[Spread] / s.count, Stress: now[Stress] / s.count,
		ShortRate: now[ShortRate] / s.count, LongRate: now[LongRate] / s.count,
	}
}
