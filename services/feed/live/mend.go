package live

import (
	"cmp"
	"maps"
	"slices"
	"time"

	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/schemas"
)

// mender undoes what a batch did to the ingests after it. Those left out the values that
// it had sent already, and dated their revisions of its other values by the clock.
type mender struct {
	catalogue *schemas.Catalogue
	batches   []Batch
	sent      map[string]time.Time
	// cells holds the events about each period that the batch has an event for, and keys their partition keys.
	cells map[filingKey]*cell
	keys  map[string]bool
}

type cell struct {
	taken []events.Event
	// first is the earliest of the events that are kept, and keptAt when each of them was sent.
	first  *events.Event
	keptAt []time.Time
}

func newMender(catalogue *schemas.Catalogue, batches []Batch) *mender {
	m := &mender{
		catalogue: catalogue, batches: batches,
		sent: map[string]time.Time{}, cells: map[filingKey]*cell{}, keys: map[string]bool{},
	}
	for _, batch := range batches {
		m.sent[batch.ID] = batch.Sent
	}
	return m
}

// sentAt dates an event by its batch, since an earlier repair stands in its batch's place.
func (m *mender) sentAt(e *events.Event) time.Time {
	if at, ok := m.sent[e.Batch]; ok {
		return at
	}
	return e.Sent()
}

func (m *mender) keyOf(e *events.Event) filingKey {
	key := keyOf(e)
	if series, ok := m.catalogue.Lookup(e.Series); ok {
		key.period = events.PeriodStart(series.Frequency, e.Period)
	}
	return key
}

func (m *mender) noteTaken(e *events.Event) {
	key := m.keyOf(e)
	if m.cells[key] == nil {
		m.cells[key] = new(cell)
	}
	m.cells[key].taken = append(m.cells[key].taken, *e)
	m.keys[e.Key()] = true
}

func (m *mender) noteKept(e *events.Event) {
	c := m.cells[m.keyOf(e)]
	if c == nil {
		return
	}
	at := m.sentAt(e)
	c.keptAt = append(c.keptAt, at)
	// Of an event and its repair, the repair has the earlier known_at.
	if c.first == nil || cmp.Or(at.Compare(m.sentAt(c.first)), e.KnownAt.Compare(c.first.KnownAt)) < 0 {
		c.first = e
	}
}

// repairs returns the events that the kept batches would have sent without the one taken back.
func (m *mender) repairs(taken string) []events.Event {
	// repeaters lists, for each subject, the spans that kept batches repeated, oldest batch first.
	type repeat struct {
		events.Span
		batch *Batch
	}
	repeaters := map[filingKey][]repeat{}
	for i := range m.batches {
		if batch := &m.batches[i]; !batch.Retracted && batch.ID != taken {
			for _, span := range batch.Repeats {
				subject := filingKey{kind: span.Type, subject: span.Subject}
				repeaters[subject] = append(repeaters[subject], repeat{span, batch})
			}
		}
	}
	var repairs []events.Event
	for _, key := range slices.SortedFunc(maps.Keys(m.cells), byKey) {
		c := m.cells[key]
		since := m.sentAt(&c.taken[0])
		candidates := repeaters[filingKey{kind: key.kind, subject: key.subject}]
		i := slices.IndexFunc(candidates, func(r repeat) bool {
			return r.From <= key.period && key.period <= r.To && r.batch.Sent.After(since)
		})
		if i >= 0 && !c.revisedBetween(since, candidates[i].batch.Sent) {
			heir := candidates[i].batch
			isFirst := c.first == nil || m.sentAt(c.first).After(heir.Sent)
			for _, e := range c.taken {
				e.Batch = heir.ID
				repairs = append(repairs, redated(e, isFirst))
			}
		} else if c.first != nil && c.first.FirstKnownAt != nil {
			repairs = append(repairs, redated(*c.first, true))
		}
	}
	return repairs
}

func (c *cell) revisedBetween(from, to time.Time) bool {
	return slices.ContainsFunc(c.keptAt, func(at time.Time) bool { return at.After(from) && at.Before(to) })
}

// redated gives a revision its own date back once it is the first word on its period.
func redated(e events.Event, isFirst bool) events.Event {
	if isFirst && e.FirstKnownAt != nil {
		e.KnownAt, e.FirstKnownAt = *e.FirstKnownAt, nil
	}
	return e
}
