package e2e

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/go-json-experiment/json"

	"github.com/riskmon/riskmon/services/audit"
	"github.com/riskmon/riskmon/services/testenv"
)

func TestAuditOfAStoredReplay(t *testing.T) {
	testenv.Long(t)
	t.Parallel()
	want, clickhouse, state := undisturbed(t), testenv.StartClickHouse(t), t.TempDir()
	store := openStore(t, clickhouse.Address)
	command := func(args ...string) *process { return riskmon(t, append(args, "--state", state)...) }
	withStore := func(args ...string) *process { return command(append(args, "--clickhouse", clickhouse.Address)...) }
	withStore(shortCrisis(t, "")...).succeed()

	t.Run("explain accounts for every move", func(t *testing.T) {
		var x audit.Explanation
		testenv.OK(t, json.Unmarshal([]byte(command("explain", "2024-06-05", "--json").succeed()), &x))
		if x.Record.Run.ID != "faults.23" || x.Before != "faults.22" ||
			!slices.Contains(x.Reused, "ramm/estimate_us") || !strings.Contains(string(x.Overrides), `"draws"`) {
			t.Errorf("explained %s against %s, reusing %v, under %s", x.Record.Run.ID, x.Before, x.Reused, x.Overrides)
		}
		if !slices.ContainsFunc(x.Inputs, func(i audit.InputChange) bool {
			return i.Name == "us.vix" && i.Was != nil && i.Period == i.Was.Period+1
		}) {
			t.Error("the new VIX is not among the inputs")
		}
		for _, move := range x.Moves {
			change := move.Value - *move.Was
			for _, cause := range move.Causes {
				change -= cause.Value
			}
			if exported := want.series(t, strings.ReplaceAll(move.Path(), "/",
				","))[22].value; move.Value != exported || move.Model != "ramm" && math.Abs(change) > 1e-9 {
				t.Errorf("%s is %g, exported as %g, and %g of its change has no cause",
					move.Path(), move.Value, exported, change)
			}
		}
	})

	t.Run("verify catches an altered row", func(t *testing.T) {
		const passed = "5 runs and"
		week := []string{"verify", "--from", "2024-06-03", "--to", "2024-06-07"}
		if inNATS, inClickHouse := command(week...).succeed(),
			withStore(week...).succeed(); !strings.Contains(inNATS, passed) || !strings.Contains(inClickHouse, passed) {
			t.Errorf("verify printed %q and %q", inNATS, inClickHouse)
		}
		for table, metric := range map[string]string{"metrics_raw": "cet1_p05", "daily_raw": "cet1_mean"} {
			testenv.OK(t, store.Conn.Exec(t.Context(),
				"ALTER TABLE "+table+" UPDATE value = value * 1.0001 WHERE run = 'faults.23' AND model = 'mfraf' "+
					"AND scenario = 'observed' AND entity = 'system' AND metric = ? SETTINGS mutations_sync = 1", metric))
		}
		p := withStore(week...)
		p.refuse("differ from the log")
		for _, metric := range []string{"cet1_p05", "cet1_mean"} {
			if !strings.Contains(p.stdout.String(), "faults.23 (2024-06-05): mfraf/observed/system/"+metric+" is stored as") {
				t.Errorf("verify did not name %s:\n%s", metric, &p.stdout)
			}
		}
	})

	t.Run("NATS and ClickHouse are rebuilt from Kafka", func(t *testing.T) {
		testenv.OK(t, os.RemoveAll(filepath.Join(state, "nats")))
		testenv.OK(t, store.Conn.Exec(t.Context(), "DROP DATABASE riskmon SYNC"))
		withStore("rebuild").succeed()
		stored(t, openStore(t, clickhouse.Address), "daily", faultTimeline).mustEqual(t, "ClickHouse", want)
	})

	t.Run("a timeline holds one replay until it is dropped", func(t *testing.T) {
		command(shortCrisis(t, "", "--seed", "2")...).refuse("holds a replay of other data")
		withStore("drop", faultTimeline).succeed()
		if left := stored(t, openStore(t, clickhouse.Address), "metrics",
			faultTimeline); len(left.metrics)+len(left.alerts) > 0 {
			t.Error("ClickHouse still has rows")
		}
		if listed := command("timelines").succeed(); strings.Contains(listed, faultTimeline) {
			t.Errorf("still listed:\n%s", listed)
		}
	})
}
