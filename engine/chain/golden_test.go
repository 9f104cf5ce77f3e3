package chain_test

import (
	"crypto/sha256"
	"errors"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/riskmon/riskmon/engine/chain"
	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/backtest"
	"github.com/riskmon/riskmon/services/testenv"
	"github.com/riskmon/riskmon/services/testenv/realdata"
)

var record = flag.Bool("record", false, "record the digest of a chain.Version that has none yet")

// demoResults runs both lanes on every 20th day of the demo, through calm, crisis and recovery.
func demoResults(t *testing.T) []events.Result {
	b, _ := simulatedCrisis(t)
	var results []events.Result
	for day := range backtest.Days(realdata.Date(t, "2024-01-01"), realdata.Date(t, "2024-12-31"), 20) {
		results = append(results, b.Run(day))
	}
	return results
}

// digest keeps eight digits of each value, since the last few depend on the processor.
func digest(results []events.Result) string {
	var lines []string
	for _, result := range results {
		for _, row := range result.Rows {
			lines = append(lines, fmt.Sprintf("%s %s %.8g %s", result.Run.Day, row.Path(), row.Value, row.Provenance))
		}
	}
	slices.Sort(lines)
	return fmt.Sprintf("%x\n", sha256.Sum256([]byte(strings.Join(lines, "\n"))))
}

func TestTheDemo(t *testing.T) {
	results := demoResults(t)
	t.Run("declares every row", func(t *testing.T) {
		for _, result := range results {
			checkDeclared(t, result)
		}
	})
	t.Run("changes only with the version", func(t *testing.T) { checkDigest(t, digest(results)) })
}

func checkDigest(t *testing.T, got string) {
	if runtime.GOARCH != "amd64" {
		t.Skip("the digests are of amd64; other processors fuse multiplications and additions")
	}
	path := filepath.Join("testdata", "demo-v"+chain.Version+".sha256")
	want, err := os.ReadFile(path)
	switch {
	case errors.Is(err, os.ErrNotExist) && *record:
		testenv.OK(t, os.WriteFile(path, []byte(got), 0o644))
	case err != nil:
		t.Errorf("version %s has no digest; run this test with -record: %v", chain.Version, err)
	case got != string(want):
		t.Errorf("the results differ from those of version %s; if that is meant, raise the version", chain.Version)
	}
}

// checkDeclared fails on a row that no model declares, and on a stage that is wired wrongly or crashed.
func checkDeclared(t *testing.T, result events.Result) {
	t.Helper()
	for _, row := range slices.Concat(result.Rows, result.HealthRows()) {
		if _, ok := chain.Describe(row.Key); !ok {
			t.Fatalf("%s is not declared in its stage package", row.Path())
		}
	}
	for _, status := range result.Statuses {
		if status.Code == events.Failed {
			t.Fatalf("%s: %s", result.Run.Day, status.Message)
		}
	}
}

func TestRealHistoryDeclaresEveryRow(t *testing.T) {
	checkDeclared(t, realdata.Backtest(t, "").Run(realdata.Date(t, "2008-10-10")))
}

func TestDeclarationsAreWhole(t *testing.T) {
	for _, model := range chain.Metrics() {
		keys, names := make(map[string]bool), make(map[string]bool)
		for _, m := range model.Metrics {
			if m.Name == "" || m.Unit.Name == "" || !strings.HasSuffix(m.Meaning, ".") {
				t.Errorf("%s/%s needs a name, a unit and a sentence of meaning", model.Model, m.Key)
			}
			if keys[m.Key] || names[m.Name] {
				t.Errorf("%s declares the key %s or the name %q twice", model.Model, m.Key, m.Name)
			}
			keys[m.Key], names[m.Name] = true, true
		}
	}
}
