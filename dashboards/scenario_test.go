package dashboards

import (
	"slices"
	"testing"

	"github.com/riskmon/riskmon/events"
)

type keysOnly struct {
	Source
	keys []events.Key
}

func (k keysOnly) Keys(string) []events.Key { return k.keys }

func TestBoardsWithSevereOfferTheUsersOwnScenarios(t *testing.T) {
	var source keysOnly
	for _, scenario := range []string{"stagflation", severe, "bust", adverse} {
		key := events.Key{Model: "ramm", Scenario: scenario, Entity: "ca", Metric: "gdp_trough"}
		source.keys = append(source.keys, key)
	}
	source.keys = append(source.keys, events.Key{Model: "ramm", Scenario: "baseline", Metric: "gdp_growth_p50"})
	offering, fixed := banks(), Board{Scenarios: []string{observed}}
	want := []string{observed, adverse, severe, "bust", "stagflation"}
	if got := offering.ScenariosIn(source); !slices.Equal(got, want) {
		t.Errorf("the banks board offers %v", got)
	}
	if got := fixed.ScenariosIn(source); !slices.Equal(got, fixed.Scenarios) {
		t.Errorf("a board without stress scenarios offers %v", got)
	}
}
