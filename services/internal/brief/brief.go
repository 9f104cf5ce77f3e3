// Package brief puts one market day on one page: the state, what moved and why, the nearest days in
// history, what funds and banks would lose, open alerts, and doubts about the data.
package brief

import (
	"fmt"
	"slices"
	"strings"

	"github.com/riskmon/riskmon/dashboards"
	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/internal/situation"
	"github.com/riskmon/riskmon/services/internal/words"
	"github.com/riskmon/riskmon/services/web/store"
)

const (
	driversNamed = 3
	// longWeekend is the most days by which market data can be old without a fault.
	longWeekend = 4
	// weakLikeness is the distance, in standard deviations, beyond which a past day is no precedent.
	weakLikeness = 1
	noValue      = "–"
)

// Brief is a day's page, as text that each format lays out.
type Brief struct {
	Day            events.Date
	Title, Verdict string
	// Cautions apply to every figure.
	Cautions []string
	Sections []Section
	// Source says which run it describes.
	Source string
}

// Section is a heading, its tables, its points and then a note.
type Section struct {
	Title  string
	Tables []Table
	Points []string
	Note   string
}

// Table has a header and rows of the same length. The first cell of each names it.
type Table struct {
	Header []string
	Rows   [][]string
}

// writer reads the days that a brief compares.
type writer struct {
	c         *store.Contents
	countries []situation.Country
	// day is that of the signal lane, and modelsDay that of the models lane, which may trail it.
	day, modelsDay events.Date
}

// Of returns the brief of the last day with results up to the given one, and false if there is none.
// today is the calendar's day for a live timeline, and zero for a replay.
func Of(c *store.Contents, upTo, today events.Date) (*Brief, bool) {
	first, _, _ := c.Span()
	signal, hasSignal := c.LastRun(events.SignalLane, first, upTo)
	models, hasModels := c.LastRun(events.ModelsLane, first, upTo)
	run := signal.Ref
	switch {
	case !hasSignal && !hasModels:
		return nil, false
	case !hasSignal:
		run = models.Ref
	}
	w := &writer{c: c, day: run.Day, modelsDay: run.Day}
	if hasModels && models.Ref.Day >= run.Day.AddBusinessDays(-week) {
		w.modelsDay = models.Ref.Day
	}
	w.countries = situation.Countries(c, w.day, w.day)
	return &Brief{
		Day: w.day, Title: "Financial stability brief, " + w.day.Time().Format("Monday 2 January 2006"),
		Verdict: situation.Verdict(w.countries), Cautions: w.cautions(run, today),
		Sections: []Section{w.state(), w.moves(), w.precedents(), w.losses(), w.alerts(), w.doubts()},
		Source:   sourceOf(run),
	}, true
}

func sourceOf(run events.RunRef) string {
	if run.Afterwards {
		return "From riskmon, computed afterwards."
	}
	return fmt.Sprintf("From riskmon run %s, as known at %s UTC.", run.ID, run.AsOf.UTC().Format("2006-01-02 15:04"))
}

func (w *writer) cautions(run events.RunRef, today events.Date) (all []string) {
	if slices.ContainsFunc(w.countries, func(c situation.Country) bool { return c.Provenance == events.Simulated }) {
		all = append(all, "Simulated data: these figures come from the bundled feed and describe no real market.")
	}
	if run.Afterwards {
		all = append(all, "Computed afterwards: the monitor had no run on this day, and raised no alert.")
	}
	if _, last, _ := w.c.Span(); today != 0 && w.day == last && today-last > longWeekend {
		all = append(all, fmt.Sprintf("Market data is old: it ends %s days ago. Nothing here describes today.",
			dashboards.Decimal(float64(today-last), 0)))
	}
	if w.modelsDay != w.day {
		all = append(all, "The figures for funds and banks are those of "+words.Date(w.modelsDay)+".")
	}
	return all
}

func (w *writer) state() Section {
	table := Table{Header: []string{"", "State", "Stress index", "Threshold", "Severity"}}
	section := Section{
		Title: "State",
		Note: "The index, from 0 to 1, says how widely markets are stressed. Severity says how deeply, " +
			"in standard deviations above their own past.",
	}
	for _, country := range w.countries {
		state, severity := country.Label(), noValue
		if lasting := country.Lasting(); lasting != "" {
			state += ", " + lasting
		}
		if s := country.Severity; s != nil {
			severity = dashboards.Decimal(s.Value, 2) + ", " + words.Rank(s.Rank)
			section.Points = append(section.Points, drivenBy(country))
		}
		table.Rows = append(table.Rows,
			[]string{country.Name, state, index(country.Index), index(country.Threshold), severity})
	}
	section.Tables = []Table{table}
	return section
}

func index(value *float64) string {
	if value == nil {
		return noValue
	}
	return dashboards.Decimal(*value, 3)
}

// drivenBy names the indicators that raise severity most.
func drivenBy(country situation.Country) string {
	indicators := country.Severity.Indicators
	var raising []string
	for _, indicator := range indicators[:min(len(indicators), driversNamed)] {
		if indicator.Part > 0 {
			raising = append(raising, words.InSentence(indicator.Text))
		}
	}
	if len(raising) == 0 {
		return country.Name + ": no indicator is above its past average."
	}
	return country.Name + ", driven by: " + strings.Join(raising, "; ") + "."
}

func (w *writer) precedents() Section {
	section := Section{Title: "Nearest days in history"}
	table := Table{Header: []string{"", "Day", "Distance", "Severity then", "Three months on"}}
	var unprecedented []string
	for _, country := range w.countries {
		days := situation.Parts(w.c, words.StressKey(country.Entity, "nearest_day_"), w.modelsDay)
		for place := range len(days) {
			row := []string{country.Name}
			for _, metric := range []string{"day", "distance", "severity", "later"} {
				key := words.StressKey(country.Entity, fmt.Sprintf("nearest_%s_%d", metric, place+1))
				row = append(row, w.value(key, w.modelsDay))
			}
			table.Rows = append(table.Rows, row)
		}
		nearest, ok := situation.On(w.c, words.StressKey(country.Entity, "nearest_distance_1"), w.modelsDay)
		if ok && nearest.Value > weakLikeness {
			unprecedented = append(unprecedented, country.Name)
		}
	}
	if len(unprecedented) > 0 {
		section.Points = []string{words.List(unprecedented, 2) + ": no day before the last year comes close."}
	}
	if len(table.Rows) == 0 {
		section.Note = "None: it takes severity, two years of history and a run of the models."
		return section
	}
	section.Tables = []Table{table}
	section.Note = "Distance is the typical gap between that day's indicators and today's, in standard deviations. " +
		"What followed is no forecast."
	return section
}

func (w *writer) value(key events.Key, day events.Date) string {
	point, ok := situation.On(w.c, key, day)
	if !ok {
		return noValue
	}
	return words.Value(key, point.Value)
}

// losses repeats the overview's two tables, so the brief and the page agree.
func (w *writer) losses() Section {
	section := Section{Title: "What funds and banks would lose"}
	illustrative := false
	for _, id := range []string{dashboards.FundCost, dashboards.BankCost} {
		_, panel := dashboards.Find(id)
		panel = panel.In(dashboards.BankCurrency(w.c, w.modelsDay))
		lines := panel.Evaluate(w.c, dashboards.Selection{From: w.modelsDay, To: w.modelsDay})
		if len(lines) == 0 {
			section.Points = append(section.Points, panel.Title+": no result for this day.")
			continue
		}
		_, provenance := dashboards.Basis(lines)
		illustrative = illustrative || provenance == events.Illustrative
		section.Tables = append(section.Tables, tableOf(panel, lines, provenance))
		section.Note += panel.Description + " "
	}
	if illustrative {
		section.Note += "Illustrative figures rest on bundled books that describe no real fund or bank."
	}
	return section
}

func tableOf(panel *dashboards.Panel, lines []dashboards.Line, provenance events.Provenance) Table {
	table := Table{Header: []string{labelled(panel.Title, provenance)}}
	columns := panel.Columns()
	for _, column := range columns {
		label := column.Label
		if currency, isMoney := strings.CutSuffix(panel.UnitOf(column).Name, " billions"); isMoney {
			label += ", " + currency
		}
		table.Header = append(table.Header, label)
	}
	for _, row := range panel.Rows(lines) {
		cells := []string{row.Name}
		for i, point := range row.Cells {
			text := noValue
			if point != nil {
				text = panel.UnitOf(columns[i]).Format(point.Value)
			}
			cells = append(cells, text)
		}
		table.Rows = append(table.Rows, cells)
	}
	return table
}

func labelled(text string, provenance events.Provenance) string {
	if provenance == events.Observed {
		return text
	}
	return fmt.Sprintf("%s (%s)", text, provenance)
}
