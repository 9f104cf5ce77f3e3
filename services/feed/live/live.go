// Package live publishes to a timeline's log only what the log does not already say, and takes it back.
package live

import (
	"context"
	"time"

	"github.com/riskmon/riskmon/engine/state"
	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/schemas"
	"github.com/riskmon/riskmon/services/feed/history"
	"github.com/riskmon/riskmon/services/fold"
	"github.com/riskmon/riskmon/services/kafkalog"
)

// Feed remembers what a log holds, from one use to the next. It leaves out what has been retracted.
type Feed struct {
	rules     state.Rules
	known     *history.Known
	filings   map[filingKey]filing
	retracted events.Retractions
	read      events.Offsets
	// fold, if set, is given every event as well. Such a feed catches up only once.
	fold *state.State
}

type filingKey struct {
	kind    events.Type
	subject string
	period  events.Date
}

type filing struct {
	statedAt time.Time
	hash     string
}

// New returns a feed that has read nothing.
func New(catalogue *schemas.Catalogue) *Feed {
	// The tracker judges calibrations, and nothing here reads one.
	rules := state.Rules{Catalogue: catalogue, CheckCalibration: func([]byte) error { return nil }}
	f := &Feed{rules: rules}
	f.forget()
	return f
}

func (f *Feed) forget() {
	f.known, f.filings, f.read = history.NewKnown(f.rules.Catalogue), map[filingKey]filing{}, nil
}

// newFolding returns a feed whose fold holds even what is dated ahead.
func newFolding(catalogue *schemas.Catalogue) *Feed {
	f := New(catalogue)
	f.fold = state.New(catalogue)
	f.fold.Advance(time.Now().Add(2 * events.MaxFuture))
	return f
}

// Doubts returns the doubts that the tracker has about the log's series and NAVs.
func Doubts(ctx context.Context, log *kafkalog.Log, catalogue *schemas.Catalogue) ([]state.Doubt, error) {
	f := New(catalogue)
	f.fold = state.New(catalogue)
	f.fold.Advance(time.Now())
	if err := f.catchUp(ctx, log, everything); err != nil {
		return nil, err
	}
	return f.fold.Doubts(), nil
}

func everything(kafkalog.Message) bool { return true }

// withKeys wants the messages with the given keys, and those of producers that set none.
func withKeys(keys map[string]bool) func(kafkalog.Message) bool {
	return func(m kafkalog.Message) bool { return len(m.Key) == 0 || keys[string(m.Key)] }
}

// catchUp reads the wanted messages that were written since the last call, or all of them after a retraction.
func (f *Feed) catchUp(ctx context.Context, log *kafkalog.Log, wanted func(kafkalog.Message) bool) error {
	ends, err := log.Ends(ctx, events.InputTopics()...)
	if err != nil {
		return err
	}
	retracted := false
	err = f.scan(ctx, log, controlOf(ends), everything, func(e *events.Event) {
		if e.Type == events.Retraction {
			f.noteRetraction(e)
			retracted = true
		}
	})
	if err != nil {
		return err
	}
	if retracted {
		f.forget()
	}
	if err := f.scan(ctx, log, ends, wanted, f.note); err != nil {
		return err
	}
	f.read = ends
	return nil
}

func controlOf(ends events.Offsets) events.Offsets {
	return events.Offsets{events.ControlTopic: ends[events.ControlTopic]}
}

// scan visits the wanted events from where the feed has read to ends. It passes over what the tracker refuses.
func (f *Feed) scan(ctx context.Context, log *kafkalog.Log, ends events.Offsets,
	wanted func(kafkalog.Message) bool, visit func(*events.Event),
) error {
	for _, topic := range events.InputTopics() {
		for partition, end := range ends[topic] {
			for message, err := range log.Scan(ctx, topic, partition, f.read.At(topic, partition), end) {
				if err != nil {
					return err
				}
				if !wanted(message) {
					continue
				}
				var e events.Event
				if fold.Check(f.rules, message, &e) == nil {
					visit(&e)
				}
			}
		}
	}
	return nil
}

func (f *Feed) noteRetraction(e *events.Event) {
	// The rules have checked the scope.
	scope, _ := e.Scope()
	f.retracted.Add(scope)
}

func (f *Feed) note(e *events.Event) {
	if e.Type == events.Retraction || e.Type == events.BatchOpened || f.retracted.Covers(e) {
		return
	}
	f.known.Add(e)
	if at := keyOf(e); isFiling(*e) && !e.StatedAt().Before(f.filings[at].statedAt) {
		f.filings[at] = filing{e.StatedAt(), events.Hash(e.Data)}
	}
	if f.fold != nil {
		f.fold.Add(e)
	}
}

func isFiling(e events.Event) bool { return len(e.Data) > 0 }

func keyOf(e *events.Event) filingKey { return filingKey{e.Type, e.Key(), e.Period} }

// Store is a log that a fetcher can add to.
type Store struct {
	feed *Feed
	log  *kafkalog.Log
}

// Store catches up with a log, which must be the same timeline's on every call.
func (f *Feed) Store(ctx context.Context, log *kafkalog.Log) (Store, error) {
	return Store{f, log}, f.catchUp(ctx, log, everything)
}

// Known returns the newest values in the log, from every source.
func (s Store) Known(schemas.Source) (*history.Known, error) { return s.feed.known, nil }

// Add publishes events.
func (s Store) Add(ctx context.Context, _ schemas.Source, fresh []events.Event) error {
	if err := s.log.Publish(ctx, fresh); err != nil {
		return err
	}
	for i := range fresh {
		s.feed.known.Add(&fresh[i])
	}
	return nil
}
