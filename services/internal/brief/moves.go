package brief

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/riskmon/riskmon/engine/chain"
	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/internal/situation"
	"github.com/riskmon/riskmon/services/internal/words"
)

const (
	// week is in business days.
	week        = 5
	causesNamed = 2
)

// spans are the two comparisons, by the business days that each looks back.
var spans = []struct {
	header, phrase string
	days           int
}{{"Since yesterday", "On the day", 1}, {"Since last week", "On the week", week}}

// figure is a row whose moves the brief follows.
type figure struct {
	key events.Key
	// why gives the causes of its move between two days, or is nil.
	why func(key events.Key, then, now events.Date) []string
}

func observed(model, metric string) events.Key {
	return events.Key{Model: model, Scenario: chain.Observed, Entity: events.System, Metric: metric}
}

func (w *writer) figures() (all []figure) {
	for _, country := range w.countries {
		all = append(all,
			figure{words.StressKey(country.Entity, "severity"), w.indicatorMoves},
			figure{words.StressKey(country.Entity, "value"), nil})
	}
	return append(all,
		figure{observed("ceto", "outflows"), w.fundMoves},
		figure{observed("ceto", "premium_bps"), nil},
		figure{observed("mfraf", "total_loss"), w.capitalMoves},
		figure{observed("mfraf", "cet1_low"), nil})
}

func (w *writer) moves() Section {
	section := Section{Title: "What moved, and why"}
	table := Table{Header: []string{"", "Today", spans[0].header, spans[1].header}}
	for _, f := range w.figures() {
		day := w.modelsDay
		if f.key.Model == "fsi" {
			day = w.day
		}
		now, ok := situation.On(w.c, f.key, day)
		if !ok {
			continue
		}
		row := []string{labelled(words.Figure(f.key), now.Provenance), words.Value(f.key, now.Value)}
		var reasons []string
		for _, span := range spans {
			then, ok := w.before(f.key, day, span.days)
			if !ok {
				row = append(row, noValue)
				section.Note = "A dash means that there is no result for the earlier day."
				continue
			}
			change := now.Value - then.Value
			row = append(row, words.Change(f.key, change))
			if f.why == nil || words.Negligible(f.key, change) {
				continue
			}
			if causes := f.why(f.key, then.Day, day); len(causes) > 0 {
				reasons = append(reasons, span.phrase+": "+strings.Join(causes, "; ")+".")
			}
		}
		table.Rows = append(table.Rows, row)
		if len(reasons) > 0 {
			section.Points = append(section.Points, words.Figure(f.key)+". "+strings.Join(reasons, " "))
		}
	}
	if len(table.Rows) == 0 {
		section.Note = "No figure has a value on this day."
		return section
	}
	section.Tables = []Table{table}
	return section
}

// dated is a value and its day.
type dated struct {
	Day   events.Date
	Value float64
}

// before returns a key's value some business days back, or a day earlier still if that was a holiday.
func (w *writer) before(key events.Key, day events.Date, back int) (dated, bool) {
	points := w.c.Points(key, day.AddBusinessDays(-back-1), day.AddBusinessDays(-back))
	if len(points) == 0 {
		return dated{}, false
	}
	last := points[len(points)-1]
	return dated{last.Day, last.Value}, true
}

// largestChanges returns the parts of a total that moved most. A part that one day lacks counts as zero there.
func (w *writer) largestChanges(prefix events.Key, then, now events.Date) []events.Driver {
	changes := situation.Parts(w.c, prefix, now)
	for _, old := range situation.Parts(w.c, prefix, then) {
		at := slices.IndexFunc(changes, func(d events.Driver) bool { return d.Name == old.Name })
		if at < 0 {
			at, changes = len(changes), append(changes, events.Driver{Name: old.Name})
		}
		changes[at].Value -= old.Value
	}
	total := 0.0
	for _, change := range changes {
		total += change.Value
	}
	// Those that moved the total's way explain it.
	changes = slices.DeleteFunc(changes, func(d events.Driver) bool {
		key := prefix
		key.Metric += d.Name
		return d.Value*total <= 0 || words.Negligible(key, d.Value)
	})
	slices.SortStableFunc(changes, func(a, b events.Driver) int {
		return cmp.Compare(math.Abs(b.Value), math.Abs(a.Value))
	})
	return changes[:min(len(changes), causesNamed)]
}

func (w *writer) indicatorMoves(key events.Key, then, now events.Date) (causes []string) {
	for _, change := range w.largestChanges(words.StressKey(key.Entity, "severity_from_"), then, now) {
		reading := words.ReadingKey(key.Entity, change.Name)
		causes = append(causes, fmt.Sprintf("%s (%s)", w.fromTo(reading, then, now), words.Change(key, change.Value)))
	}
	return causes
}

func (w *writer) fromTo(key events.Key, then, now events.Date) string {
	name, from, to := words.InSentence(words.Name(key)), w.value(key, then), w.value(key, now)
	switch {
	case from == noValue:
		return name + " came in at " + to
	case to == noValue:
		return name + " dropped out"
	}
	return fmt.Sprintf("%s from %s to %s", name, from, to)
}

// fundMoves gives the loss that investors react to.
func (w *writer) fundMoves(key events.Key, then, now events.Date) []string {
	key.Metric = "return"
	if from, to := w.value(key, then), w.value(key, now); from == to || from == noValue || to == noValue {
		return nil
	}
	return []string{"the quarter's " + w.fromTo(key, then, now)}
}

func (w *writer) capitalMoves(key events.Key, then, now events.Date) (causes []string) {
	for _, change := range w.largestChanges(observed(key.Model, "waterfall_"), then, now) {
		channel := observed(key.Model, "waterfall_"+change.Name)
		causes = append(causes, fmt.Sprintf("%s moved the CET1 ratio by %s",
			words.InSentence(words.Name(channel)), words.Change(channel, change.Value)))
	}
	start := observed(key.Model, "cet1_start")
	if w.value(start, then) != w.value(start, now) {
		causes = append(causes, "new filings took "+w.fromTo(start, then, now))
	}
	return causes
}
