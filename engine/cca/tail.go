package cca

import (
	"math"
	"slices"

	"github.com/riskmon/riskmon/engine/rng"
	"github.com/riskmon/riskmon/engine/solve"
)

// Tail is the distribution of the banks' summed expected losses, each at its worst over the coming block of days.
type Tail struct {
	Median      float64 `json:"median"`
	ValueAtRisk float64 `json:"value_at_risk"`
	// Shortfall is the mean loss at and beyond the value at risk.
	Shortfall float64 `json:"shortfall"`
	// Dependence is Kendall's τ between banks: 0 is independence and 1 is lockstep.
	Dependence float64 `json:"dependence"`
	// Shares split the shortfall. They sum to one unless it is zero.
	Shares []Share `json:"shares"`
}

// Share is one bank's part of the shortfall.
type Share struct {
	ID    string  `json:"id"`
	Share float64 `json:"share"`
}

// margin is one bank's block maxima, if it has any, and the least and most that its loss can be.
type margin struct {
	id             string
	maxima         []float64
	floor, ceiling float64
}

// jointLosses is a sample from the extreme-value model, by bank and then by draw.
type jointLosses struct {
	dependence float64
	losses     [][]float64
}

// simulate draws from the logistic copula as Marshall and Olkin do: with S
// positive stable and Eᵢ exponential, each α·(ln S - ln Eᵢ) is standard Gumbel.
func (p TailParams) simulate(margins []margin, seed uint64) jointLosses {
	var series [][]float64
	for _, m := range margins {
		if m.maxima != nil {
			series = append(series, m.maxima)
		}
	}
	joint := jointLosses{dependence: dependence(series), losses: make([][]float64, len(margins))}
	alpha := min(max(1-joint.dependence, 1e-9), 1-1e-9)

	common := make([]float64, p.Draws)
	random := rng.New(seed, "cca.tail").Draw(0)
	for d := range common {
		// Even strata of the angle cost nothing and take out sampling noise.
		common[d] = logStable(alpha, math.Pi*(float64(d)+0.5)/float64(p.Draws), random.ExpFloat64())
	}
	for i, m := range margins {
		fitted := fitGEV(m.maxima, p.MaxShape)
		random := rng.New(seed, "cca.tail."+m.id).Draw(0)
		joint.losses[i] = make([]float64, p.Draws)
		for d := range common {
			loss := fitted.fromGumbel(common[d] - alpha*math.Log(random.ExpFloat64()))
			joint.losses[i][d] = min(max(loss, m.floor), m.ceiling)
		}
	}
	return joint
}

// summarise describes the sum of the banks' losses, each times its weight.
func (p TailParams) summarise(margins []margin, joint jointLosses, weights []float64) *Tail {
	totals := make([]float64, p.Draws)
	for i, losses := range joint.losses {
		for d, loss := range losses {
			totals[d] += weights[i] * loss
		}
	}
	ranked := slices.Clone(totals)
	tail := &Tail{
		Median:      solve.Ranked(ranked, p.Draws/2),
		ValueAtRisk: solve.Ranked(ranked, int(p.Level*float64(p.Draws))),
		Dependence:  joint.dependence,
		Shares:      make([]Share, len(margins)),
	}
	var sum, count float64
	for d, total := range totals {
		if total >= tail.ValueAtRisk {
			sum += total
			count++
			for i, losses := range joint.losses {
				tail.Shares[i].Share += weights[i] * losses[d]
			}
		}
	}
	tail.Shortfall = sum / count
	for i, m := range margins {
		tail.Shares[i].ID = m.id
		if sum > 0 {
			tail.Shares[i].Share /= sum
		}
	}
	return tail
}
