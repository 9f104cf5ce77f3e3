package bus

import (
	"context"
	"errors"
	"time"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/riskmon/riskmon/events"
)

// Stored is a result, and when NATS stored it by the server's clock.
type Stored struct {
	Result *events.Result
	At     time.Time
}

// Newest returns the result that was published last in a lane. Its Result is nil if there is none.
func (t *Timeline) Newest(ctx context.Context, lane events.Lane) (Stored, error) {
	stream, err := t.bus.js.Stream(ctx, t.store(resultsStream))
	if err != nil {
		return Stored{}, err
	}
	message, err := stream.GetLastMsgForSubject(ctx, t.resultSubject(string(lane), "*"))
	if errors.Is(err, jetstream.ErrMsgNotFound) {
		return Stored{}, nil
	}
	if err != nil {
		return Stored{}, err
	}
	result, err := t.bus.results.once(message.Data, func() (*events.Result, error) {
		return Decode[events.Result](message.Header, message.Data)
	})
	return Stored{result, message.Time}, err
}

// Queue describes a timeline's jobs. Its times are by the server's clock.
type Queue struct {
	// Jobs counts those that wait or are being worked on.
	Jobs int
	// LastJob is when the newest was published, even if it has left the queue.
	LastJob, Now time.Time
}

// Queue returns the state of the job queue.
func (t *Timeline) Queue(ctx context.Context) (Queue, error) {
	stream, err := t.bus.js.Stream(ctx, t.store(jobsStream))
	if err != nil {
		return Queue{}, err
	}
	info := stream.CachedInfo()
	return Queue{Jobs: int(info.State.Msgs), LastJob: info.State.LastTime, Now: info.TimeStamp}, nil
}

// WaitingSince returns when the first message after a position was stored, or the zero time if there is none.
func (s Stream[T]) WaitingSince(ctx context.Context, after Position) (time.Time, error) {
	stream, err := s.bus.js.Stream(ctx, s.name)
	if err != nil {
		return time.Time{}, err
	}
	info := stream.CachedInfo()
	switch {
	case info.State.Msgs == 0 || after == Position{creationOf(info), info.State.LastSeq}:
		return time.Time{}, nil
	case after.Stream != creationOf(info) || after.Seq < info.State.FirstSeq || after.Seq > info.State.LastSeq:
		return info.State.FirstTime, nil
	}
	message, err := stream.GetMsg(ctx, after.Seq+1)
	if err != nil {
		return time.Time{}, err
	}
	return message.Time, nil
}

// NoteTime returns when SaveNote last stored a note, or the zero time if it never did.
func (t *Timeline) NoteTime(ctx context.Context, key string) (at time.Time, err error) {
	err = t.withNotes(ctx, key, func(ctx context.Context, notes jetstream.KeyValue) error {
		entry, err := notes.Get(ctx, key)
		if err == nil {
			at = entry.Created()
		}
		if errors.Is(err, jetstream.ErrKeyNotFound) {
			return nil
		}
		return err
	})
	return at, err
}
