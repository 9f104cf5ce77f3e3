// Package rollover prices a bank's maturing debt when its creditors may run, as
// in Appendix B of Bank of Canada Technical Report No. 111.
package rollover

import "github.com/riskmon/riskmon/engine/solve"

const (
	tolerance     = 1e-13
	maxIterations = 100_000
)

// Shock is the distribution F of the loss that the bank has yet to take.
type Shock interface {
	CDF(loss float64) float64
}

// Game is one bank facing its creditors. Returns and face values are gross, per unit lent.
type Game struct {
	// Capital is the loss that the bank can bear if nobody withdraws and its debt costs Reference.
	Capital   float64
	Reference float64
	// PassThrough is the share of any cost above Reference that the bank's clients pay.
	PassThrough float64
	// Debt is the amount to roll over, and Liquid is the cash M that meets withdrawals first.
	Debt, Liquid float64
	// LiquidationValue is ψ, the share of their value that assets fetch when sold early.
	LiquidationValue float64
	// Conservatism is γ, the share of creditors who withdraw at the threshold.
	Conservatism float64
	// OutsideReturn is r, what creditors earn elsewhere; MaxFaceValue is R, the most that the bank can offer.
	OutsideReturn, MaxFaceValue float64
	// DebtLGD is the share of the face value that creditors lose if the bank fails.
	DebtLGD float64
}

// Equilibrium is the outcome of the game.
type Equilibrium struct {
	// Frozen means that no face value attracts lenders. The other fields are then zero.
	Frozen    bool    `json:"frozen"`
	FaceValue float64 `json:"face_value"`
	// Threshold is S*, the loss above which creditors run.
	Threshold float64 `json:"threshold"`
}

// threshold returns S*(D). With Capital = R(1+E-M) + Mr, a unit of debt and no
// reference rate, it is the paper's R(1+E-M) - max((γD-M)/ψ, (γD-M)r) - (1-γ)D.
func (g *Game) threshold(faceValue float64) float64 {
	withdrawn := g.Conservatism * faceValue * g.Debt
	gap := withdrawn - g.Liquid
	forgone := max(gap/g.LiquidationValue, gap*g.OutsideReturn) + g.Liquid*g.OutsideReturn - withdrawn
	return g.Capital - (1-g.PassThrough)*(faceValue-g.Reference)*g.Debt - forgone
}

// Solve finds the smallest face value D in [r, R] with D·(1 - LGD·(1 - F(S*(D)))) = r.
//
// The left side is not monotone, so a bracket can miss roots. But the face value
// that creditors ask, r/(1 - LGD·(1 - F(S*(D)))), rises with D. Iterating it from
// r therefore climbs to the smallest root, or passes R when there is none.
func (g *Game) Solve(shock Shock) (Equilibrium, solve.Status) {
	at := Equilibrium{FaceValue: g.OutsideReturn}
	for range maxIterations {
		at.Threshold = g.threshold(at.FaceValue)
		repaid := 1 - g.DebtLGD*(1-shock.CDF(at.Threshold))
		if repaid*g.MaxFaceValue < g.OutsideReturn {
			return Equilibrium{Frozen: true}, solve.Converged
		}
		asked := g.OutsideReturn / repaid
		if asked-at.FaceValue <= tolerance {
			return at, solve.Converged
		}
		at.FaceValue = asked
	}
	return at, solve.IterationLimit
}
