package rules

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/riskmon/riskmon/engine/chain"
	"github.com/riskmon/riskmon/engine/fdic"
	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/internal/words"
)

const (
	// absenceDays is how many market days a model may leave an entity out before it counts as gone.
	absenceDays = 5
	// pastBudget bounds the closes kept over all rules, so that the state fits one NATS message.
	pastBudget = 50_000
)

// ID names what an alert is about, as rule/entity.
type ID string

// IDOf returns the ID that an alert shares with all others of its rule and entity.
func IDOf(alert *events.Alert) ID { return newID(alert.Rule, alert.Entity) }

func newID(rule, entity string) ID { return ID(rule + "/" + entity) }

// State is all that a Machine remembers. It survives a JSON round trip.
type State map[ID]*track

// track is one rule's state for one entity. Only those that fire, are in breach or have a past are kept.
type track struct {
	Rule   string      `json:"rule"`
	Entity string      `json:"entity"`
	Watch  string      `json:"watch"`
	Lane   events.Lane `json:"lane"`
	// Day and Value are the last reading, which is that day's close once a later day comes.
	Day    events.Date `json:"day"`
	Value  float64     `json:"value"`
	Breach bool        `json:"breach,omitzero"`
	// Since is the first of the days in breach, and Absent the first without the entity; zero for none.
	Since  events.Date `json:"since,omitzero"`
	Absent events.Date `json:"absent,omitzero"`
	Closes []float32   `json:"closes,omitempty"`
	// Recalled holds the closes of days that were computed afterwards. Day is zero while there are only these.
	Recalled map[events.Date]float32 `json:"recalled,omitempty"`
	// Fired is the alert that stands.
	Fired *events.Alert `json:"fired,omitzero"`
}

// Machine evaluates rules over one timeline. It is not safe for concurrent use.
type Machine struct {
	checks []*check
	state  State
	// judged holds the rules that have met a value and a threshold, and crowded those that ran out of pastBudget.
	judged, crowded map[string]bool
}

// NewMachine returns a machine that resumes from state and keeps it up to date. A nil state starts afresh.
func NewMachine(rules []Rule, state State) (*Machine, error) {
	if state == nil {
		state = State{}
	}
	maps.DeleteFunc(state, func(_ ID, t *track) bool { return t == nil })
	m := &Machine{state: state, judged: map[string]bool{}, crowded: map[string]bool{}}
	for _, rule := range rules {
		c, err := newCheck(rule)
		if err != nil {
			return nil, fmt.Errorf("rule %.80q: %w", rule.Name, err)
		}
		m.checks = append(m.checks, c)
	}
	return m, nil
}

// Step takes the next result and returns the changes of state that it causes. Each lane's results must
// come in order; how the lanes interleave does not matter. One result may also hold both lanes.
func (m *Machine) Step(result *events.Result) []events.Alert {
	alerts := m.retire(result)
	for _, c := range m.checks {
		for i := range result.Rows {
			if row := &result.Rows[i]; c.watch.picks(&row.Key) && c.covers(row.Entity) {
				if alert := m.read(c, result, row); alert != nil {
					alerts = append(alerts, *alert)
				}
			}
		}
	}
	return alerts
}

func (m *Machine) read(c *check, result *events.Result, row *events.Row) *events.Alert {
	id, past := newID(c.Name, row.Entity), c.threshold.Past
	t := m.state[id]
	if t == nil {
		if past != nil && m.reserved()+past.Days > pastBudget {
			m.crowded[c.Name] = true
			return nil
		}
		t = &track{Rule: c.Name, Entity: row.Entity, Watch: c.Watch, Day: result.Run.Day}
	}
	t.advance(result, row.Value, past)
	var alert *events.Alert
	if r, ok := c.reading(t, result, row); ok {
		m.judged[c.Name] = true
		alert = t.judge(r)
	}
	m.state[id] = t
	if t.Fired == nil && t.Since == 0 && past == nil {
		delete(m.state, id)
	}
	return alert
}

// advance closes the last day if a later one has come. Only closes break a hold or
// enter the past, so a live timeline with many runs a day agrees with a replay.
func (t *track) advance(result *events.Result, value float64, past *Past) {
	if result.Run.Day > t.Day {
		if !t.Breach {
			t.Since = 0
		}
		switch {
		case past == nil:
			t.Closes, t.Recalled = nil, nil
		case t.Day != 0:
			t.Closes = past.remember(t.Closes, t.Value)
			t.forgetOldest(past)
		}
		t.Day = result.Run.Day
	}
	t.Value, t.Lane = value, result.Lane
}

func (t *track) judge(r reading) *events.Alert {
	t.Breach = r.breached(r.row.Value, r.limit)
	if t.Breach && t.Since == 0 {
		t.Since = t.Day
	}
	switch {
	case t.Fired == nil && t.Breach && t.Day >= t.Since.AddBusinessDays(r.hold):
		t.Fired = r.alert(events.Firing)
		return t.Fired
	case t.Fired != nil && !r.breached(r.row.Value, r.release(r.limit)):
		t.Fired, t.Since = nil, 0
		return r.alert(events.Resolved)
	}
	return nil
}

// retire forgets, and if need be resolves, what is no longer watched or no longer in the book.
func (m *Machine) retire(result *events.Result) (alerts []events.Alert) {
	for _, id := range slices.Sorted(maps.Keys(m.state)) {
		t := m.state[id]
		if t.Lane != result.Lane {
			continue
		}
		var cause string
		switch c := m.check(t.Rule); {
		case c == nil || c.Watch != t.Watch || !c.covers(t.Entity):
			cause = "the rule no longer watches it"
		case !leftOut(result, c.watch, t.Entity):
			t.Absent = 0
		case t.Absent == 0:
			t.Absent = result.Run.Day
		case result.Run.Day >= t.Absent.AddBusinessDays(absenceDays):
			cause = fmt.Sprintf("%s has not reported it since %s", c.watch.Model, t.Day)
		}
		if cause == "" {
			continue
		}
		if delete(m.state, id); t.Fired != nil {
			alerts = append(alerts, t.withdrawn(result.Run, cause))
		}
	}
	return alerts
}

// leftOut tells an entity that has left the book from one whose model failed: the
// model gave rows for others in the scenario, and neither a row nor a status for this one.
func leftOut(result *events.Result, watch selector, entity string) bool {
	ran := false
	for i := range result.Rows {
		if row := &result.Rows[i]; row.Model == watch.Model && row.Scenario == watch.Scenario {
			if row.Entity == entity {
				return false
			}
			ran = true
		}
	}
	return ran && isPattern(watch.Entity) &&
		!slices.ContainsFunc(result.Statuses, func(s events.Status) bool {
			return s.Model == watch.Model && s.Entity == entity
		})
}

func (m *Machine) check(name string) *check {
	if i := slices.IndexFunc(m.checks, func(c *check) bool { return c.Name == name }); i >= 0 {
		return m.checks[i]
	}
	return nil
}

func (m *Machine) reserved() (closes int) {
	for _, t := range m.state {
		if c := m.check(t.Rule); c != nil && c.threshold.Past != nil {
			closes += c.threshold.Past.Days
		}
	}
	return closes
}

// Firing lists, in order, what is firing.
func (m *Machine) Firing() []ID {
	var ids []ID
	for id, t := range m.state {
		if t.Fired != nil {
			ids = append(ids, id)
		}
	}
	slices.Sort(ids)
	return ids
}

// Confirm restates a firing alert, under its first key, with the figures of the result
// last given to Step. It returns nil if that result says nothing about it.
func (m *Machine) Confirm(id ID, result *events.Result) *events.Alert {
	t := m.state[id]
	if t == nil || t.Fired == nil || t.Lane != result.Lane {
		return nil
	}
	c := m.check(t.Rule)
	key := events.Key(c.watch)
	key.Entity = t.Entity
	row, found := result.Value(key)
	r, ok := c.reading(t, result, &row)
	if !found || !ok {
		return nil
	}
	alert := r.alert(events.Firing)
	if alert.Key != t.Fired.Key {
		alert.Key = t.Fired.Key
		alert.Summary += "; firing since " + words.Date(t.Fired.Run.Day)
	}
	return alert
}

// Undeclared names the rules that watch a metric which no model declares, as a misspelt one is.
func (m *Machine) Undeclared() (doubts []string) {
	for _, c := range m.checks {
		if _, ok := chain.Describe(events.Key(c.watch)); !ok {
			doubts = append(doubts, fmt.Sprintf("%s watches %s, which is not in docs/metrics.md", c.Name, c.Watch))
		}
	}
	return doubts
}

// Doubts names the rules that have not been able to do their work since the machine was made, and why.
func (m *Machine) Doubts() (doubts []string) {
	for _, c := range m.checks {
		switch {
		case m.crowded[c.Name]:
			doubts = append(doubts,
				fmt.Sprintf("%s leaves entities out: rules may keep %d past closes in all", c.Name, pastBudget))
		// Most timelines have no US banks or listed firms, and their rules are then no cause for doubt.
		case !m.judged[c.Name] && !strings.HasPrefix(c.watch.Entity, fdic.IDPrefix) && c.watch.Model != "systemic":
			doubts = append(doubts, fmt.Sprintf("%s has met no result with both %s and a threshold", c.Name, c.Watch))
		}
	}
	return doubts
}
