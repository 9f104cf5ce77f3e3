// Package dashboards declares every panel once, as data. Panel.Evaluate reads a panel from memory for the
// built-in page and the JSON API; Panel.Queries gives the ClickHouse SQL that returns the same numbers.
package dashboards

import (
	"slices"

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
	// Network is a Table of one column, each of whose rows joins two names with LinkMark.
	// The page draws them as arrows, and Grafana lists them.
	Network Kind = "network"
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
	// LinkMark stands between the two ends of a Network's arrow.
	LinkMark = ">"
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
	// Except, if set, leaves out the entities that start with it.
	Except string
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
	// Flat says why a line may not move, and Missing why a table may lack a value.
	Flat, Missing string
}

// Board is one Grafana dashboard and one tab of the page.
type Board struct {
	ID, Title, Description string
	// Scenarios are the values that Chosen can take; the first is the default.
	Scenarios []string
	Panels    []Panel
}

var boards = withUnits(
	overview(),
	macro(),
	funds(),
	banks(),
	credit(),
	feedback(),
	contagion(),
	systemic(),
	pipeline(),
)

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
	if p := slices.IndexFunc(usBanksBoard.Panels, func(p Panel) bool { return p.ID == id }); p >= 0 {
		return &usBanksBoard, &usBanksBoard.Panels[p]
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
