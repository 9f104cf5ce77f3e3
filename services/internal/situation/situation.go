// Package situation says where each country stands on a day: how bad, since when, and driven by what.
// The page, its API and the brief all read it.
package situation

import (
	"cmp"
	"slices"
	"strings"

	"github.com/riskmon/riskmon/dashboards"
	"github.com/riskmon/riskmon/engine/chain"
	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/internal/words"
	"github.com/riskmon/riskmon/services/web/store"
)

// Level says how bad stress is. A regime is Unknown, Normal or High.
type Level string

// The levels, mildest first. Elevated is the normal regime after a jump or at a high severity.
const (
	Unknown  Level = "unknown"
	Normal   Level = "normal"
	Elevated Level = "elevated"
	High     Level = "high"
	Severe   Level = "severe"
)

const (
	// elevatedSeverity and severeSeverity are in standard deviations.
	elevatedSeverity = 1
	severeSeverity   = 3
	severeRule       = "stress_severe"
	// jumpMemory is for how many business days a jump keeps a country from being called normal.
	jumpMemory = 10
	// longestBreak is the most calendar days between two results that "since" reaches across.
	longestBreak = 5
)

// Country is one country at the end of a range of days.
type Country struct {
	Entity string `json:"entity"`
	Name   string `json:"name"`
	Regime Level  `json:"regime"`
	Level  Level  `json:"level"`
	// Day is the last day with an index, and is absent if there is none.
	Day       events.Date `json:"day,omitzero"`
	Index     *float64    `json:"index,omitzero"`
	Threshold *float64    `json:"threshold,omitzero"`
	// Since is the first day of the present regime, whatever the range's first day.
	Since events.Date `json:"since,omitzero"`
	// SinceStart says that the days just before Since are not on record, so the regime may be older.
	SinceStart bool `json:"since_start,omitzero"`
	// Drivers are the segments' contributions to the index, largest first.
	Drivers []events.Driver `json:"drivers"`
	// Severity is nil unless the last run has one.
	Severity *Severity `json:"severity,omitzero"`
	// Peak is the highest index in the range.
	Peak       *dashboards.Point `json:"peak,omitzero"`
	Provenance events.Provenance `json:"provenance"`
}

// Severity is how far a country's markets are from their own past.
type Severity struct {
	Value float64 `json:"value"`
	Rank  float64 `json:"rank"`
	// Jumped is the last of the recent days that had a jump, if any did.
	Jumped events.Date `json:"jumped,omitzero"`
	// Indicators are in order of their part in Value, largest first.
	Indicators []Indicator `json:"driven_by"`
	// Peak is the highest severity in the range.
	Peak dashboards.Point `json:"peak"`
}

// Indicator is one measure's part in severity, and its own reading.
type Indicator struct {
	Name    string  `json:"name"`
	Part    float64 `json:"part"`
	Reading float64 `json:"reading"`
	Rank    float64 `json:"rank"`
	Text    string  `json:"text"`
}

// Countries returns Canada and the United States.
func Countries(c *store.Contents, from, to events.Date) []Country {
	both := []Country{{Entity: chain.CA}, {Entity: chain.US}}
	run, _ := c.LastRun(events.SignalLane, from, to)
	firing := c.Firing(to)
	for i := range both {
		country := &both[i]
		country.Name, country.Regime = words.Entity(country.Entity), Unknown
		country.readIndex(c, from, to, run.Ref.Day)
		country.readSeverity(c, from, max(run.Ref.Day, country.Day))
		country.setLevel(firing)
	}
	return both
}

// On returns a key's value on one day.
func On(c *store.Contents, key events.Key, day events.Date) (dashboards.Point, bool) {
	points := c.Points(key, day, day)
	if len(points) == 0 {
		return dashboards.Point{}, false
	}
	return points[0], true
}

func byValue(a, b dashboards.Point) int { return cmp.Compare(a.Value, b.Value) }

func (country *Country) readIndex(c *store.Contents, from, to, lastRun events.Date) {
	index := c.Points(words.StressKey(country.Entity, "value"), from, to)
	if len(index) == 0 {
		return
	}
	today := index[len(index)-1]
	country.Day, country.Index, country.Provenance = today.Day, &today.Value, today.Provenance
	country.Peak = new(slices.MaxFunc(index, byValue))

	key := events.Key{Model: "ramm", Scenario: chain.Observed, Entity: country.Entity, Metric: "threshold"}
	if limits := c.Points(key, today.Day, to); len(limits) > 0 {
		country.Threshold = &limits[len(limits)-1].Value
	}
	// An index that has stopped says nothing of the regime now.
	key.Metric = "high_regime"
	first, _, _ := c.Span()
	if flags := c.Points(key, first, to); len(flags) > 0 && flags[len(flags)-1].Day >= max(today.Day, lastRun) {
		country.setRegime(flags)
	}
	country.Drivers = Parts(c, words.StressKey(country.Entity, "contribution_"), today.Day)
}

// Parts returns a day's rows whose metrics begin with the key's, named by the rest, largest first.
func Parts(c *store.Contents, prefix events.Key, day events.Date) (parts []events.Driver) {
	for _, key := range c.Keys(prefix.Model) {
		name, ok := strings.CutPrefix(key.Metric, prefix.Metric)
		if !ok || key.Entity != prefix.Entity || key.Scenario != prefix.Scenario || key.Horizon != 0 {
			continue
		}
		if point, ok := On(c, key, day); ok {
			parts = append(parts, events.Driver{Name: name, Value: point.Value})
		}
	}
	slices.SortFunc(parts, func(a, b events.Driver) int {
		return cmp.Or(cmp.Compare(b.Value, a.Value), cmp.Compare(a.Name, b.Name))
	})
	return parts
}

func (country *Country) setRegime(flags []dashboards.Point) {
	start := len(flags) - 1
	now := flags[start]
	follows := func(i int) bool { return i > 0 && flags[i].Day-flags[i-1].Day <= longestBreak }
	for follows(start) && flags[start-1].Value == now.Value {
		start--
	}
	country.Since, country.SinceStart = flags[start].Day, !follows(start)
	country.Regime, country.Provenance = Normal, max(country.Provenance, now.Provenance)
	if now.Value > 0 {
		country.Regime = High
	}
}

func (country *Country) readSeverity(c *store.Contents, from, day events.Date) {
	key := func(metric string) events.Key { return words.StressKey(country.Entity, metric) }
	points := c.Points(key("severity"), from, day)
	if len(points) == 0 || points[len(points)-1].Day != day {
		return
	}
	today := points[len(points)-1]
	rank, _ := On(c, key("severity_rank"), day)
	severity := &Severity{Value: today.Value, Rank: rank.Value, Peak: slices.MaxFunc(points, byValue)}
	for _, change := range c.Points(key("severity_change"), day.AddBusinessDays(-jumpMemory), day) {
		if limit, ok := On(c, key("jump_threshold"), change.Day); ok && change.Value > limit.Value {
			severity.Jumped = change.Day
		}
	}
	for _, part := range Parts(c, key("severity_from_"), day) {
		readingKey := words.ReadingKey(country.Entity, part.Name)
		reading, _ := On(c, readingKey, day)
		rank, _ := On(c, key("rank_"+part.Name), day)
		severity.Indicators = append(severity.Indicators, Indicator{
			Name: part.Name, Part: part.Value, Reading: reading.Value, Rank: rank.Value,
			Text: words.Reading(readingKey, reading.Value, rank.Value),
		})
	}
	country.Severity, country.Provenance = severity, max(country.Provenance, today.Provenance)
}

func (country *Country) setLevel(firing []events.Alert) {
	country.Level = country.Regime
	severity := country.Severity
	if severity == nil {
		return
	}
	// The alert outlasts brief dips, so the level does not flicker.
	alerted := slices.ContainsFunc(firing, func(a events.Alert) bool {
		return a.Rule == severeRule && a.Entity == country.Entity
	})
	switch {
	case alerted || severity.Value > severeSeverity:
		country.Level = Severe
	case country.Regime != High && (severity.Jumped != 0 || severity.Value > elevatedSeverity):
		country.Level = Elevated
	}
}
