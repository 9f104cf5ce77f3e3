package web

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/riskmon/riskmon/dashboards"
	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/bus"
	"github.com/riskmon/riskmon/services/sink"
	"github.com/riskmon/riskmon/services/testenv"
)

func TestSQLEqualsAPI(t *testing.T) {
	testenv.Long(t)
	address := testenv.StartClickHouse(t).Address
	store := openClickHouse(t, address)
	t.Run("after a replay", func(t *testing.T) { testReplay(t, address, store) })
	t.Run("live, with repeats and hostile names", func(t *testing.T) { testLive(t, store) })
}

// optional are the series that the simulated feed does not give rise to.
var optional = []string{"implied_guarantee", "days_overdue"}

func testReplay(t *testing.T, address string, store *sink.Store) {
	out, listen := t.TempDir(), fmt.Sprint("127.0.0.1:", testenv.FreePort(t))
	replay := exec.Command(testenv.Binary(t), "replay", "--simulated", "--from", "2024-06-03", "--to", "2024-06-28",
		"--timeline", "june", "--state", t.TempDir(), "--clickhouse", address, "--listen", listen, "--out", out)
	replay.Stderr = t.Output()
	testenv.OK(t, replay.Start())
	t.Cleanup(func() { _, _ = replay.Process.Kill(), replay.Wait() })
	testenv.Eventually(t, "the replay has written its report", func() bool {
		_, err := os.Stat(filepath.Join(out, "report.html"))
		return err == nil
	})
	api := client{t, "http://" + listen}
	whole := plugin{
		t,
		store,
		"june",
		dashboards.Selection{From: events.NewDate(2024, time.June, 3), To: events.NewDate(2024, time.June, 28)},
	}
	for i, board := range dashboards.Boards() {
		for _, whole.Scenario = range board.Scenarios {
			whole.compare(api, &dashboards.Boards()[i])
			for _, p := range board.Panels {
				whole.requireEverySeries(api, &p)
			}
		}
	}
	if _, marks := whole.query(generated[grafanaBoard](t,
		"dashboards/overview.json").Annotations.List[0].Target.RawSQL); len(marks) == 0 {
		t.Error("the replay raised no alert, so none was compared")
	}
	panels := generated[grafanaBoard](t, "dashboards/overview.json").Panels
	if _, rows := whole.query(panels[len(panels)-1].Targets[0].RawSQL); fmt.Sprint(rows) != "[[june 2024-06-03 2024-06-28 1717372800000 1719619199999]]" {
		t.Errorf("the timelines are %v", rows)
	}
}

// requireEverySeries catches a panel that reads rows which no model writes.
func (p plugin) requireEverySeries(api client, panel *dashboards.Panel) {
	got := p.fromAPI(api, panel).Series
	for _, s := range panel.Series {
		found := slices.ContainsFunc(got, func(g apiSeries) bool {
			return g.Model == s.Key.Model &&
				strings.HasPrefix(g.Metric, strings.TrimSuffix(s.Key.Metric, dashboards.Every)) &&
				(s.Label == "" || g.Label == s.Label) && (s.Row == "" || g.Row == s.Row || s.Key.Model == "reverse") // a limit out of range has no move
		})
		// The simulated feed has no listed firms.
		needsFirms := s.Key.Model == "systemic" || strings.HasPrefix(s.Key.Entity, "firm")
		// With the funds of 2018 the severe scenario spirals, and so has no fixed point to show.
		spirals := s.Key.Model == "coupled" && p.Scenario == "severe"
		if !found && !needsFirms && !spirals && !slices.Contains(optional, s.Key.Metric) {
			p.tb.Errorf("%s in %s has nothing for %v", panel.ID, p.Scenario, s.Key)
		}
	}
}

func testLive(t *testing.T, store *sink.Store) {
	s, results := newSite(t), week()
	// A later run of the third day comes first. Rows that vanish are tested with the store and the sink.
	revised := madeUp(4, monday+2, everyKey("bank_a", hostile))
	results[3], results[4] = madeUp(5, monday+3, everyKey("bank_a", "bank_b")), madeUp(6, monday+4, everyKey(hostile))
	results = slices.Concat([]*events.Result{revised}, results, results[:2], []*events.Result{signal(7, 4, 0.7)})
	s.publish(s.live, results...)
	s.alert(results[1].Run, hostile, events.Firing)
	s.alert(results[2].Run, "ca", events.Firing)
	s.alert(revised.Run, hostile, events.Resolved)
	testenv.OK(t, s.live.Results().Drain(t.Context(), bus.Position{}, func(batch []bus.Entry[events.Result]) error {
		_, err := store.WriteResults(t.Context(), batch)
		return err
	}))
	testenv.OK(t, s.live.Alerts().Drain(t.Context(), bus.Position{}, func(batch []bus.Entry[events.Alert]) error {
		return store.WriteAlerts(t.Context(), batch)
	}))

	for _, days := range [][2]events.Date{{monday + 1, monday + 2}, {monday + 5, monday + 9}} {
		for i, board := range dashboards.Boards() {
			plugin{
				t,
				store,
				events.Live,
				dashboards.Selection{Scenario: board.Scenarios[0], From: days[0], To: days[1]},
			}.compare(s.client, &dashboards.Boards()[i])
		}
	}
	checkRules(plugin{
		t,
		store,
		events.Live,
		dashboards.Selection{From: monday + 4, To: monday + 9},
	}, "High financial stress: ca", "A riskmon rule is firing: fsi_high ca", "Stale series: system")
	checkRules(plugin{
		t,
		store,
		events.Live,
		dashboards.Selection{From: monday + 20, To: monday + 25},
	}, "A riskmon rule is firing: fsi_high ca", "No results:")
}

// checkRules reduces each rule's query as Grafana would, over the plugin's days.
func checkRules(p plugin, want ...string) {
	var got []string
	for _, rule := range generated[struct {
		Groups []struct {
			Rules []struct {
				Title string
				Data  []struct{ Model target }
			}
		}
	}](p.tb, "provisioning/alerting/riskmon.json").Groups[0].Rules {
		last := make(map[string]float64)
		for _, row := range p.timeSeries(rule.Data[0].Model) {
			labels := row[1:max(len(row)-2, 1)]
			last[strings.TrimSpace(fmt.Sprintln(append([]any{rule.Title + ":"}, labels...)...))] = row[len(row)-1].(float64)
		}
		for name, value := range last {
			if value > 0 {
				got = append(got, name)
			}
		}
	}
	if !slices.Equal(got, want) {
		p.tb.Errorf("rules firing: %q, want %q", got, want)
	}
}

func (p plugin) fromAPI(api client, panel *dashboards.Panel) apiData {
	return getJSON[apiData](api, fmt.Sprintf("/api/v1/panels/%s?timeline=%s&scenario=%s&from=%s&to=%s",
		panel.ID, p.timeline, p.Scenario, p.From, p.To))
}

// compare runs every query of a board's generated JSON, and requires the API's numbers to the last bit.
func (p plugin) compare(api client, board *dashboards.Board) {
	file := generated[grafanaBoard](p.tb, "dashboards/"+board.ID+".json")
	variables := make(map[string]string)
	for _, variable := range file.Templating.List {
		_, rows := p.query(variable.Query)
		for _, row := range rows {
			variables[variable.Name] += "|" + row[0].(string)
		}
	}
	if !strings.Contains(variables["timeline"], "|"+p.timeline) ||
		variables["scenario"] != "|"+strings.Join(board.Scenarios, "|") || variables["first"] >= variables["last"] {
		p.tb.Errorf("the variables of %s are %v", board.ID, variables)
	}
	for i := range board.Panels {
		panel := &board.Panels[i]
		data := p.fromAPI(api, panel)
		got, want := p.linesFromSQL(panel, file.Panels[i].Targets), linesFromAPI(panel, data)
		if panel.Kind != dashboards.Alerts && panel.Kind != dashboards.Statuses {
			slices.Sort(got)
			slices.Sort(want)
		}
		if !slices.Equal(got, want) {
			p.tb.Errorf("%s in %v:\nSQL %.900s\nAPI %.900s", panel.ID, p.Selection, fmt.Sprint(got), fmt.Sprint(want))
		}
		if basis, ok := variables["basis_"+strings.ReplaceAll(panel.ID, "-", "_")]; ok &&
			!panel.Positive && basis != "|"+basisOf(data) {
			p.tb.Errorf("the title of %s says %q, want %q", panel.ID, basis, basisOf(data))
		}
		if panel.Kind == dashboards.Alerts {
			if columns, marks := p.query(file.Annotations.List[0].Target.RawSQL); len(marks) != len(data.Alerts) ||
				fmt.Sprint(columns) != "[time text tags]" {
				p.tb.Errorf("%d alerts give the annotations %v %v", len(data.Alerts), columns, marks)
			}
		}
	}
}

func basisOf(data apiData) string {
	if len(data.Series) == 0 {
		return "no data"
	}
	var weakest events.Provenance
	for _, series := range data.Series {
		for _, point := range series.Points {
			weakest = max(weakest, point.Provenance)
		}
	}
	return fmt.Sprintf("%s, %s", weakest, data.Series[0].Points[0].Day)
}

func (p plugin) linesFromSQL(panel *dashboards.Panel, targets []target) (lines []string) {
	for _, t := range targets {
		if panel.Kind == dashboards.History {
			for _, row := range p.timeSeries(t) {
				lines = append(lines, fmt.Sprintln(events.DateOf(row[0].(time.Time)), row[1], row[2]))
			}
			continue
		}
		columns, rows := p.query(t.RawSQL)
		for _, row := range rows {
			if len(panel.Series) == 0 {
				lines = append(lines, fmt.Sprintln(row...))
				continue
			}
			for i, value := range row[1:] {
				if value != nil {
					lines = append(lines, fmt.Sprintln(row[0], columns[i+1], value))
				}
			}
		}
	}
	return lines
}

func linesFromAPI(panel *dashboards.Panel, data apiData) (lines []string) {
	for _, a := range data.Alerts {
		lines = append(lines,
			fmt.Sprintln(a.Run.Day, a.State, a.Rule, a.Entity, a.Summary, a.Value, a.Threshold, a.Provenance, a.Run.ID))
	}
	for _, s := range data.Statuses {
		lines = append(lines, fmt.Sprintln(s.Model, s.Entity, s.Code, s.Message))
	}
	for _, series := range data.Series {
		for _, point := range series.Points {
			place, label := series.Row, series.Label
			switch panel.Kind {
			case dashboards.Outlook:
				place = fmt.Sprint(point.Horizon)
			case dashboards.History:
				place = point.Day.String()
				if point.Provenance != events.Observed {
					label += " (" + point.Provenance.String() + ")"
				}
			}
			lines = append(lines, fmt.Sprintln(place, label, point.Value))
		}
	}
	return lines
}
