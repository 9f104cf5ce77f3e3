package chain

import "github.com/riskmon/riskmon/events"

// Headlines lists the rows that every complete run has.
func Headlines() []events.Key {
	var keys []events.Key
	add := func(model string, scenarios, entities []string, metrics ...string) {
		for _, scenario := range scenarios {
			for _, entity := range entities {
				for _, metric := range metrics {
					keys = append(keys, events.Key{Model: model, Scenario: scenario, Entity: entity, Metric: metric})
				}
			}
		}
	}
	countries, system := []string{US, CA}, []string{events.System}
	add("fsi", []string{Observed}, countries, "value", "severity")
	add("ramm", []string{Observed}, countries, "threshold", "high_regime")
	add("ceto", []string{Observed, RateShock, Adverse}, system, "outflows", "corporate_sales", "premium_bps")
	add("ramm", []string{Severe}, []string{CA}, "gdp_trough", "unemployment_peak")
	add("ceto", []string{Severe}, system, "outflows", "premium_bps")
	add("mfraf", []string{Observed, Adverse, Severe}, system,
		"cet1_low", "cet1_depletion", "cet1_mean", "cet1_p05", "second_round_loss")
	return keys
}
