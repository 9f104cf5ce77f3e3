package abm_test

import (
	"fmt"
	"log"

	"github.com/riskmon/riskmon/engine/abm"
	"github.com/riskmon/riskmon/schemas"
)

// An economy of banks, traders and investors meets three shocks. All of its parameters are judgements.
func ExampleRun() {
	var params abm.Params
	if err := schemas.Defaults("abm", &params); err != nil {
		log.Fatal(err)
	}
	result, err := abm.Run(abm.Request{Params: params, Seed: 1})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("illustrative GDP lost, as a share of a year's:")
	fmt.Printf("GDP shock %.0f%%\n", 100*result.Base.GDP.OutputLost)
	fmt.Printf("funding shock %.0f%%\n", 100*result.Base.Funding.OutputLost)
	fmt.Printf("market shock %.0f%%\n", 100*result.Base.Market.OutputLost)
	// Output:
	// illustrative GDP lost, as a share of a year's:
	// GDP shock 25%
	// funding shock 7%
	// market shock 4%
}
