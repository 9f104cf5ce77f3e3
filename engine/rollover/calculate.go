package rollover

import (
	"encoding/json"
	"fmt"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/riskmon/riskmon/engine/bounds"
	"github.com/riskmon/riskmon/engine/solve"
)

// Input is the paper's stylised bank, with one unit of debt and a normal credit shock.
type Input struct {
	// AssetReturn is R, the gross return on illiquid assets.
	AssetReturn float64 `json:"asset_return"`
	Equity      float64 `json:"equity"`
	Liquid      float64 `json:"liquid"`
	// LiquidationValue is ψ.
	LiquidationValue float64 `json:"liquidation_value"`
	// Conservatism is γ.
	Conservatism float64 `json:"conservatism"`
	// OutsideReturn is r, gross.
	OutsideReturn float64 `json:"outside_return"`
	DebtLGD       float64 `json:"debt_lgd"`
	ShockMean     float64 `json:"shock_mean"`
	ShockSD       float64 `json:"shock_sd"`
}

// Output is the equilibrium. Its JSON has no face value or threshold when the market is frozen.
type Output Equilibrium

// MarshalJSON leaves out the numbers that a freeze does not have.
func (o Output) MarshalJSON() ([]byte, error) {
	if o.Frozen {
		return []byte(`{"frozen":true}`), nil
	}
	return json.Marshal(Equilibrium(o))
}

// Calculate checks one game and solves it.
func Calculate(in Input) (Output, error) {
	if err := in.validate(); err != nil {
		return Output{}, err
	}
	game := Game{
		Capital: in.AssetReturn*(1+in.Equity-in.Liquid) + in.Liquid*in.OutsideReturn,
		Debt:    1, Liquid: in.Liquid, LiquidationValue: in.LiquidationValue, Conservatism: in.Conservatism,
		OutsideReturn: in.OutsideReturn, MaxFaceValue: in.AssetReturn, DebtLGD: in.DebtLGD,
	}
	equilibrium, status := game.Solve(distuv.Normal{Mu: in.ShockMean, Sigma: in.ShockSD})
	if status != solve.Converged {
		return Output{}, fmt.Errorf("the face value did not settle (%s): the bank is on the edge of a freeze", status)
	}
	return Output(equilibrium), nil
}

func (in Input) validate() error {
	const tiny, huge = 1e-12, 1e6
	return bounds.Check(
		bounds.Of("outside_return", in.OutsideReturn, tiny, huge),
		bounds.Of("asset_return", in.AssetReturn, in.OutsideReturn, huge),
		bounds.Of("equity", in.Equity, 0, huge),
		bounds.Of("liquid", in.Liquid, 0, 1+in.Equity),
		bounds.Of("liquidation_value", in.LiquidationValue, tiny, 1),
		bounds.Of("conservatism", in.Conservatism, 0, 1),
		bounds.Of("debt_lgd", in.DebtLGD, 0, 1),
		bounds.Of("shock_mean", in.ShockMean, -huge, huge),
		bounds.Of("shock_sd", in.ShockSD, tiny, huge),
	)
}
