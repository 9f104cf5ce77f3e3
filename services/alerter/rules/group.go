package rules

import (
	"fmt"
	"slices"
	"strings"

	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/internal/words"
)

// membersNamed is how many entities, and causes, a merged alert's summary names. Its drivers list all entities.
const membersNamed = 3

// Groups reports whether a rule's alerts that begin together are announced as one.
func (m *Machine) Groups(rule string) bool {
	c := m.check(rule)
	return c != nil && c.Cause != ""
}

// Cause returns, in words, the row that gives the cause of an alert, or nothing.
// Alerts of one rule share a cause if the texts are equal.
func (m *Machine) Cause(alert *events.Alert, result *events.Result) string {
	if c := m.check(alert.Rule); c != nil {
		return c.causeOf(alert.Entity, result)
	}
	return ""
}

func (c *check) causeOf(entity string, result *events.Result) string {
	if c.Cause == "" {
		return ""
	}
	wanted := c.cause.about(entity)
	for i := range result.Rows {
		if row := &result.Rows[i]; wanted.picks(&row.Key) {
			return words.Name(row.Key) + " " + words.Value(row.Key, row.Value)
		}
	}
	return ""
}

// Merge makes one alert of several that a rule is firing. It has the figures of the
// one furthest past its threshold, and a driver for each.
func (m *Machine) Merge(alerts []events.Alert, result *events.Result) events.Alert {
	c := m.check(alerts[0].Rule)
	merged := alerts[0]
	var keys, names, causes []string
	var members []events.Driver
	provenance := merged.Provenance
	for _, alert := range alerts {
		if c.side*(alert.Value-alert.Threshold) > c.side*(merged.Value-merged.Threshold) {
			merged = alert
		}
		name := words.EntityIn(result, alert.Entity)
		keys, names = append(keys, alert.Key), append(names, name)
		text := name + " " + words.Value(events.Key(c.watch), alert.Value)
		members = append(members, events.Driver{Name: alert.Entity, Value: alert.Value, Text: text})
		if cause := c.causeOf(alert.Entity, result); cause != "" && !slices.Contains(causes, cause) {
			causes = append(causes, cause)
		}
		provenance = max(provenance, alert.Provenance)
	}
	merged.Key = events.Hash([]byte(strings.Join(keys, "/")))
	merged.Entity = fmt.Sprintf("%s+%d", alerts[0].Entity, len(alerts)-1)
	merged.Drivers, merged.Provenance = members, provenance
	merged.Summary = fmt.Sprintf("%s, %d in all: %s", c.Title, len(alerts), words.List(names, membersNamed))
	if len(causes) > 0 {
		merged.Summary += ". " + strings.Join(causes[:min(len(causes), membersNamed)], ". ")
	}
	if others := len(causes) - membersNamed; others > 0 {
		merged.Summary += fmt.Sprintf(". Other causes: %d", others)
	}
	return merged
}
