package cdm

import (
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

func TestEveryDrawStaysUnderTheCeiling(t *testing.T) {
	p := params(t)
	p.Draws, p.LeastPeak = 200, 0
	rapid.Check(t, func(t *rapid.T) {
		p.Ceiling = rapid.Float64Range(1, 4).Draw(t, "ceiling")
		data := world(rapid.Uint64().Draw(t, "seed"), rapid.IntRange(40, 80).Draw(t, "quarters"), -0.1)
		f := forecast(t, estimate(t, p, data), data, rapid.Float64Range(0.5, 6).Draw(t, "unemployment"))
		s, peak := f.Sector("farms"), slices.Max(data[3].Values)
		for draw := range p.Draws {
			for q := range Horizon + 1 {
				if ratio := s.draw(draw).ratio(q); !(ratio > 0 && ratio <= p.Ceiling*peak*(1+1e-12)) {
					t.Fatalf("draw %d is %g in quarter %d; the sample's peak is %g", draw, ratio, q, peak)
				}
			}
		}
	})
}

// Doubt about the coefficients grows with the scenario, and under a bound that alone would lower the mean.
func TestAWorseScenarioNeverLowersTheMeanRatio(t *testing.T) {
	p := params(t)
	p.Draws, p.LeastPeak = 400, 0
	for seed := range uint64(10) {
		data := world(seed, 48, -0.1)
		m, before := estimate(t, p, data), 0.0
		for _, multiple := range []float64{1, 1.3, 1.7, 2.5, 4, 8} {
			s := forecast(t, m, data, multiple).Sectors[0]
			if s.Ratio[8] < 0.995*before {
				t.Errorf("world %d: %g times unemployment gives %g, and less gave %g",
					seed, multiple, s.Ratio[8], before)
			}
			before = s.Ratio[8]
		}
	}
}

func TestTheMeanStopsHalfwayToTheCeiling(t *testing.T) {
	p, data := params(t), world(8, 200, -0.25)
	p.Extrapolation, p.LeastPeak = 1e9, 0
	f := forecast(t, estimate(t, p, data), data, 8)
	s, peak := &f.Sectors[0], slices.Max(data[3].Values)
	if got := s.Ratio[Horizon] / peak; !s.Held || got < 1.4 || got > 1.5 {
		t.Errorf("held %v at %g times the peak", s.Held, got)
	}
	if low, high := f.Band(s, Horizon, 0.05); high < 1.1*low {
		t.Errorf("the band has collapsed to %g-%g", low, high)
	}
}

func TestACalmSampleLeavesRoomForARecession(t *testing.T) {
	draws, mean := newBounds(params(t), []float64{0.01, 0.011, 0.009})
	if math.Abs(draws.limit()-0.04) > 1e-12 || math.Abs(mean.limit()-0.03) > 1e-12 || draws.apply(0.02) != 0.02 {
		t.Errorf("the bounds are %+v and %+v", draws, mean)
	}
	if got := draws.apply(math.Inf(1)); got != draws.limit() {
		t.Errorf("an overflow gives %g", got)
	}
}
