package rules

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/internal/words"
)

const topDrivers = 3

// reading is one watched row beside its threshold.
type reading struct {
	*check
	result     *events.Result
	row        *events.Row
	limit      float64
	provenance events.Provenance
}

// reading reports false when there is no threshold to compare with.
func (c *check) reading(t *track, result *events.Result, row *events.Row) (r reading, ok bool) {
	r = reading{check: c, result: result, row: row, provenance: row.Provenance}
	switch {
	case c.threshold.Value != nil:
		r.limit, ok = *c.threshold.Value, true
	case c.threshold.Past != nil:
		r.limit, ok = c.threshold.Past.threshold(t.pastCloses(), c.side)
	default:
		var other events.Row
		other, ok = result.Value(events.Key(c.against.about(row.Entity)))
		r.limit, r.provenance = other.Value, max(r.provenance, other.Provenance)
	}
	return r, ok
}

func (r reading) alert(state events.AlertState) *events.Alert {
	alert := &events.Alert{
		V: events.Version, Run: r.result.Run, Rule: r.Name, Entity: r.row.Entity,
		State: state, Severity: string(r.Severity),
		Value: r.row.Value, Threshold: r.limit, Provenance: r.provenance,
	}
	alert.Summary = r.summary(state)
	r.addDrivers(alert)
	alert.Key = keyOf(alert)
	return alert
}

// summary is like "Financial stress is severe (Canada): severity at 3.20 standard deviations, above 3.00".
func (r reading) summary(state events.AlertState) string {
	title, relation, level := r.Title, r.direction(), r.limit
	switch {
	case state == events.Resolved:
		title, relation = "Ended: "+title, "no longer "+relation
	case !r.breached(r.row.Value, r.limit):
		relation, level = "not yet back to", r.release(r.limit)
	}
	if r.row.Entity != events.System {
		title += " (" + words.EntityIn(r.result, r.row.Entity) + ")"
	}
	valueText, levelText := words.Beside(r.result, r.row.Key, r.row.Value, level)
	name := words.InSentence(words.Name(r.row.Key))
	summary := fmt.Sprintf("%s: %s at %s, %s %s", title, name, valueText, relation, levelText)
	if cause := r.causeOf(r.row.Entity, r.result); cause != "" && state == events.Firing {
		summary += ". " + cause
	}
	return summary
}

// addDrivers lists the rows that push hardest towards the breach: the largest for above, the smallest for below.
func (r reading) addDrivers(alert *events.Alert) {
	wanted := r.drivers
	if isPattern(r.watch.Entity) {
		wanted = wanted.about(r.row.Entity)
	}
	var rows []events.Row
	for _, row := range r.result.Rows {
		if r.Drivers != "" && wanted.picks(&row.Key) && row.Key != r.row.Key && row.Value != 0 {
			rows = append(rows, row)
		}
	}
	slices.SortFunc(rows, func(a, b events.Row) int {
		return cmp.Or(cmp.Compare(r.side*b.Value, r.side*a.Value),
			cmp.Compare(a.Entity, b.Entity), cmp.Compare(a.Metric, b.Metric))
	})
	for _, row := range rows[:min(len(rows), topDrivers)] {
		name, text := row.Metric, words.Driver(r.result, row)
		if isPattern(wanted.Metric) {
			name = cmp.Or(row.Metric[len(wanted.Metric)-1:], name)
		}
		if isPattern(wanted.Entity) {
			name = row.Entity + " " + name
			text = words.EntityIn(r.result, row.Entity) + ": " + words.InSentence(text)
		}
		alert.Drivers = append(alert.Drivers, events.Driver{Name: name, Value: row.Value, Text: text})
		alert.Provenance = max(alert.Provenance, row.Provenance)
	}
}

// withdrawn resolves an alert for a cause other than its value.
func (t *track) withdrawn(run events.RunRef, cause string) events.Alert {
	alert := *t.Fired
	alert.Run, alert.State, alert.Value, alert.Drivers = run, events.Resolved, t.Value, nil
	alert.Summary = fmt.Sprintf("Withdrawn: %s (%s): %s", words.TitleOf(t.Fired), words.EntityOf(t.Fired), cause)
	alert.Key = keyOf(&alert)
	return alert
}

func keyOf(a *events.Alert) string {
	run := fmt.Sprint(a.Run.ID, "@", a.Run.AsOf.UnixMilli())
	return events.Hash([]byte(strings.Join([]string{run, a.Rule, string(a.State), a.Entity}, "/")))
}
