package grafana

import (
	"cmp"
	"strings"

	"github.com/grafana-tools/sdk"

	"github.com/riskmon/riskmon/dashboards"
)

const gridWidth = 24

// readsOneDay tells the panels whose title must give the day and provenance.
// The others show them in legends or columns.
func readsOneDay(p *dashboards.Panel) bool { return len(p.Series) > 0 && p.Kind != dashboards.History }

func basisVariable(p *dashboards.Panel) string { return "basis_" + strings.ReplaceAll(p.ID, "-", "_") }

// layOut fills the grid row by row.
func layOut(board *dashboards.Board) []*sdk.Panel {
	var placed []*sdk.Panel
	var x, y, rowHeight int
	place := func(panel *sdk.Panel, width, height int) {
		if x+width > gridWidth {
			x, y, rowHeight = 0, y+rowHeight, 0
		}
		panel.ID = uint(len(placed) + 1)
		panel.GridPos.X, panel.GridPos.Y, panel.GridPos.W, panel.GridPos.H = new(x), new(y), &width, &height
		x, rowHeight, placed = x+width, max(rowHeight, height), append(placed, panel)
	}
	for i := range board.Panels {
		p, width, height := &board.Panels[i], gridWidth/2, 9
		if p.Wide {
			width = gridWidth
		}
		if p.Kind == dashboards.Stats || (p.Kind == dashboards.Table && p.Series[0].Row != "") {
			height = 5
		}
		place(withNames(convert(p), p), width, height)
	}
	if board == &dashboards.Boards()[0] {
		place(timelines(board), gridWidth, 6)
	}
	return placed
}

func custom(kind, title, description string, content object) *sdk.Panel {
	panel := sdk.NewCustom(title)
	panel.Type, panel.Description, panel.Datasource = kind, &description, datasource
	*panel.CustomPanel = content
	return panel
}

func convert(p *dashboards.Panel) *sdk.Panel {
	title, format := p.Title, tableFormat
	if readsOneDay(p) {
		title += " (${" + basisVariable(p) + "})"
	}
	defaults := object{"noValue": cmp.Or(p.Empty, "No data")}
	if len(p.Series) > 0 && p.Kind != dashboards.History {
		defaults["noValue"] = "–"
	}
	if p.Kind == dashboards.History {
		format, defaults["displayName"] = timeSeriesFormat, "${__field.labels.series}"
	}
	var targets []object
	for i, sql := range p.Queries() {
		targets = append(targets, target(refID(i), sql, format))
	}
	kind, options := visualisation(p.Kind)
	return custom(kind, title, p.Description, object{
		"targets": targets, "options": options, "fieldConfig": object{"defaults": defaults, "overrides": overrides(p)},
	})
}

func refID(query int) string { return string(rune('A' + query)) }

func visualisation(kind dashboards.Kind) (name string, options object) {
	legend := object{"showLegend": true, "displayMode": "list", "placement": "bottom", "calcs": []string{}}
	tooltip := object{"mode": "multi", "sort": "none"}
	switch kind {
	case dashboards.History:
		return "timeseries", object{"legend": legend, "tooltip": tooltip}
	case dashboards.Outlook:
		return "trend", object{"legend": legend, "tooltip": tooltip, "xField": "Months ahead"}
	case dashboards.Stats:
		return "stat", object{
			"reduceOptions": object{"calcs": []string{"lastNotNull"}}, "textMode": "value_and_name",
			"colorMode": "none", "graphMode": "none",
			"justifyMode": "auto", "orientation": "vertical", "wideLayout": true,
			"showPercentChange": false, "percentChangeColorMode": "standard",
		}
	case dashboards.Bars, dashboards.Waterfall:
		return "barchart", object{
			"legend": legend, "tooltip": tooltip, "xField": "Name", "orientation": "horizontal",
			"showValue": "auto", "stacking": "none",
			"barWidth": 0.9, "groupWidth": 0.7, "xTickLabelRotation": 0, "xTickLabelMaxLength": 0, "fullHighlight": false,
		}
	default:
		return "table", object{"showHeader": true, "frameIndex": 0}
	}
}

// overrides gives each query of a History panel, or each column of another, its unit and style.
func overrides(p *dashboards.Panel) []object {
	series := p.Columns()
	if p.Kind == dashboards.History {
		series = nil
		for i := range p.Series {
			series = append(series, &p.Series[i])
		}
	}
	var styles []dashboards.Style
	for _, s := range series {
		styles = append(styles, s.Style)
	}
	all := []object{}
	for i, colour := range dashboards.Colours(styles) {
		s := series[i]
		matcher, properties := object{"id": "byName", "options": s.Label}, append(unit(p.UnitOf(s)), style(s.Style)...)
		if p.Kind == dashboards.History {
			matcher = object{"id": "byFrameRefID", "options": refID(i)}
		}
		if s.Label != "" {
			properties = append(properties, property("color", object{"mode": "fixed", "fixedColor": colour}))
		}
		if p.Kind == dashboards.Outlook && s.Style == dashboards.Upper {
			properties = append(properties, property("custom.fillBelowTo", series[i-1].Label),
				property("custom.fillOpacity", 15))
		}
		all = append(all, object{"matcher": matcher, "properties": properties})
	}
	return all
}

func property(id string, value any) object { return object{"id": id, "value": value} }

func unit(u dashboards.Unit) []object {
	name := "none"
	switch {
	case u.Name == "flag":
		name = "bool_yes_no"
	case u.Scale == 100:
		name = "percentunit"
	case u.Suffix != "":
		name = "suffix:" + u.Suffix
	}
	return []object{property("unit", name), property("decimals", u.Decimals)}
}

func style(s dashboards.Style) []object {
	switch s {
	case dashboards.Dashed, dashboards.Limit, dashboards.Lower, dashboards.Upper:
		return []object{property("custom.lineStyle", object{"fill": "dash", "dash": []int{6, 4}})}
	case dashboards.Stacked:
		return []object{
			property("custom.stacking", object{"mode": "normal", "group": "A"}),
			property("custom.fillOpacity", 70),
		}
	case dashboards.Shaded:
		return []object{
			property("custom.axisPlacement", "hidden"), property("min", 0),
			property("max", 1), property("custom.lineWidth", 0),
			property("custom.fillOpacity", 15), property("custom.lineInterpolation", "stepAfter"),
			property("custom.showPoints", "never"),
		}
	default:
		return nil
	}
}

// timelines lists every timeline with a link that sets both the variable and the time range.
func timelines(board *dashboards.Board) *sdk.Panel {
	sql := "SELECT toString(timeline) AS Timeline, toString(min(day)) AS First, toString(max(day)) AS Last,\n  " +
		firstInstant + " AS from_ms, " + lastInstant + " AS to_ms\nFROM runs\nGROUP BY timeline\nORDER BY timeline"
	open := object{
		"title": "Open on its dates",
		"url":   "/d/" + uid(board) + "?var-timeline=${__value.raw}&from=${__data.fields.from_ms}&to=${__data.fields.to_ms}",
	}
	kind, options := visualisation(dashboards.Table)
	return custom(kind, "Timelines",
		"The live timeline and each replay. Click a name to open it on its own dates.", object{
			"targets": []object{target("A", sql, tableFormat)}, "options": options,
			"fieldConfig": object{"defaults": object{}, "overrides": []object{
				{
					"matcher":    object{"id": "byName", "options": "Timeline"},
					"properties": []object{property("links", []object{open})},
				},
				{
					"matcher":    object{"id": "byRegexp", "options": "/_ms$/"},
					"properties": []object{property("custom.hidden", true)},
				},
			}},
		})
}
