package clearing_test

import (
	"fmt"
	"log"

	"github.com/riskmon/riskmon/engine/clearing"
)

// Bank 0 cannot pay bank 1 in full, and so bank 1, which was solvent, cannot pay bank 2.
func ExampleCalculate() {
	cleared, err := clearing.Calculate(clearing.Input{
		ExternalAssets:      []float64{54, 51, 50},
		ExternalLiabilities: []float64{50, 50, 45}, // paid before any other bank is
		Owed: [][]float64{
			{0, 10, 0}, // bank 0 owes 10 to bank 1
			{0, 0, 10},
			{0, 0, 0},
		},
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("payments: %.0f\n", cleared.Payments)
	// Output:
	// payments: [4 5 0]
}
