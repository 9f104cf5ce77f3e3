package cdm

import (
	"cmp"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/riskmon/riskmon/engine/rng"
)

// Horizon is the most quarters that the model looks ahead.
const Horizon = 12

// bootstrap resamples circular blocks of whole cross-sections of residuals. The equations are
// linear in logs, so a draw's deviation from the point path is the same under every scenario.
func (m *Model) bootstrap(seed uint64) {
	p := m.params
	picks := make([][Horizon]int, p.Draws)
	streams, source := rng.New(seed, "cdm"), new(rand.PCG)
	random := rand.New(source)
	for draw := range picks {
		streams.SeedTo(source, draw)
		row := 0
		for q := range Horizon {
			if q%p.BlockQuarters == 0 {
				row = random.IntN(m.Quarters)
			}
			picks[draw][q], row = row, (row+1)%m.Quarters
		}
	}
	for _, s := range m.Sectors {
		totalShocks, badShocks := trim(s.total.residuals, p.ResidualScale), trim(s.bad.residuals, p.ResidualScale)
		s.factors = make([][Horizon + 1]float64, p.Draws)
		for draw := range picks {
			var total, bad [Horizon + 1]float64
			for q, row := range picks[draw] {
				total[q+1], bad[q+1] = totalShocks[row], badShocks[row]
			}
			s.Total.respond(total[:], nil)
			s.Bad.respond(bad[:], total[:])
			for q := range bad {
				s.factors[draw][q] = s.sample.ratio(bad[q], total[q])
			}
		}
		s.rank()
	}
}

func (s *SectorModel) rank() {
	for q := range s.ranked {
		order := make([]int32, len(s.factors))
		for draw := range order {
			order[draw] = int32(draw)
		}
		slices.SortFunc(order, func(a, b int32) int { return cmp.Compare(s.factors[a][q], s.factors[b][q]) })
		s.ranked[q] = order
	}
}

// trim caps residuals at a number of robust standard deviations, and centres them again.
func trim(residuals []float64, deviations float64) []float64 {
	centre, scale := robustScale(residuals)
	trimmed := make([]float64, len(residuals))
	for t, e := range residuals {
		trimmed[t] = min(max(e-centre, -deviations*scale), deviations*scale)
	}
	floats.AddConst(-stat.Mean(trimmed, nil), trimmed)
	return trimmed
}
