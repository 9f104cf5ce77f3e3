package rollover_test

import (
	"fmt"
	"log"

	"github.com/riskmon/riskmon/engine/rollover"
)

// As the expected credit loss grows, creditors ask for more, until no promise is enough.
func ExampleCalculate() {
	bank := rollover.Input{
		AssetReturn:      1.15,
		Equity:           0.08, // for each unit of debt, like Liquid and the shock
		Liquid:           0.2,
		LiquidationValue: 0.75,
		Conservatism:     0.3,
		OutsideReturn:    1.01,
		DebtLGD:          0.5,
		ShockSD:          0.05,
	}
	for _, loss := range []float64{0, 0.05, 0.1} {
		bank.ShockMean = loss
		funding, err := rollover.Calculate(bank)
		if err != nil {
			log.Fatal(err)
		}
		if funding.Frozen {
			fmt.Printf("expected loss %.2f: funding freezes\n", loss)
			continue
		}
		fmt.Printf("expected loss %.2f: the bank pays %.2f%%\n", loss, 100*(funding.FaceValue-1))
	}
	// Output:
	// expected loss 0.00: the bank pays 1.02%
	// expected loss 0.05: the bank pays 1.71%
	// expected loss 0.10: funding freezes
}
