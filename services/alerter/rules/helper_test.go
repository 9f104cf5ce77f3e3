package rules_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/goccy/go-yaml"

	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/alerter/rules"
	"github.com/riskmon/riskmon/services/testenv"
)

// thursday is day 0, so that holds and absences span a weekend.
var thursday = events.NewDate(2021, 1, 7)

func parse(tb testing.TB, text string) []rules.Rule {
	tb.Helper()
	var list []rules.Rule
	testenv.OK(tb, yaml.UnmarshalWithOptions([]byte(text), &list, yaml.Strict()))
	return list
}

func machineOf(tb testing.TB, list []rules.Rule, state rules.State) *rules.Machine {
	tb.Helper()
	m, err := rules.NewMachine(list, state)
	testenv.OK(tb, err)
	return m
}

func defaults(tb testing.TB) []rules.Rule {
	tb.Helper()
	list, err := rules.WithDefaults(nil)
	testenv.OK(tb, err)
	return list
}

func row(path string, value float64) events.Row {
	p := strings.Split(path, "/")
	return events.Row{Key: events.Key{Model: p[0], Scenario: p[1], Entity: p[2], Metric: p[3]}, Value: value}
}

func onDay(n int, rows ...events.Row) *events.Result {
	day := thursday.AddBusinessDays(n)
	run := events.RunRef{ID: events.RunID("test", int64(n+1)), AsOf: day.End(), Day: day}
	return &events.Result{Run: run, Lane: events.ModelsLane, Rows: rows}
}

// daily returns one result a day, with the values in the row m/s/e/x.
func daily(values ...float64) (results []*events.Result) {
	for n, value := range values {
		results = append(results, onDay(n, row("m/s/e/x", value)))
	}
	return results
}

// changes describes each alert as "RESULT ENTITY STATE", counting results from 0.
func changes(m *rules.Machine, results ...*events.Result) (lines []string) {
	for i, result := range results {
		for _, alert := range m.Step(result) {
			lines = append(lines, fmt.Sprint(i, " ", alert.Entity, " ", alert.State))
		}
	}
	return lines
}

func expect(tb testing.TB, got []string, want ...string) {
	tb.Helper()
	if !slices.Equal(got, want) {
		tb.Errorf("got %q, want %q", got, want)
	}
}
