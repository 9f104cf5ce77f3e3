package cdm

import (
	"fmt"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/riskmon/riskmon/engine/rng"
)

// Horizon is the most quarters that the model looks ahead, and the most that its data may lie behind.
const Horizon = 12

// drawnQuarters runs from the last quarter observed to the furthest horizon, with one more to interpolate towards.
const drawnQuarters = 2*Horizon + 2

// bootstrap resamples circular blocks of whole cross-sections of residuals, for the shocks to come
// and for the errors of the coefficients. The equations are linear in logs, so the shocks'
// deviation from the point path is the same under every scenario.
func (m *Model) bootstrap(seed uint64) {
	p := m.params
	futures := m.resample(seed, "cdm", p.Draws, drawnQuarters-1)
	pasts := m.resample(seed, "cdm/coefficients", p.CoefficientDraws/2, m.Quarters)
	for _, s := range m.Sectors {
		totalTerms, badTerms := s.total.unrestricted(s.Trend, false), s.bad.unrestricted(s.Trend, p.Proportional)
		totalShocks, badShocks := s.total.shocks(), s.bad.shocks()
		s.factors = make([][drawnQuarters]float64, p.Draws)
		for draw, rows := range futures {
			var total, bad [drawnQuarters]float64
			for q, row := range rows {
				total[q+1], bad[q+1] = totalShocks[row], badShocks[row]
			}
			s.deviate(total[:], bad[:])
			for q, deviation := range bad {
				s.factors[draw][q] = math.Exp(deviation)
			}
		}
		var err error
		if s.totalDoubt, err = s.total.measureDoubt(totalTerms, totalShocks, pasts); err == nil {
			s.badDoubt, err = s.bad.measureDoubt(badTerms, badShocks, pasts)
		}
		if err != nil {
			err = fmt.Errorf("the bands of %s leave out the error of its coefficients, because %w", s.Name, err)
			m.Problems = append(m.Problems, Problem{s.Name, err})
		}
	}
}

// resample returns count lists of length rows of the short-run regressions.
func (m *Model) resample(seed uint64, stream string, count, length int) [][]int {
	picks, all := make([][]int, count), make([]int, count*length)
	streams, source := rng.New(seed, stream), new(rand.PCG)
	random := rand.New(source)
	for draw := range picks {
		streams.SeedTo(source, draw)
		picks[draw] = all[draw*length:][:length]
		row := 0
		for q := range length {
			if q%m.params.BlockQuarters == 0 {
				row = random.IntN(m.Quarters)
			}
			picks[draw][q], row = row, (row+1)%m.Quarters
		}
	}
	return picks
}

// deviate turns shocks to both equations into the deviations of log loans, in total, and of the log ratio, in bad.
func (s *SectorModel) deviate(total, bad []float64) {
	s.Total.respond(total, nil)
	s.Bad.respond(bad, total)
	floats.AddScaled(bad, s.sample.netted-1, total)
}

// shocks returns the residuals capped at a number of robust standard deviations, centred
// again, and scaled up for the degrees of freedom that the short run used.
func (f *fitting) shocks() []float64 {
	centre, scale := robustScale(f.residuals)
	widest := f.params.ResidualScale * scale
	shocks := make([]float64, len(f.residuals))
	for t, e := range f.residuals {
		shocks[t] = min(max(e-centre, -widest), widest)
	}
	floats.AddConst(-stat.Mean(shocks, nil), shocks)
	n := float64(len(shocks))
	floats.Scale(math.Sqrt(n/(n-float64(len(f.regression().X)))), shocks)
	return shocks
}
