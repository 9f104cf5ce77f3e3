package network_test

import (
	"fmt"
	"log"

	"github.com/riskmon/riskmon/engine/illustrative"
	"github.com/riskmon/riskmon/engine/network"
	"github.com/riskmon/riskmon/schemas"
)

// The paper's finding: unpaid claims between banks add few defaults, and fire sales add many.
func ExampleRun() {
	var params network.Params
	if err := schemas.Defaults("network", &params); err != nil {
		log.Fatal(err)
	}
	params.Stress = 4 // times the book's default rates
	result, err := network.Run(network.Request{
		Params:    params,
		Seed:      1,
		Banks:     illustrative.Banks(2007),
		Exposures: illustrative.Exposures(2007),
	})
	if err != nil {
		log.Fatal(err)
	}
	chance := result.Wide.DefaultProbability
	fmt.Printf("illustrative chance of default: own losses %.1f%%, network %.1f%%, fire sales %.1f%%\n",
		100*chance.Fundamental, 100*chance.Network, 100*chance.FireSale)
	// Output:
	// illustrative chance of default: own losses 0.3%, network 0.1%, fire sales 11.5%
}
