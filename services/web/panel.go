package web

import (
	"cmp"
	"html/template"
	"slices"

	"github.com/riskmon/riskmon/dashboards"
	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/internal/words"
	"github.com/riskmon/riskmon/services/web/chart"
	"github.com/riskmon/riskmon/services/web/store"
)

const (
	// alertsShown bounds the page's list of alerts; its CSV file has them all.
	alertsShown = 200
	// linesShown bounds a chart's lines, for books of many banks; its CSV file has them all.
	linesShown = 20
)

// panelView is a panel ready for the template.
type panelView struct {
	*dashboards.Panel
	// Scenario is set if the panel follows the reader's choice.
	Scenario string
	// Download is the address of the CSV file. It is empty in the report, which has no links.
	Download string
	HasData  bool
	// Day is that of the last value. Behind says that the timeline has later runs without one.
	Day        events.Date
	Behind     bool
	Provenance events.Provenance
	// Omitted counts the lines or alerts that did not fit.
	Omitted int

	// Remarks explain flat lines, dashes and split charts.
	Remarks []string

	Charts  []*chart.Chart
	Network *chart.Network
	Columns []chart.Entry
	Rows    []rowView
	Watch   *watchList
	alertList
	Statuses []events.Status
}

// alertList is a list of alerts, Linked to their runs or not.
type alertList struct {
	Alerts []events.Alert
	Linked bool
}

type rowView struct {
	Name  string
	Cells []cellView
}

type cellView struct {
	Label, Text string
	Bar         template.HTML
}

func viewPanel(c *store.Contents, v View, p *dashboards.Panel) *panelView {
	p = p.InCurrencies(c, v.To)
	view := &panelView{Panel: p}
	if p.FollowsScenario() {
		view.Scenario = scenarioTitle(v.Scenario)
	}
	if v.served() {
		view.Linked, view.Download = true, v.link("/api/v1/panels/"+p.ID, "format", "csv", "scenario", v.Scenario)
	}
	switch p.Kind {
	case dashboards.Alerts:
		all := c.Alerts(v.From, v.To)
		view.Alerts, view.Omitted, view.HasData = all[:min(len(all), alertsShown)], max(len(all)-alertsShown, 0), len(all) > 0
	case dashboards.Statuses:
		view.Statuses = c.Statuses(v.From, v.To)
		view.HasData = len(view.Statuses) > 0
	default:
		if lines := p.Evaluate(c, v.Selection); len(lines) > 0 {
			view.fill(c, lines, v.Selection)
			if p.ID == dashboards.WatchListPanel {
				view.Watch = newWatchList(c, v, p)
			}
			// The models lane may trail the signal lane, so the bar is the slower of the two.
			run, _ := c.LastRun(events.ModelsLane, v.From, v.To)
			view.Behind = view.Day < run.Ref.Day
		} else if p.Empty == "" {
			view.remark(firstCaveat(p, c.Statuses(v.From, v.To)))
		}
	}
	return view
}

func (view *panelView) remark(text string) {
	if text != "" {
		view.Remarks = append(view.Remarks, text)
	}
}

func (view *panelView) fill(c *store.Contents, lines []dashboards.Line, pick dashboards.Selection) {
	view.HasData = true
	nameEntities(c, lines)
	view.Day, view.Provenance = dashboards.Basis(lines)
	switch view.Kind {
	case dashboards.History, dashboards.Outlook:
		view.fillCharts(lines, pick)
	case dashboards.Network:
		view.Network = drawNetwork(view.Panel, lines)
	default:
		view.fillTable(lines, c.Statuses(view.Day, view.Day))
	}
}

// nameEntities replaces ids by names. Rows are told apart by name, so a second of the same name keeps its id too.
func nameEntities(c *store.Contents, lines []dashboards.Line) {
	holders := make(map[string]string)
	for i := range lines {
		id := lines[i].Name
		name := c.NameOf(id)
		if name == "" {
			continue
		}
		holders[name] = cmp.Or(holders[name], id)
		if holders[name] != id {
			name += " (" + id + ")"
		}
		lines[i].Name = name
	}
}

func lineLabel(l *dashboards.Line) string {
	if l.Key.Model == events.PipelineModel {
		return l.Label()
	}
	if indicator, ok := words.IndicatorOf(l.Key); ok {
		return words.Name(words.ReadingKey(l.Key.Entity, indicator))
	}
	return cmp.Or(l.Series.Label, words.Readable(l.Name))
}

func (view *panelView) fillCharts(lines []dashboards.Line, pick dashboards.Selection) {
	view.Omitted = max(len(lines)-linesShown, 0)
	lines = lines[:len(lines)-view.Omitted]
	// A few years of a model must not shrink to a sliver beside decades of the index.
	first := pick.To
	for _, line := range lines {
		first = min(first, line.Points[0].Day)
	}
	if first-pick.From > pick.To-first {
		pick.From = first
	}
	for _, together := range byScale(view.Panel, lines) {
		view.Charts = append(view.Charts, chart.Lines(view.Panel, together, pick, lineLabel))
		view.remark(flatRemark(view.Panel, together))
	}
	if len(view.Remarks) > 0 {
		view.remark(whyFlat(view.Panel))
	}
	view.remark(hiddenRemark(lines))
	if len(view.Charts) > 1 {
		view.remark("The smaller series have an axis of their own, since the larger would flatten them.")
	}
}

// withoutEmptyColumns drops the columns that would be all dashes, and says so.
func (view *panelView) withoutEmptyColumns(rows []dashboards.TableRow, statuses []events.Status) []*dashboards.Series {
	columns := view.Panel.Columns()
	empty, gaps := emptyColumns(rows, len(columns))
	var leftOut []string
	for i := len(columns) - 1; i >= 0; i-- {
		if !empty[i] {
			continue
		}
		leftOut = slices.Insert(leftOut, 0, columns[i].Label)
		columns = slices.Delete(columns, i, i+1)
		for r := range rows {
			rows[r].Cells = slices.Delete(rows[r].Cells, i, i+1)
		}
	}
	view.remark(missingRemark(view.Panel, leftOut, gaps, statuses))
	return columns
}

func (view *panelView) fillTable(lines []dashboards.Line, statuses []events.Status) {
	rows := view.Panel.Rows(lines)
	columns := view.withoutEmptyColumns(rows, statuses)
	for i, colour := range dashboards.Colours(make([]dashboards.Style, len(columns))) {
		view.Columns = append(view.Columns, chart.Entry{Label: columns[i].Label, Colour: colour, Style: dashboards.Stacked})
	}
	if view.Kind == dashboards.Waterfall {
		rows = withTotal(rows)
	}
	for _, row := range rows {
		shown := rowView{Name: words.Readable(row.Name)}
		for i, point := range row.Cells {
			cell := cellView{Label: columns[i].Label, Text: "–"}
			if point != nil {
				cell.Text = view.UnitOf(columns[i]).Format(point.Value)
			}
			shown.Cells = append(shown.Cells, cell)
		}
		view.Rows = append(view.Rows, shown)
	}
	if view.Kind == dashboards.Bars || view.Kind == dashboards.Waterfall {
		for i, bar := range chart.Bars(view.spans(rows)) {
			view.Rows[i/len(columns)].Cells[i%len(columns)].Bar = bar
		}
	}
}

func withTotal(rows []dashboards.TableRow) []dashboards.TableRow {
	var total dashboards.Point
	for _, row := range rows {
		total.Value += row.Cells[0].Value
	}
	return append(rows, dashboards.TableRow{Name: "Total", Cells: []*dashboards.Point{&total}})
}

// spans returns a bar for each cell, row by row. A waterfall's last row is its total.
func (view *panelView) spans(rows []dashboards.TableRow) (spans []chart.Span) {
	const gain = "#2a9d8f"
	level := 0.0
	for r, row := range rows {
		for i, point := range row.Cells {
			span := chart.Span{Colour: view.Columns[i].Colour}
			if point != nil {
				span.To = point.Value
			}
			if view.Kind == dashboards.Waterfall && r < len(rows)-1 {
				span = (chart.Span{From: level, To: level + span.To, Colour: gain})
				if span.To < level {
					span.Colour = dashboards.Alarm
				}
				level = span.To
			}
			spans = append(spans, span)
		}
	}
	return spans
}

func scenarioTitle(scenario string) string { return words.Readable(dashboards.ScenarioTitle(scenario)) }
