package bus

import (
	"context"
	"errors"
	"fmt"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/riskmon/riskmon/events"
)

// ResultsOf returns the lanes of one run that NATS still holds, the signal lane first.
func (t *Timeline) ResultsOf(ctx context.Context, day events.Date, seq int64) (found []events.Result, err error) {
	for _, lane := range []events.Lane{events.SignalLane, events.ModelsLane} {
		subject := t.subject(fmt.Sprintf("%s.%s.%s", resultsStream, lane, day))
		result, err := t.Days().scan(ctx, subject, seq)
		if result == nil && err == nil && t.IsLive() {
			result, err = t.Results().scan(ctx, subject, seq)
		}
		if err != nil {
			return nil, fmt.Errorf("read run %s from NATS: %w", events.RunID(t.name, seq), err)
		}
		if result != nil {
			found = append(found, *result)
		}
	}
	return found, nil
}

// scan returns the first result under a subject that belongs to the run, or nil.
func (s Stream[T]) scan(ctx context.Context, subject string, seq int64) (*events.Result, error) {
	stream, err := s.bus.js.Stream(ctx, s.name)
	if err != nil {
		return nil, err
	}
	for next := uint64(1); ; {
		message, err := stream.GetMsg(ctx, next, jetstream.WithGetMsgSubject(subject))
		if errors.Is(err, jetstream.ErrMsgNotFound) {
			return nil, nil
		}
		if err != nil {
			return nil, err
		}
		result, err := decodeData[events.Result](message.Header, message.Data)
		if err == nil && result.Run.Seq == seq {
			return result, nil
		}
		next = message.Sequence + 1
	}
}
