package rules_test

import (
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/go-json-experiment/json"
	"pgregory.net/rapid"

	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/alerter/rules"
	"github.com/riskmon/riskmon/services/testenv"
)

func ruleOnX(tb testing.TB, fields string) []rules.Rule {
	return parse(tb, "- {name: r, watch: m/s/*/x, "+fields+"}")
}

func TestThresholds(t *testing.T) {
	for name, c := range map[string]struct {
		fields string
		values []float64
		want   []string
	}{
		"equal is no breach": {"above: {value: 0}", []float64{0, 1, 0}, []string{"1 e firing", "2 e resolved"}},
		"hysteresis": {
			"above: {value: 10}, hysteresis: 0.2",
			[]float64{11, 9, 11, 8.1, 7.9, 9, 11},
			[]string{"0 e firing", "4 e resolved", "6 e firing"},
		},
		"below, by a margin": {
			"below: {value: 7}, margin: 1",
			[]float64{7, 6, 7.9, 8.1},
			[]string{"1 e firing", "3 e resolved"},
		},
		"negative threshold": {
			"below: {value: -10}, hysteresis: 0.2",
			[]float64{-11, -9, -7},
			[]string{"0 e firing", "2 e resolved"},
		},
		"hold": {
			"above: {value: 0}, hold_days: 2",
			[]float64{1, 1, 0, 1, 1, 1, 0, 1},
			[]string{"5 e firing", "6 e resolved"},
		},
		"except":             {"above: {value: 0}, except: [e*]", []float64{1}, nil},
		"silent while young": {"above: {past: {days: 9, min_days: 3, deviations: 1}}", []float64{1, 2, 99}, nil},
		"initial threshold": {
			"above: {past: {days: 9, min_days: 3, deviations: 1, initial: 50}}",
			[]float64{1, 99},
			[]string{"1 e firing"},
		},
		"limit": {
			"above: {past: {days: 9, min_days: 2, deviations: 1, limit: 5}}",
			[]float64{0, 0, 0, 4, 6},
			[]string{"4 e firing"},
		},
		"flat is not high": {"above: {past: {days: 9, min_days: 2, deviations: 1}}", []float64{0.7, 0.7, 0.7, 0.7}, nil},
		"below the past": {
			"below: {past: {days: 9, min_days: 3, deviations: 2, limit: 5}}",
			[]float64{9, 10, 11, 6, 1},
			[]string{"4 e firing"},
		},
		"a new normal": {
			"above: {past: {days: 3, min_days: 3, deviations: 1}}",
			[]float64{1, 1, 1, 5, 5, 5},
			[]string{"3 e firing", "5 e resolved"},
		},
	} {
		t.Run(name, func(t *testing.T) {
			expect(t, changes(machineOf(t, ruleOnX(t, c.fields), nil), daily(c.values...)...), c.want...)
		})
	}
}

func TestPastThresholdMatchesR(t *testing.T) {
	// R 4: x <- c(3, 1, 4, 1.5, 9, 2.5); median(x) + 3 * mad(x)
	const want = 8.30975
	m := machineOf(t, ruleOnX(t, "above: {past: {days: 6, min_days: 6, deviations: 3}}"), nil)
	expect(t, changes(m, daily(3, 1, 4, 1.5, 9, 2.5)...))
	if alerts := m.Step(onDay(6, row("m/s/e/x", 100))); len(alerts) != 1 || math.Abs(alerts[0].Threshold-want) > 1e-9 {
		t.Errorf("got %+v, want a threshold of %v", alerts, want)
	}
}

func TestStressAlertSaysWhy(t *testing.T) {
	threshold := row("ramm/observed/us/threshold", 0.5)
	threshold.Provenance = events.Simulated
	stress := func(n int, value float64) *events.Result {
		return onDay(n, row("fsi/observed/us/value", value), threshold, row("fsi/observed/ca/value", 0.6),
			row("ramm/observed/ca/threshold", 0.7),
			row("fsi/observed/us/contribution_equity", 0.1), row("fsi/observed/us/contribution_money", 0.3),
			row("fsi/observed/us/contribution_fx", 0.05),
			row("fsi/observed/us/contribution_banks", 0.15), row("fsi/observed/ca/contribution_money", 0.6))
	}
	m, first, later := machineOf(t, defaults(t), nil), stress(0, 0.6), stress(1, 0.43)
	alerts := m.Step(first)
	if len(alerts) != 1 {
		t.Fatalf("got %+v", alerts)
	}
	want := events.Alert{
		V: events.Version, Key: alerts[0].Key, Run: first.Run, Rule: "fsi_high",
		Entity: "us", State: events.Firing, Severity: "critical",
		Summary: "Financial stress is in the high regime (United States): stress index at 0.600, above 0.500",
		Value:   0.6, Threshold: 0.5, Provenance: events.Simulated,
		Drivers: []events.Driver{
			{Name: "money", Value: 0.3, Text: "Contribution of money to the index 0.300"},
			{Name: "banks", Value: 0.15, Text: "Contribution of banks to the index 0.150"},
			{Name: "equity", Value: 0.1, Text: "Contribution of equity to the index 0.100"},
		},
	}
	if !reflect.DeepEqual(alerts[0], want) {
		t.Errorf("got %+v, want %+v", alerts[0], want)
	}
	expect(t, changes(m, later))
	again := m.Confirm("fsi_high/us", later)
	if again.Key != want.Key || again.Value != 0.43 ||
		!strings.HasSuffix(again.Summary, "at 0.430, not yet back to 0.425; firing since 7 Jan 2021") {
		t.Errorf("confirmed as %+v", again)
	}
	expect(t, changes(m, stress(2, 0.42)), "0 us resolved")
}

func TestAMisspeltMetricIsNamed(t *testing.T) {
	list := append(defaults(t), parse(t, "[{name: r, watch: fsi/observed/us/severty, above: {value: 1}}]")...)
	expect(t, machineOf(t, list, nil).Undeclared(), "r watches fsi/observed/us/severty, which is not in docs/metrics.md")
}

func TestDriversOfATotalAreItsMembers(t *testing.T) {
	m := machineOf(t, parse(t, "[{name: r, watch: m/s/system/x, below: {value: 5}, drivers: m/s/*/x}]"), nil)
	alerts := m.Step(onDay(0, row("m/s/system/x", 4), row("m/s/a/x", 7), row("m/s/b/x", 1)))
	want := []events.Driver{{Name: "b x", Value: 1, Text: "B: x 1.000"}, {Name: "a x", Value: 7, Text: "A: x 7.000"}}
	if len(alerts) != 1 || !slices.Equal(alerts[0].Drivers, want) {
		t.Errorf("got %+v", alerts)
	}
}

func TestMissingRowHoldsButDepartureResolves(t *testing.T) {
	other := row("m/s/other/x", 0)
	for name, c := range map[string]struct {
		rows     []events.Row
		statuses []events.Status
		want     []string
	}{
		"model failed":   {},
		"metric missing": {rows: []events.Row{other, row("m/s/e/y", 0)}},
		"entity explained": {
			rows:     []events.Row{other},
			statuses: []events.Status{{Model: "m", Entity: "e", Code: events.InvalidInput}},
		},
		"entity gone": {rows: []events.Row{other}, want: []string{"6 e resolved"}},
	} {
		t.Run(name, func(t *testing.T) {
			results := daily(1)
			for n := 1; n < 30; n++ {
				results = append(results, onDay(n, c.rows...))
				results[n].Statuses = c.statuses
			}
			m := machineOf(t, ruleOnX(t, "above: {value: 0}"), nil)
			expect(t, changes(m, results...), append([]string{"0 e firing"}, c.want...)...)
			if alert := m.Confirm("r/e", results[29]); alert != nil {
				t.Errorf("a result without the row confirmed %+v", alert)
			}
		})
	}
}

func TestDroppedRuleResolves(t *testing.T) {
	state := rules.State{}
	expect(t, changes(machineOf(t, ruleOnX(t, "above: {value: 0}"), state), daily(1)...), "0 e firing")
	expect(t, changes(machineOf(t, nil, state), onDay(1), onDay(2)), "0 e resolved")
}

func TestHorizonAndDoubts(t *testing.T) {
	m := machineOf(t, parse(t,
		"[{name: r, watch: m/s/e/x@12, above: {value: 0}}, {name: typo, watch: m/s/e/z, above: {value: 0}}]"), nil)
	ahead := row("m/s/e/x", 1)
	ahead.Horizon = 12
	expect(t, changes(m, onDay(0, row("m/s/e/x", 1)), onDay(1, ahead)), "1 e firing")
	expect(t, m.Doubts(), "typo has met no result with both m/s/e/z and a threshold")
}

func TestPastsFitOneMessage(t *testing.T) {
	state := rules.State{}
	m := machineOf(t, ruleOnX(t, "above: {past: {days: 50, min_days: 50, deviations: 9}}"), state)
	for n := range 51 {
		result := onDay(n)
		for entity := range 1100 {
			result.Rows = append(result.Rows, row(fmt.Sprintf("m/s/fund.%d/x", entity), -math.Pi/1e4))
		}
		m.Step(result)
	}
	if text, err := json.Marshal(state); err != nil || len(text) > 1<<20 {
		t.Errorf("the state takes %d bytes (%v)", len(text), err)
	}
	if doubts := m.Doubts(); len(doubts) != 1 || !strings.Contains(doubts[0], "leaves entities out") {
		t.Errorf("doubts are %q", doubts)
	}
}

var anyCloses = rapid.SliceOfN(rapid.Float64Range(-2, 2), 1, 40)

func TestRestartChangesNothing(t *testing.T) {
	list := ruleOnX(t, "above: {past: {days: 8, min_days: 3, deviations: 0.5}}, hold_days: 1, hysteresis: 0.1")
	rapid.Check(t, func(r *rapid.T) {
		steady, state, last := machineOf(t, list, nil), rules.State{}, events.Resolved
		for _, result := range daily(anyCloses.Draw(r, "closes")...) {
			text, err := json.Marshal(state)
			testenv.OK(t, err)
			state = nil
			testenv.OK(t, json.Unmarshal(text, &state))
			got, want := machineOf(t, list, state).Step(result), steady.Step(result)
			if !reflect.DeepEqual(got, want) {
				r.Fatalf("got %+v, want %+v", got, want)
			}
			for _, alert := range got {
				if alert.State == last {
					r.Fatalf("%s twice running", last)
				}
				last = alert.State
			}
		}
	})
}

// A dip during the day must neither restart a hold nor enter the past.
func TestLiveFirstFiresWithTheReplay(t *testing.T) {
	list := ruleOnX(t, "above: {past: {days: 8, min_days: 3, deviations: 0.5}}, hold_days: 2")
	rapid.Check(t, func(r *rapid.T) {
		replay, live := machineOf(t, list, nil), machineOf(t, list, nil)
		for n, result := range daily(anyCloses.Draw(r, "closes")...) {
			got := slices.Concat(live.Step(onDay(n, row("m/s/e/x", -1000))), live.Step(result))
			if want := replay.Step(result); !reflect.DeepEqual(got, want) {
				r.Fatalf("live gave %+v, the replay %+v", got, want)
			}
			if got != nil {
				return
			}
		}
	})
}
