package network

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/riskmon/riskmon/engine/book"
	"github.com/riskmon/riskmon/engine/bounds"
	"github.com/riskmon/riskmon/engine/clearing"
	"github.com/riskmon/riskmon/engine/solve"
)

// DebtRankRequest is banks' capital and their claims on one another, in any one unit of money.
type DebtRankRequest struct {
	Banks []Capital `json:"banks"`
	// Exposures of every kind count in full: nothing is recovered.
	Exposures []book.Exposure `json:"exposures"`
}

// Capital is what a bank can lose before it fails.
type Capital struct {
	ID      string  `json:"id"`
	Capital float64 `json:"capital"`
}

// DebtRanks says how distress spreads through claims before anyone defaults on them.
type DebtRanks struct {
	Banks []DebtRank `json:"banks"`
	// Amplification is the capital lost in the end when every bank loses a hundredth of its own,
	// over that first loss.
	Amplification float64      `json:"amplification"`
	Status        solve.Status `json:"status"`
	Refused       []Refusal    `json:"refused,omitempty"`
}

// DebtRank is one bank's place in the network.
type DebtRank struct {
	ID string `json:"id"`
	// Rank is the share of all banks' capital that the others lose when this one fails,
	// with distress passed on for as long as it grows (Bardoscia and others, 2015).
	Rank float64 `json:"debt_rank"`
	// SinglePass is the same when each bank passes distress on once (Battiston and others, 2012).
	SinglePass float64 `json:"single_pass"`
	// Vulnerability is the share of its capital that it loses, on average, when another bank fails.
	Vulnerability float64 `json:"vulnerability"`
}

// maxRankedBanks bounds work that grows with the cube of the number of banks.
const maxRankedBanks = 500

// RankByDebt returns each bank's DebtRank. Bank i's distress h is the share of its capital lost:
//
//	h[i] ← min(1, h[i] + Σ_j claim[i][j]/capital[i] · (the last rise in h[j]))
func RankByDebt(request DebtRankRequest) (DebtRanks, error) {
	n := len(request.Banks)
	if n < 2 || n > maxRankedBanks {
		return DebtRanks{}, fmt.Errorf("there are %d banks; DebtRank takes 2 to %d", n, maxRankedBanks)
	}
	ids, weights := make([]string, n), make([]float64, n)
	for i, b := range request.Banks {
		if b.ID == "" || slices.Contains(ids, b.ID) {
			return DebtRanks{}, fmt.Errorf("bank %d needs an id of its own", i+1)
		}
		if err := bounds.Check(bounds.Of("the capital of "+b.ID, b.Capital, 1e-30, 1e30)); err != nil {
			return DebtRanks{}, err
		}
		ids[i], weights[i] = b.ID, b.Capital
	}
	exposures, refused := usable(ids, request.Exposures)
	impact, err := clearing.Matrix(ids, exposures, book.Lending, book.Derivatives, book.CrossHolding)
	if err != nil {
		return DebtRanks{}, err
	}
	for _, owed := range impact {
		floats.Div(owed, weights)
		if math.IsInf(floats.Sum(owed), 0) {
			return DebtRanks{}, errors.New("a claim is too large beside its holder's capital")
		}
	}
	floats.Scale(1/floats.Sum(weights), weights)

	ranks := DebtRanks{Banks: make([]DebtRank, n), Refused: refused}
	for j, id := range ids {
		shock := make([]float64, n)
		shock[j] = 1
		distress, status := spread(impact, shock)
		once := spreadOnce(impact, shock)
		distress[j], once[j] = 0, 0
		ranks.Banks[j].ID = id
		ranks.Banks[j].Rank = floats.Dot(distress, weights)
		ranks.Banks[j].SinglePass = floats.Dot(once, weights)
		for i, lost := range distress {
			ranks.Banks[i].Vulnerability += lost / float64(n-1)
		}
		ranks.Status = max(ranks.Status, status)
	}
	const commonShock = 0.01
	distress, status := spread(impact, slices.Repeat([]float64{commonShock}, n))
	ranks.Amplification = floats.Dot(distress, weights) / commonShock
	ranks.Status = max(ranks.Status, status)
	return ranks, nil
}

// spread returns each bank's final distress. impact[j][i] is i's claim on j over i's capital.
func spread(impact [][]float64, shock []float64) ([]float64, solve.Status) {
	const maxRounds, tolerance = 5000, 1e-12
	distress, rise, hit := slices.Clone(shock), slices.Clone(shock), make([]float64, len(shock))
	for range maxRounds {
		clear(hit)
		for j, passed := range rise {
			if passed > 0 {
				floats.AddScaled(hit, passed, impact[j])
			}
		}
		for i := range distress {
			rise[i] = min(hit[i], 1-distress[i])
			distress[i] += rise[i]
		}
		if floats.Max(rise) < tolerance {
			return distress, solve.Converged
		}
	}
	return distress, solve.IterationLimit
}

// spreadOnce lets a bank pass on its distress only in the round after it is first hit.
func spreadOnce(impact [][]float64, shock []float64) []float64 {
	distress, done := slices.Clone(shock), make([]bool, len(shock))
	for moving := true; moving; {
		moving = false
		for j, passed := range slices.Clone(distress) {
			if passed == 0 || done[j] {
				continue
			}
			done[j], moving = true, true
			for i, share := range impact[j] {
				distress[i] = min(1, distress[i]+min(1, share)*passed)
			}
		}
	}
	return distress
}
