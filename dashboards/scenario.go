package dashboards

import "github.com/riskmon/riskmon/engine/chain"

// The scenarios that boards offer.
const (
	observed  = chain.Observed
	rateShock = chain.RateShock
	adverse   = chain.Adverse
)

// ScenarioTitle names a scenario for a reader.
func ScenarioTitle(scenario string) string {
	switch scenario {
	case observed:
		return "Recent markets"
	case rateShock:
		return "Rate shock"
	case adverse:
		return "Adverse"
	}
	return scenario
}
