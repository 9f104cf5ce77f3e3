package dashboards

import (
	"slices"
	"strings"

	"github.com/riskmon/riskmon/engine/chain"
)

// The scenarios that boards offer.
const (
	observed  = chain.Observed
	rateShock = chain.RateShock
	adverse   = chain.Adverse
	severe    = chain.Severe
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
	case severe:
		return "Severe"
	}
	return scenario
}

// Every standing scenario has a row of this model and metric, which is how the user's own are found.
const pathModel, pathMetric = "ramm", "gdp_trough"

// ScenariosIn returns the board's Scenarios and, if severe is one, the user's own that have rows.
func (b *Board) ScenariosIn(source Source) []string {
	if !slices.Contains(b.Scenarios, severe) {
		return b.Scenarios
	}
	var own []string
	for _, key := range source.Keys(pathModel) {
		if key.Metric == pathMetric && key.Scenario != adverse && key.Scenario != severe {
			own = append(own, key.Scenario)
		}
	}
	slices.Sort(own)
	return slices.Concat(b.Scenarios, slices.Compact(own))
}

// ScenariosQuery is ScenariosIn as SQL.
func (b *Board) ScenariosQuery() string {
	list := "['" + strings.Join(b.Scenarios, "', '") + "']"
	if !slices.Contains(b.Scenarios, severe) {
		return "SELECT arrayJoin(" + list + ")"
	}
	return "SELECT arrayJoin(arrayConcat(" + list + ", arraySort(groupUniqArray(toString(scenario))))) FROM daily_raw" +
		" WHERE " + InTimeline + " AND model = " + quote(pathModel) + " AND metric = " + quote(pathMetric) +
		" AND scenario NOT IN (" + quote(adverse) + ", " + quote(severe) + ")"
}
