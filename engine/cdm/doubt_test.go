package cdm

import (
	"math"
	"slices"
	"testing"

	"github.com/riskmon/riskmon/engine/scenario"
)

// coverage estimates on many short histories and counts the outcomes inside the 90% band, two
// years on along the drivers' true path. The last quarter before today is not yet published.
func coverage(t *testing.T, p Params) float64 {
	const worlds, known, today, ahead = 300, 48, 49, 8
	inside := 0
	for seed := range uint64(worlds) {
		all := world(100+seed, today+ahead+2, -0.1)
		past := slices.Clone(all)
		for i := range past {
			past[i].Values = past[i].Values[:known]
		}
		// A quarter's mean stands at its middle.
		at := func(series, month int) float64 { return interpolate(all[series].Values, today-0.5+float64(month)/3) }
		path := scenario.Steady(scenario.Month{}, 3*ahead+3)
		for month := range path {
			path[month].CA.Unemployment, path[month].CA.Prices = at(0, month), at(1, month)/at(1, 0)
		}
		now := Today{Month: float64(3 * (all[0].First + today))}
		now.Levels.CA.Prices = at(1, 0)
		f, err := estimate(t, p, past).Project(now, path)
		if err != nil {
			t.Fatal(err)
		}
		low, high := f.Band(f.Sector("farms"), ahead, 0.05)
		if outcome := all[3].Values[today-1+ahead]; low <= outcome && outcome <= high {
			inside++
		}
	}
	return float64(inside) / worlds
}

func TestTheBandCoversOnlyWithCoefficientError(t *testing.T) {
	p := params(t)
	p.Draws, p.Sectors = 400, p.Sectors[:1]
	with := coverage(t, p)
	p.CoefficientDraws = 0
	without := coverage(t, p)
	t.Logf("the 90%% band holds %.2f of outcomes, and %.2f with the coefficients taken as exact", with, without)
	if with < 0.77 || with > 0.96 || without > with-0.05 {
		t.Fail()
	}
}

func TestTheBandWidensAwayFromTheSample(t *testing.T) {
	data := world(9, 60, -0.25)
	m := estimate(t, params(t), data)
	width := func(multiple float64) float64 {
		f := forecast(t, m, data, multiple)
		low, high := f.Band(&f.Sectors[0], 8, 0.05)
		return math.Log(high / low)
	}
	if calm, severe := width(1), width(2); severe < 1.3*calm {
		t.Errorf("the band spans %.3f in logs at today's unemployment and %.3f at twice that", calm, severe)
	}
}

func TestCoefficientErrorLeavesTheMean(t *testing.T) {
	p, data := params(t), world(9, 40, -0.1)
	with := forecast(t, estimate(t, p, data), data, 2).Sectors[0].Ratio[Horizon]
	p.CoefficientDraws = 0
	if without := forecast(t, estimate(t, p, data), data, 2).Sectors[0].Ratio[Horizon]; math.Abs(with/without-1) > 0.01 {
		t.Errorf("the mean moves from %g to %g", without, with)
	}
}
