package coupled_test

import (
	"fmt"
	"log"

	"github.com/riskmon/riskmon/engine/ceto"
	"github.com/riskmon/riskmon/engine/coupled"
	"github.com/riskmon/riskmon/engine/illustrative"
	"github.com/riskmon/riskmon/engine/scenario"
	"github.com/riskmon/riskmon/engine/solve"
	"github.com/riskmon/riskmon/schemas"
)

// The premium marks bonds down, which brings more redemptions and weakens the dealer, which raises the premium.
func ExampleSolve() {
	var params coupled.Params
	if err := schemas.Defaults("coupled", &params); err != nil {
		log.Fatal(err)
	}
	var fundParams ceto.Params
	if err := schemas.Defaults("ceto", &fundParams); err != nil {
		log.Fatal(err)
	}
	market := scenario.Market{
		Shock:      scenario.Shock{Rates: scenario.Parallel(0.01)},
		Conditions: scenario.Conditions{VIX: 30, BillRate: 0.02},
	}
	dealers, err := fundParams.Market(2018, market)
	if err != nil {
		log.Fatal(err)
	}
	funds := coupled.Funds{Policy: fundParams.Policy, Market: dealers}
	for _, fund := range illustrative.Funds(2018) {
		portfolio := ceto.NewPortfolio(fund)
		funds.Positions = append(funds.Positions, portfolio.Under(&market.Shock))
	}
	// In the chain MFRAF answers for the banks. These just hold 150 billion of corporate bonds.
	banks := coupled.Banks{Capital: 200, Respond: func(markdown float64) (coupled.BankLoss, error) {
		return coupled.BankLoss{Markdown: 150 * markdown}, nil
	}}

	result, err := coupled.Solve(params, funds, banks)
	if err != nil {
		log.Fatal(err)
	}
	first, last := result.Rounds[0], result.Rounds[len(result.Rounds)-1]
	fmt.Println("converged:", result.Status == solve.Converged)
	fmt.Printf("illustrative premium: %.0f bp alone, %.0f bp with the loop\n", first.PremiumBps, last.PremiumBps)
	// Output:
	// converged: true
	// illustrative premium: 52 bp alone, 56 bp with the loop
}
