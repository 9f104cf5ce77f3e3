package bus

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"strings"
	"time"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/riskmon/riskmon/events"
)

const (
	// followBatch bounds the messages handed over at once, and so a follower's memory.
	followBatch = 64
	// quietCheck is how long a follower hears nothing before it asks whether it is missing messages.
	quietCheck = 3 * time.Second
)

// Position is a place in a stream. A follower stores it with the effect of what it has read.
type Position struct {
	// Stream is when the stream was created, so that a position in a wiped stream counts as the start.
	Stream int64  `json:"stream"`
	Seq    uint64 `json:"seq"`
}

// Entry is a message and its place. Other followers may hold the same Value, so it must not be changed.
type Entry[T any] struct {
	Position Position
	Value    *T
}

// Stream is a sequence of messages that any number of services read at their own pace.
type Stream[T any] struct {
	bus    *Bus
	name   string
	shared *shared[T]
}

// Results is every result, in the order published. Workers finish out of order, and a result may repeat.
func (t *Timeline) Results() Stream[events.Result] {
	return Stream[events.Result]{t.bus, t.store(resultsStream), &t.bus.results}
}

// Days is Results thinned to the last published of each day and lane. It is kept far longer.
func (t *Timeline) Days() Stream[events.Result] {
	if !t.IsLive() {
		return t.Results()
	}
	return Stream[events.Result]{t.bus, t.store(daysStream), nil}
}

// Alerts is every alert, once each.
func (t *Timeline) Alerts() Stream[events.Alert] {
	return Stream[events.Alert]{t.bus, t.store(alertsStream), nil}
}

// Follow hands over, in order and in batches, every message after the given position.
// It waits for more until ctx ends or handle fails, and rides out restarts of NATS.
func (s Stream[T]) Follow(ctx context.Context, after Position, handle func([]Entry[T]) error) error {
	return s.read(ctx, after, true, handle)
}

// Drain is Follow that returns nil once it has handed over all that the stream held when it was called.
func (s Stream[T]) Drain(ctx context.Context, after Position, handle func([]Entry[T]) error) error {
	return s.read(ctx, after, false, handle)
}

// End returns the position of the stream's last message.
func (s Stream[T]) End(ctx context.Context) (Position, error) {
	info, err := s.info(ctx)
	if err != nil {
		return Position{}, err
	}
	return Position{creationOf(info), info.State.LastSeq}, nil
}

func (s Stream[T]) info(ctx context.Context) (info *jetstream.StreamInfo, err error) {
	err = withRetries(ctx, func(ctx context.Context) error {
		stream, err := s.bus.js.Stream(ctx, s.name)
		if err == nil {
			info = stream.CachedInfo()
		}
		if errors.Is(err, jetstream.ErrStreamNotFound) {
			return nil
		}
		return err
	})
	if err == nil && info == nil {
		err = jetstream.ErrStreamNotFound
	}
	if err != nil {
		return nil, fmt.Errorf("open NATS stream %s: %w", s.name, err)
	}
	return info, nil
}

func creationOf(info *jetstream.StreamInfo) int64 {
	// The sink keeps its places in the past and in the results in one table, and both may be made in one millisecond.
	if strings.HasSuffix(info.Config.Name, "_"+pastStream) {
		return -info.Created.UnixMilli()
	}
	return info.Created.UnixMilli()
}

func (s Stream[T]) read(ctx context.Context, at Position, wait bool, handle func([]Entry[T]) error) error {
	var stopAt uint64
	for ctx.Err() == nil {
		info, err := s.info(ctx)
		if err != nil {
			return err
		}
		if at.Stream != creationOf(info) || at.Seq > info.State.LastSeq {
			at = Position{Stream: creationOf(info)}
		} else if at.Seq+1 < info.State.FirstSeq && info.Config.MaxMsgsPerSubject != 1 {
			slog.Warn("results expired before they were read; run `riskmon rebuild`",
				"stream", s.name, "messages", info.State.FirstSeq-at.Seq-1)
		}
		if !wait && stopAt == 0 {
			stopAt = info.State.LastSeq
		}
		if !wait && (at.Seq >= stopAt || info.State.Msgs == 0) {
			return nil
		}
		if err := s.readWithConsumer(ctx, &at, stopAt, handle); err != nil {
			return err
		}
	}
	return ctx.Err()
}

// readWithConsumer reads through one temporary consumer, and returns nil when it should be replaced.
//
// jetstream.OrderedConsumer replaces its own consumers, but resumes by sequence number alone. In a
// stream that was wiped and made again it would skip the first messages and give the rest positions
// in the old stream. Here read looks at the stream's age before every new consumer.
func (s Stream[T]) readWithConsumer(
	ctx context.Context, at *Position, stopAt uint64, handle func([]Entry[T]) error,
) error {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	messages, err := s.subscribe(ctx, at.Seq+1)
	if err != nil {
		return err
	}
	quiet := time.NewTimer(quietCheck)
	defer quiet.Stop()
	var batch []Entry[T]
	for delivered := uint64(1); stopAt == 0 || at.Seq < stopAt; quiet.Reset(quietCheck) {
		var message jetstream.Msg
		select {
		case <-ctx.Done():
			return nil
		case <-quiet.C:
			if end, err := s.End(ctx); err != nil || end != *at && len(messages) == 0 {
				return nil
			}
			continue
		case message = <-messages:
		}
		meta, err := message.Metadata()
		// A gap in the consumer's own count means that a message was lost on the way.
		if err != nil || meta.Sequence.Consumer != delivered {
			return nil
		}
		delivered++
		seen := Position{at.Stream, meta.Sequence.Stream}
		decode := func() (*T, error) { return Decode[T](message.Headers(), message.Data()) }
		value, err := s.shared.once(message.Data(), decode)
		if err != nil {
			slog.Error("skipped a message that cannot be read", "stream", s.name, "seq", seen.Seq, "cause", err)
		} else {
			batch = append(batch, Entry[T]{seen, value})
		}
		if len(messages) > 0 && len(batch) < followBatch {
			continue
		}
		if len(batch) > 0 {
			if err := handle(batch); err != nil {
				return err
			}
		}
		batch, *at = nil, seen
	}
	return nil
}

// subscribe delivers messages from a sequence number on, until ctx ends.
func (s Stream[T]) subscribe(ctx context.Context, from uint64) (<-chan jetstream.Msg, error) {
	messages := make(chan jetstream.Msg, followBatch)
	deliver := func(message jetstream.Msg) {
		select {
		case messages <- message:
		case <-ctx.Done():
		}
	}
	err := withRetries(ctx, func(try context.Context) error {
		consumer, err := s.bus.js.CreateConsumer(try, s.name, jetstream.ConsumerConfig{
			DeliverPolicy: jetstream.DeliverByStartSequencePolicy, OptStartSeq: from,
			AckPolicy: jetstream.AckNonePolicy, MemoryStorage: true, Replicas: 1, InactiveThreshold: time.Minute,
		})
		if err != nil {
			return err
		}
		consuming, err := consumer.Consume(deliver, jetstream.PullMaxMessages(followBatch))
		if err == nil {
			context.AfterFunc(ctx, consuming.Stop)
		}
		return err
	})
	if err != nil {
		return nil, fmt.Errorf("read NATS stream %s: %w", s.name, err)
	}
	return messages, nil
}
