package e2e

import (
	"encoding/csv"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/riskmon/riskmon/services/sink"
	"github.com/riskmon/riskmon/services/testenv"
)

// outcome is a replay's metrics and alerts as the sorted lines of its two CSV files, without their headers.
type outcome struct{ metrics, alerts []string }

func exported(t testing.TB, dir string) outcome {
	lines := func(name string) []string {
		return strings.Split(strings.TrimSpace(testenv.Read(t, dir, name)), "\n")[1:]
	}
	return outcome{lines("metrics.csv"), lines("alerts.csv")}
}

func openStore(t testing.TB, address string) *sink.Store {
	store, err := sink.Open(t.Context(), sink.Options{Address: address, Database: "riskmon"})
	testenv.OK(t, err)
	t.Cleanup(store.Close)
	return store
}

// stored reads an outcome from ClickHouse's views.
func stored(t testing.TB, store *sink.Store, view, timeline string) outcome {
	query := func(sql string, line func(text string, value, threshold float64, rest string) string) (lines []string) {
		rows, err := store.Conn.Query(t.Context(), sql, timeline)
		testenv.OK(t, err)
		for rows.Next() {
			var text, rest string
			var value, threshold float64
			testenv.OK(t, rows.Scan(&text, &value, &threshold, &rest))
			lines = append(lines, line(text, value, threshold, rest))
		}
		testenv.OK(t, rows.Err())
		slices.Sort(lines)
		return lines
	}
	return outcome{
		query("SELECT concatWithSeparator(',', toString(day), model, scenario, entity, metric, "+
			"toString(horizon)), value, 0.0, provenance FROM "+view+" WHERE timeline = ? AND model != 'pipeline'",
			func(key string, value, _ float64, provenance string) string {
				return key + "," + number(value) + "," + provenance
			}),
		query("SELECT concatWithSeparator(',', toString(day), rule, entity, state), value, threshold, '' FROM "+
			"alerts WHERE timeline = ?",
			func(key string, value, threshold float64, _ string) string {
				return key + "," + number(value) + "," + number(threshold)
			}),
	}
}

func number(value float64) string { return strconv.FormatFloat(value, 'g', -1, 64) }

func (o outcome) mustEqual(t testing.TB, what string, want outcome) {
	t.Helper()
	for name, pair := range map[string][2][]string{
		"metrics": {o.metrics, want.metrics},
		"alerts":  {o.alerts, want.alerts},
	} {
		if difference := firstDifference(pair[0], pair[1]); difference != "" {
			t.Errorf("%s has %d %s, want %d: %s", what, len(pair[0]), name, len(pair[1]), difference)
		}
	}
}

func firstDifference(got, want []string) string {
	if slices.Equal(got, want) {
		return ""
	}
	got, want = append(slices.Clone(got), "the end"), append(slices.Clone(want), "the end")
	i := 0
	for got[i] == want[i] {
		i++
	}
	return fmt.Sprintf("got %s, want %s", got[i], want[i])
}

// point is one row's value on a day.
type point struct {
	day   string
	value float64
}

// series returns the days of the row "model,scenario,entity,metric" that has no horizon.
func (o outcome) series(t testing.TB, key string) (points []point) {
	for _, line := range o.metrics {
		if rest, ok := strings.CutPrefix(line[len("2008-01-01,"):], key+",0,"); ok {
			text, _, _ := strings.Cut(rest, ",")
			value, err := strconv.ParseFloat(text, 64)
			testenv.OK(t, err)
			points = append(points, point{line[:len("2008-01-01")], value})
		}
	}
	return points
}

// spells returns the first day of each firing of a rule and the day that it resolved, which is "never" if it did not.
func (o outcome) spells(t testing.TB, rule, entity string) (spells [][2]string) {
	records, err := csv.NewReader(strings.NewReader(strings.Join(o.alerts, "\n"))).ReadAll()
	testenv.OK(t, err)
	for _, r := range records {
		switch {
		case r[1] != rule || r[2] != entity:
		case r[3] == "firing":
			spells = append(spells, [2]string{r[0], "never"})
		default:
			spells[len(spells)-1][1] = r[0]
		}
	}
	return spells
}
