package depositrun_test

import (
	"fmt"
	"log"

	"github.com/riskmon/riskmon/engine/depositrun"
	"github.com/riskmon/riskmon/engine/panel"
	"github.com/riskmon/riskmon/schemas"
)

// A bank put uninsured deposits into bonds when yields were 1.5%. Its filed capital ratio stays
// at 16% as they rise, and what a run would leave of it does not.
func Example() {
	var params depositrun.Params
	if err := schemas.Defaults("depositrun", &params); err != nil {
		log.Fatal(err)
	}
	bank := panel.Bank{Assets: 100, Cash: 10, Securities: 90, Uninsured: 70, Capital: 8, RWA: 50}
	past := []depositrun.Curve{{0.015, 0.015, 0.015}}
	exposures, err := depositrun.Exposures(params, []panel.Bank{bank}, depositrun.History{Means: past, Closes: past})
	if err != nil {
		log.Fatal(err)
	}
	for _, yield := range []float64{0.015, 0.03, 0.045} {
		run := exposures[0].Run(&params, depositrun.Curve{yield, yield, yield})
		fmt.Printf("at %.1f%%: %.1f%% after a run\n", 100*yield, 100*run.CapitalAfter())
	}
	// Output:
	// at 1.5%: 16.0% after a run
	// at 3.0%: 7.6% after a run
	// at 4.5%: -1.3% after a run
}
