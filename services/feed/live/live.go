// Package live publishes to a timeline's log only what the log does not already say.
package live

import (
	"context"
	"slices"
	"time"

	"github.com/riskmon/riskmon/engine/state"
	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/schemas"
	"github.com/riskmon/riskmon/services/feed/history"
	"github.com/riskmon/riskmon/services/kafkalog"
)

// Feed remembers what a log holds, from one use to the next.
type Feed struct {
	rules   state.Rules
	known   *history.Known
	filings map[filingKey]filing
	read    events.Offsets
}

type filingKey struct {
	kind   events.Type
	entity string
	period events.Date
}

type filing struct {
	knownAt time.Time
	hash    string
}

// New returns a feed that has read nothing.
func New(catalogue *schemas.Catalogue) *Feed {
	return &Feed{rules: state.Rules{Catalogue: catalogue}, known: history.NewKnown(catalogue), filings: map[filingKey]filing{}}
}

// catchUp reads the messages with wanted keys that were written since the last call.
func (f *Feed) catchUp(ctx context.Context, log *kafkalog.Log, wanted func(key []byte) bool) error {
	ends, err := log.Ends(ctx, events.InputTopics()...)
	if err != nil {
		return err
	}
	for topic, partitions := range ends {
		for partition, end := range partitions {
			for message, err := range log.Scan(ctx, topic, partition, f.read.At(topic, partition), end) {
				if err != nil {
					return err
				}
				// Another producer need not set a key.
				if len(message.Key) == 0 || wanted(message.Key) {
					f.note(message)
				}
			}
		}
	}
	f.read = ends
	return nil
}

// note passes over what the tracker refuses.
func (f *Feed) note(message kafkalog.Message) {
	e, err := events.Decode(message.Value)
	if err != nil || e.Type == events.Calibration || e.KnownAt.After(message.Time.Add(events.MaxFuture)) || f.rules.Admit(&e) != nil {
		return
	}
	f.known.Add(&e)
	if at := keyOf(&e); isFiling(e) && !e.KnownAt.Before(f.filings[at].knownAt) {
		f.filings[at] = filing{e.KnownAt, events.Hash(e.Data)}
	}
}

func isFiling(e events.Event) bool { return len(e.Data) > 0 }

func keyOf(e *events.Event) filingKey { return filingKey{e.Type, e.Entity, e.Period} }

// Ingest publishes those of the events, ordered by known_at, that are new or revised, and returns how many they were.
// Unless the units are vouched for, it first holds the values against those in the log, and publishes nothing if they differ in unit.
func Ingest(ctx context.Context, log *kafkalog.Log, catalogue *schemas.Catalogue, all []events.Event, vouched bool) (int, error) {
	keys := map[string]bool{}
	for i := range all {
		keys[all[i].Key()] = true
	}
	f := New(catalogue)
	if err := f.catchUp(ctx, log, func(key []byte) bool { return keys[string(key)] }); err != nil {
		return 0, err
	}
	if !vouched {
		if err := f.known.CheckUnits(all); err != nil {
			return 0, err
		}
	}
	fresh := f.known.Fresh(all, time.Now())
	// A book goes whole or not at all, since its roster dates its entries.
	if !slices.ContainsFunc(fresh, func(e events.Event) bool { return isFiling(e) && f.filings[keyOf(&e)].hash != events.Hash(e.Data) }) {
		fresh = slices.DeleteFunc(fresh, isFiling)
	}
	return len(fresh), log.Publish(ctx, fresh)
}

// Store is a log that a fetcher can add to.
type Store struct {
	feed *Feed
	log  *kafkalog.Log
}

// Store catches up with a log, which must be the same timeline's on every call.
func (f *Feed) Store(ctx context.Context, log *kafkalog.Log) (Store, error) {
	return Store{f, log}, f.catchUp(ctx, log, func([]byte) bool { return true })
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
