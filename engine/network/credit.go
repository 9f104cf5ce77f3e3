package network

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/riskmon/riskmon/engine/book"
)

// loan is one sector's lending under the stressed default rate.
type loan struct {
	// atStake is exposure at default times loss given default.
	atStake float64
	// threshold is N⁻¹ of the default rate.
	threshold float64
}

func (p Params) newLoan(l book.Loan) loan {
	return loan{
		atStake:   (l.Drawn + p.Drawdown*l.Undrawn) * l.LGD,
		threshold: distuv.UnitNormal.Quantile(min(1, p.Stress*l.PD)),
	}
}

// ExpectedLoss is the banks' yearly credit loss at their own default rates, which Params.Stress multiplies.
func (p Params) ExpectedLoss(banks []book.Bank) float64 {
	total := 0.0
	for _, b := range banks {
		for _, l := range b.Loans {
			total += p.newLoan(l).atStake * l.PD
		}
	}
	return total
}

// creditLossesTo fills in a year's loss for each bank from Vasicek's one-factor
// model. Draw d takes the d-th of Draws equal slices of the common factor, so
// the tail is covered evenly.
func (s *system) creditLossesTo(losses []float64, d int, random *rand.Rand) {
	p := s.params
	common := math.Sqrt(p.BankCorrelation) * distuv.UnitNormal.Quantile((float64(d)+0.5)/float64(p.Draws))
	own, loading := math.Sqrt(1-p.BankCorrelation), math.Sqrt(p.AssetCorrelation)
	scale := -1 / math.Sqrt(2*(1-p.AssetCorrelation))
	for i, b := range s.banks {
		shift := loading * (common + own*random.NormFloat64())
		losses[i] = 0
		for _, l := range b.loans {
			losses[i] += l.atStake * math.Erfc((l.threshold+shift)*scale) / 2
		}
	}
}
