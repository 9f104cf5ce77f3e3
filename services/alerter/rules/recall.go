package rules

import (
	"maps"
	"slices"

	"github.com/riskmon/riskmon/events"
)

// recallBudget bounds the recalled closes over all rules. With their dates they take twice the room of others.
const recallBudget = 10_000

// Recall gives the rules that compare with their own past a day that was computed afterwards.
// It raises no alert. Days may come in any order, and a day that comes again replaces itself.
func (m *Machine) Recall(result *events.Result) {
	for _, c := range m.checks {
		if c.threshold.Past == nil {
			continue
		}
		for i := range result.Rows {
			if row := &result.Rows[i]; c.watch.picks(&row.Key) && c.covers(row.Entity) {
				m.recall(c, result, row)
			}
		}
	}
}

func (m *Machine) recall(c *check, result *events.Result, row *events.Row) {
	id, past := newID(c.Name, row.Entity), c.threshold.Past
	t := m.state[id]
	if t == nil {
		if m.reserved()+past.Days > pastBudget {
			return
		}
		t = &track{Rule: c.Name, Entity: row.Entity, Watch: c.Watch, Lane: result.Lane}
		m.state[id] = t
	}
	if t.Recalled == nil {
		if m.recalled()+past.Days > recallBudget {
			return
		}
		t.Recalled = make(map[events.Date]float32)
	}
	t.Recalled[result.Run.Day] = asClose(row.Value)
	t.forgetOldest(past)
}

// recalled counts the closes that tracks have reserved for recalled days.
func (m *Machine) recalled() (closes int) {
	for _, t := range m.state {
		if c := m.check(t.Rule); c != nil && c.threshold.Past != nil && t.Recalled != nil {
			closes += c.threshold.Past.Days
		}
	}
	return closes
}

// forgetOldest lets recalled days give way to the closes of runs.
func (t *track) forgetOldest(past *Past) {
	excess := min(len(t.Closes)+len(t.Recalled)-past.Days, len(t.Recalled))
	if excess <= 0 {
		return
	}
	for _, day := range slices.Sorted(maps.Keys(t.Recalled))[:excess] {
		delete(t.Recalled, day)
	}
}

// pastCloses returns the closes that count, in no order.
func (t *track) pastCloses() []float32 {
	if len(t.Recalled) == 0 {
		return t.Closes
	}
	return slices.AppendSeq(slices.Clone(t.Closes), maps.Values(t.Recalled))
}
