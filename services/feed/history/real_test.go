package history

import (
	"testing"

	"github.com/riskmon/riskmon/schemas"
	"github.com/riskmon/riskmon/services/testenv"
)

func TestRealHistory(t *testing.T) {
	catalogue, _ := schemas.NewCatalogue()
	all, report, err := Read([]string{testenv.Shared(t, "data/history")}, catalogue, Options{})
	if err != nil || len(report.Skipped) > 0 {
		t.Fatal(err, report)
	}
	count := map[string]int{}
	for _, e := range all {
		count[e.Key()]++
	}
	for _, s := range catalogue.All() {
		if count[s.ID]+count[s.Fund] == 0 && s.ID != "us.repo" && s.ID != "us.paper_3m" {
			t.Errorf("no event for %s", s.ID)
		}
	}
}
