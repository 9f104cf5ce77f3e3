package clearing

import (
	"errors"
	"fmt"

	"github.com/riskmon/riskmon/engine/solve"
)

// Input is one clearing problem, without default costs.
type Input struct {
	ExternalAssets []float64 `json:"external_assets"`
	// ExternalLiabilities are paid before any debt to another bank.
	ExternalLiabilities []float64 `json:"external_liabilities"`
	// Owed[i][j] is what bank i owes bank j.
	Owed [][]float64 `json:"owed"`
}

// Output is the greatest clearing vector.
type Output struct {
	// Payments is what each bank pays to the other banks in all.
	Payments []float64 `json:"payments"`
}

// Calculate checks one problem and solves it.
func Calculate(in Input) (Output, error) {
	n := len(in.Owed)
	if n == 0 {
		return Output{}, errors.New("owed is empty; it needs a row for each bank")
	}
	network, err := NewNetwork(in.Owed)
	if err != nil {
		return Output{}, err
	}
	if err := checkAmounts("external_assets", in.ExternalAssets, n); err != nil {
		return Output{}, err
	}
	if err := checkAmounts("external_liabilities", in.ExternalLiabilities, n); err != nil {
		return Output{}, err
	}
	net := make([]float64, n)
	for i := range net {
		net[i] = in.ExternalAssets[i] - in.ExternalLiabilities[i]
	}
	solver := network.NewSolver()
	if status := solver.Clear(net, nil); status != solve.Converged {
		return Output{}, fmt.Errorf("the payments did not settle: %s", status)
	}
	out := Output{Payments: make([]float64, n)}
	solver.PaymentsTo(out.Payments)
	return out, nil
}

func checkAmounts(field string, amounts []float64, banks int) error {
	if len(amounts) != banks {
		return fmt.Errorf("%s has %d amounts; it needs one for each of the %d banks in owed",
			field, len(amounts), banks)
	}
	for i, amount := range amounts {
		if !isAmount(amount) {
			return fmt.Errorf("%s[%d] is %g; it must be from 0 to %g", field, i, amount, largestAmount)
		}
	}
	return nil
}
