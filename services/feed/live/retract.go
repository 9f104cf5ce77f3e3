package live

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"maps"
	"slices"
	"time"

	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/schemas"
	"github.com/riskmon/riskmon/services/kafkalog"
)

// ErrNothingToRetract says that no event of the log is in a scope, or that all of them are retracted already.
var ErrNothingToRetract = errors.New("nothing in the log matches")

// Batch is what one ingest sent.
type Batch struct {
	ID   string
	Sent time.Time
	events.Manifest
	Retracted bool
}

// Batches returns the batches that have a manifest, oldest first.
func Batches(ctx context.Context, log *kafkalog.Log, catalogue *schemas.Catalogue) ([]Batch, error) {
	ends, err := log.Ends(ctx, events.ControlTopic)
	if err != nil {
		return nil, err
	}
	return New(catalogue).readBatches(ctx, log, ends)
}

// readBatches also takes note of the retractions.
func (f *Feed) readBatches(ctx context.Context, log *kafkalog.Log, ends events.Offsets) ([]Batch, error) {
	var batches []Batch
	place := map[string]int{}
	err := f.scan(ctx, log, controlOf(ends), everything, func(e *events.Event) {
		if e.Type == events.Retraction {
			f.noteRetraction(e)
		}
		var manifest events.Manifest
		if e.Type != events.BatchOpened || e.Batch == "" || events.DecodeStrict(e.Data, &manifest) != nil {
			return
		}
		if i, ok := place[e.Batch]; ok {
			batches[i].Repeats = append(batches[i].Repeats, manifest.Repeats...)
			return
		}
		place[e.Batch] = len(batches)
		batches = append(batches, Batch{ID: e.Batch, Sent: e.KnownAt, Manifest: manifest})
	})
	for i := range batches {
		batches[i].Retracted = f.retracted.Covers(&events.Event{Batch: batches[i].ID})
	}
	slices.SortStableFunc(batches, func(a, b Batch) int { return a.Sent.Compare(b.Sent) })
	return batches, err
}

// Taken counts the events of one series or entity that a retraction takes back.
type Taken struct {
	events.Span
	Events int
}

// Retraction is a scope, with what it would do to the log.
type Retraction struct {
	Scope events.Scope
	// Taken is ordered by type and subject.
	Taken []Taken
	// Repairs are the events that later batches would have sent, had the retracted ones never been in the log.
	Repairs []events.Event
}

// PrepareRetraction finds what a scope takes back. It returns ErrNothingToRetract if that is nothing.
func PrepareRetraction(ctx context.Context, log *kafkalog.Log, catalogue *schemas.Catalogue,
	scope events.Scope,
) (*Retraction, error) {
	ends, err := log.Ends(ctx, events.InputTopics()...)
	if err != nil {
		return nil, err
	}
	f := New(catalogue)
	batches, err := f.readBatches(ctx, log, ends)
	if err != nil {
		return nil, err
	}
	r := &Retraction{Scope: scope}
	wanted := everything
	if scope.Batch == "" {
		scope.SentBefore = time.Now().Add(events.MaxFuture)
	} else {
		wanted = func(m kafkalog.Message) bool { return bytes.Contains(m.Value, []byte(`"batch"`)) }
	}
	taken, mend := map[filingKey]*Taken{}, newMender(catalogue, batches)
	found := false
	err = f.scan(ctx, log, ends, wanted, func(e *events.Event) {
		if !scope.Covers(e) || f.retracted.Covers(e) {
			return
		}
		found = true
		if e.Type == events.BatchOpened {
			return
		}
		count(taken, e)
		if scope.Batch != "" {
			mend.noteTaken(e)
		} else if after := e.Sent().Add(time.Millisecond); after.After(r.Scope.SentBefore) {
			// The producers' own clocks decide what was sent before, so no skew of this one matters.
			r.Scope.SentBefore = after
		}
	})
	if err != nil {
		return nil, err
	}
	if !found {
		return nil, ErrNothingToRetract
	}
	for _, key := range slices.SortedFunc(maps.Keys(taken), byKey) {
		r.Taken = append(r.Taken, *taken[key])
	}
	if scope.Batch == "" {
		return r, nil
	}
	err = f.scan(ctx, log, ends, withKeys(mend.keys), func(e *events.Event) {
		if !scope.Covers(e) && !f.retracted.Covers(e) {
			mend.noteKept(e)
		}
	})
	r.Repairs = mend.repairs(scope.Batch)
	return r, err
}

func count(taken map[filingKey]*Taken, e *events.Event) {
	key := filingKey{kind: e.Type, subject: e.Key()}
	t := taken[key]
	if t == nil {
		t = &Taken{Span: events.Span{Type: e.Type, Subject: e.Key(), From: e.Period, To: e.Period}}
		taken[key] = t
	}
	t.From, t.To = min(t.From, e.Period), max(t.To, e.Period)
	t.Events++
}

func byKey(a, b filingKey) int {
	return cmp.Or(cmp.Compare(a.kind, b.kind), cmp.Compare(a.subject, b.subject), cmp.Compare(a.period, b.period))
}

// Send publishes the repairs and then the retraction. After a failure it can be prepared and sent again.
func (r *Retraction) Send(ctx context.Context, log *kafkalog.Log) error {
	now := time.Now().UTC()
	e, err := events.WithData(events.Retraction, "", events.DateOf(now), now, r.Scope)
	if err != nil {
		return err
	}
	if _, err := e.Scope(); err != nil {
		return err
	}
	if err := log.Publish(ctx, r.Repairs); err != nil {
		return err
	}
	return log.Publish(ctx, []events.Event{e})
}
