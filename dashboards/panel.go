// Package dashboards declares every panel once, as data. Panel.Evaluate reads a panel from memory for the
// built-in page and the JSON API; Panel.Queries gives the ClickHouse SQL that returns the same numbers.
package dashboards

import (
	"slices"
	"strings"

	"github.com/riskmon/riskmon/events"
)

// Kind says which days a panel reads and how it is drawn.
// History reads every day in the range. The other kinds with series read the last day in it that has any of them.
type Kind string

const (
	// History draws each series by day.
	History Kind = "history"
	// Outlook draws each series by months ahead.
	Outlook Kind = "outlook"
	// Stats shows one large number for each series.
	Stats Kind = "stats"
	// Table has a column for each label and a row for each Row or matched name.
	Table Kind = "table"
	// Bars is a Table drawn as bars.
	Bars Kind = "bars"
	// Waterfall is Bars whose values add up, each bar starting where the last one ended.
	Waterfall Kind = "waterfall"
	// Alerts lists the alerts in the range.
	Alerts Kind = "alerts"
	// Statuses lists the statuses of the last run of each lane in the range.
	Statuses Kind = "statuses"
)

// Style says how a series is drawn in a History or Outlook panel.
type Style string

const (
	// Solid is a line in a colour of its own.
	Solid Style = ""
	// Dashed is a dashed line in the colour of the series before it.
	Dashed Style = "dashed"
	// Lower and Upper follow a Solid series, in this order, and bound a band in its colour.
	Lower Style = "lower"
	// Upper is the top of the band.
	Upper Style = "upper"
	// Limit is a threshold.
	Limit Style = "limit"
	// Stacked areas add up, positive values above zero and negative ones below.
	Stacked Style = "stacked"
	// Shaded marks the days on which a flag is 1.
	Shaded Style = "shaded"
)

const (
	// Chosen is a series' scenario when it follows the one that the reader has picked.
	Chosen = ""
	// Every ends an entity or a metric to match all that start with the text before it.
	// It never matches the entity events.System.
	Every = "*"
)

// Series selects result rows.
type Series struct {
	// Label names a line or a column. Empty means that each matched name is its own label.
	Label string
	// Row names the row of a Table, Bars or Waterfall, unless Every supplies the names.
	Row string
	// Key may hold Chosen and one Every. An Outlook ignores its Horizon.
	Key   events.Key
	Style Style
	// Unit, if set, replaces the panel's.
	Unit Unit
}

// Panel is one chart, table or list.
type Panel struct {
	// ID is unique among all boards.
	ID, Title, Description string
	Kind                   Kind
	Unit                   Unit
	Series                 []Series
	// Wide takes the whole width in place of half.
	Wide bool
	// Ranked orders the rows of matched names by the first column, largest first, in place of by name.
	Ranked bool
	// Positive leaves out values that are not above zero.
	Positive bool
	// Empty says what it means when the panel has nothing to show.
	Empty string
}

// Board is one Grafana dashboard and one tab of the page.
type Board struct {
	ID, Title, Description string
	// Scenarios are the values that Chosen can take; the first is the default.
	Scenarios []string
	Panels    []Panel
}

var boards = []Board{overview(), macro(), funds(), banks(), credit(), feedback(), contagion(), pipeline()}

// Boards returns all boards, the overview first. The caller must not change them.
func Boards() []Board { return boards }

// Find returns the panel with the given id and its board, or nils.
func Find(id string) (*Board, *Panel) {
	for b := range boards {
		for p := range boards[b].Panels {
			if boards[b].Panels[p].ID == id {
				return &boards[b], &boards[b].Panels[p]
			}
		}
	}
	return nil, nil
}

// FollowsScenario reports whether the reader's choice of scenario changes the panel.
func (p *Panel) FollowsScenario() bool {
	return slices.ContainsFunc(p.Series, func(s Series) bool { return s.Key.Scenario == Chosen })
}

// UnitOf returns the unit of one of the panel's series.
func (p *Panel) UnitOf(s *Series) Unit {
	if s.Unit != (Unit{}) {
		return s.Unit
	}
	return p.Unit
}

// Columns returns the first series of each label, in order.
func (p *Panel) Columns() []*Series {
	var columns []*Series
	for i := range p.Series {
		if s := &p.Series[i]; !slices.ContainsFunc(columns, func(c *Series) bool { return c.Label == s.Label }) {
			columns = append(columns, s)
		}
	}
	return columns
}

// series selects the rows at "model/scenario/entity/metric".
func series(label, path string) Series {
	part := strings.Split(path, "/")
	return Series{Label: label, Key: events.Key{Model: part[0], Scenario: part[1], Entity: part[2], Metric: part[3]}}
}

func (s Series) as(style Style) Series  { s.Style = style; return s }
func (s Series) in(unit Unit) Series    { s.Unit = unit; return s }
func (s Series) row(name string) Series { s.Row = name; return s }
func (s Series) at(months int) Series   { s.Key.Horizon = months; return s }

// fan is a median with its 90% band, from the metrics that end in _p50, _p05 and _p95.
func fan(label, path string) []Series {
	return banded(label, path+"_p50", path)
}

// banded is a line with a 90% band from the metrics that are stem with _p05 and _p95.
func banded(label, path, stem string) []Series {
	return []Series{
		series(label, path),
		series(label+", 5th percentile", stem+"_p05").as(Lower),
		series(label+", 95th percentile", stem+"_p95").as(Upper),
	}
}

// byScenario repeats series whose scenario is Chosen for each scenario, as the rows of a table.
func byScenario(scenarios []string, columns ...Series) []Series {
	var all []Series
	for _, scenario := range scenarios {
		for _, s := range columns {
			s.Key.Scenario = scenario
			all = append(all, s.row(ScenarioTitle(scenario)))
		}
	}
	return all
}

// The scenarios that boards offer.
const (
	observed  = "observed"
	rateShock = "rate_shock"
	adverse   = "adverse"
)

// ScenarioTitle names a scenario for a reader.
func ScenarioTitle(scenario string) string {
	switch scenario {
	case observed:
		return "Recent markets"
	case rateShock:
		return "Rates +100 bp"
	case adverse:
		return "Adverse"
	}
	return scenario
}
