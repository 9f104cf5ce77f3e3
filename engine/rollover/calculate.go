package rollover

import (
	"encoding/json"
	"fmt"

	"gonum.org/v1/gonum/stat/distuv"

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
	for _, field := range []struct {
		name                   string
		value, lowest, highest float64
	}{
		{"outside_return", in.OutsideReturn, tiny, huge},
		{"asset_return", in.AssetReturn, in.OutsideReturn, huge},
		{"equity", in.Equity, 0, huge},
		{"liquid", in.Liquid, 0, 1 + in.Equity},
		{"liquidation_value", in.LiquidationValue, tiny, 1},
		{"conservatism", in.Conservatism, 0, 1},
		{"debt_lgd", in.DebtLGD, 0, 1},
		{"shock_mean", in.ShockMean, -huge, huge},
		{"shock_sd", in.ShockSD, tiny, huge},
	} {
		if !(field.value >= field.lowest && field.value <= field.highest) {
			return fmt.Errorf("%s is %g; it must be from %g to %g", field.name, field.value, field.lowest, field.highest)
		}
	}
	return nil
}
