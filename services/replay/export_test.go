package replay

import (
	"encoding/csv"
	"reflect"
	"strings"
	"testing"

	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/testenv"
)

func TestExportSortsAndKeepsNamesAsText(t *testing.T) {
	var export Export
	for i, entity := range []string{`=SUM(A1), "Bank"`, "plain"} {
		row := events.Row{Key: events.Key{Model: "mfraf", Scenario: "observed", Entity: entity, Metric: "m"}, Value: -1.5}
		export.AddResult(&events.Result{Run: events.RunRef{Day: events.Date(1 - i)}, Rows: []events.Row{row}})
	}
	dir := t.TempDir()
	testenv.OK(t, export.Write(dir))
	got, err := csv.NewReader(strings.NewReader(testenv.Read(t, dir, "metrics.csv"))).ReadAll()
	want := [][]string{
		{"as_of", "model", "scenario", "entity", "metric", "horizon", "value", "provenance"},
		{"1970-01-01", "mfraf", "observed", "plain", "m", "0", "-1.5", "observed"},
		{"1970-01-02", "mfraf", "observed", `'=SUM(A1), "Bank"`, "m", "0", "-1.5", "observed"},
	}
	if err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %q: %v", got, err)
	}
}
