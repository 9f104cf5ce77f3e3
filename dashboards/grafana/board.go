// Package grafana turns the declared boards into Grafana dashboards, alert rules and provisioning files.
package grafana

import (
	"bytes"
	"encoding/json"
	"fmt"

	"github.com/grafana-tools/sdk"

	"github.com/riskmon/riskmon/dashboards"
	"github.com/riskmon/riskmon/events"
)

const (
	tag           = "riskmon"
	schemaVersion = 39
	// A variable's query runs when the dashboard loads, or also when the time range changes.
	onLoad, onTimeRange = 1, 2
	// The plugin's result formats.
	timeSeriesFormat, tableFormat = 0, 1
)

// object is free-form JSON. The sdk has no types for the field config, options and targets of current Grafana.
type object = map[string]any

var datasource = object{"type": "grafana-clickhouse-datasource", "uid": "riskmon-clickhouse"}

func target(refID, sql string, format int) object {
	return object{
		"refId": refID, "datasource": datasource, "editorType": "sql", "pluginVersion": "4.0.0",
		"rawSql": sql, "format": format, "queryType": [...]string{"timeseries", "table"}[format],
	}
}

func uid(board *dashboards.Board) string { return "riskmon-" + board.ID }

// The first and last millisecond of a timeline, for links that land on its dates.
const (
	firstInstant = "toString(toUnixTimestamp64Milli(toDateTime64(min(day), 3, 'UTC')))"
	lastInstant  = "toString(toUnixTimestamp64Milli(toDateTime64(max(day) + 1, 3, 'UTC')) - 1)"
)

// Dashboard returns a board's JSON.
func Dashboard(board *dashboards.Board) ([]byte, error) {
	// A literal, since sdk.NewBoard takes ids from a global counter.
	b := sdk.Board{
		UID: uid(board), Title: "riskmon: " + board.Title, Tags: []string{tag},
		Timezone: "utc", SchemaVersion: schemaVersion,
		Time: sdk.Time{From: "now-2y", To: "now"}, Refresh: &sdk.BoolString{Flag: true, Value: "1m"}, GraphTooltip: 1,
		Timepicker: sdk.Timepicker{RefreshIntervals: []string{"10s", "1m", "15m"}},
		Panels:     layOut(board), Templating: sdk.Templating{List: variables(board)},
	}
	b.AddLink(link("Go to this timeline's dates", "link", "/d/"+b.UID+"?from=${first}&to=${last}", false))
	b.AddLink(link("riskmon", "dashboards", "", true))
	text, err := modernise(&b, board.Description)
	return withChosenBank(text), err
}

func link(title, kind, url string, keepTime bool) sdk.Link {
	return sdk.Link{
		Title: title, Type: kind, URL: &url, Tags: []string{tag}, Icon: new("dashboard"), Tooltip: new(""),
		IncludeVars: true, KeepTime: &keepTime, AsDropdown: new(false), TargetBlank: new(false),
	}
}

func variables(board *dashboards.Board) []sdk.TemplateVar {
	timeline := queried("timeline",
		"SELECT DISTINCT toString(timeline) FROM runs ORDER BY timeline != 'live', timeline", onLoad)
	timeline.Label, timeline.Hide, timeline.Current = "Timeline", sdk.TemplatingHideNone, current(events.Live)
	// Each board has scenarios of its own. Grafana would keep one that a link brings from another board,
	// were it not that a query variable falls back to its first option.
	scenario := queried("scenario", board.ScenariosQuery(), onLoad)
	scenario.Label, scenario.Hide, scenario.Current = "Scenario", sdk.TemplatingHideNone, current(board.Scenarios[0])
	list := []sdk.TemplateVar{
		timeline, scenario,
		queried("first", "SELECT "+firstInstant+" FROM runs WHERE "+dashboards.InTimeline, onTimeRange),
		queried("last", "SELECT "+lastInstant+" FROM runs WHERE "+dashboards.InTimeline, onTimeRange),
	}
	list = append(list, bankVariables(board)...)
	for i := range board.Panels {
		if p := &board.Panels[i]; readsOneDay(p) {
			list = append(list, queried(basisVariable(p), p.BasisQuery(), onTimeRange))
		}
	}
	return list
}

func queried(name, sql string, refresh int64) sdk.TemplateVar {
	return sdk.TemplateVar{
		Name: name, Type: "query", Datasource: datasource, Query: sql, Refresh: sdk.BoolInt{Value: &refresh},
		Hide: sdk.TemplatingHideVariable, Options: []sdk.Option{}, Current: current(""),
	}
}

func current(value string) sdk.Current {
	return sdk.Current{Text: &sdk.StringSliceString{Value: []string{value}, Valid: true}, Value: value}
}

const alertMarks = "SELECT as_of AS time, concat(summary, ' (', provenance, ')') AS text, concat(rule, ',', " +
	"state) AS tags\n" +
	"FROM alerts\nWHERE " + dashboards.InTimeline + " AND " + dashboards.InRange + "\nORDER BY time"

// modernise drops the fields that the sdk always writes and Grafana no longer knows, and adds those that the sdk lacks.
func modernise(b *sdk.Board, description string) ([]byte, error) {
	text, err := json.Marshal(b)
	if err != nil {
		return nil, fmt.Errorf("encode dashboard %s: %w", b.UID, err)
	}
	var board object
	if err := json.Unmarshal(text, &board); err != nil {
		return nil, fmt.Errorf("decode dashboard %s: %w", b.UID, err)
	}
	drop(board, "slug", "originalTitle", "style", "hideControls", "sharedCrosshair", "rows")
	drop(board["timepicker"], "time_options")
	for _, panel := range board["panels"].([]any) {
		drop(panel, "editable", "error", "isNew", "span", "renderer")
	}
	for _, variable := range board["templating"].(object)["list"].([]any) {
		drop(variable, "allFormat", "multiFormat")
		// Hidden variables follow from the others, so links must not pin them.
		variable.(object)["skipUrlSync"] = variable.(object)["hide"] != float64(sdk.TemplatingHideNone)
	}
	board["description"] = description
	board["annotations"] = object{"list": []object{{
		"name": "Alerts", "datasource": datasource, "enable": true, "iconColor": dashboards.Alarm,
		"target": target("Alerts", alertMarks, tableFormat),
	}}}
	return indented(board)
}

func drop(from any, keys ...string) {
	for _, key := range keys {
		delete(from.(object), key)
	}
}

func indented(value object) ([]byte, error) {
	var text bytes.Buffer
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", " ")
	err := encoder.Encode(value)
	return text.Bytes(), err
}
