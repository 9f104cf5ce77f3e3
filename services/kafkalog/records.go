package kafkalog

import (
	"context"
	"errors"
	"fmt"
	"iter"

	"github.com/go-json-experiment/json"

	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/retry"
)

// ErrOvertaken means that something else was written where a run record was meant to go.
var ErrOvertaken = errors.New("the run log holds a record that this tracker did not expect")

// AppendRun writes a run record, which counts only if it lands at record.At.
func (l *Log) AppendRun(ctx context.Context, record *events.RunRecord) error {
	value, err := json.Marshal(record, json.Deterministic(true))
	if err != nil {
		return err
	}
	offset, err := l.Append(ctx, events.RunsTopic, 0, Message{Key: []byte(record.Run.ID), Value: value})
	if err == nil && offset != record.At {
		return ErrOvertaken
	}
	return err
}

// Runs yields the run records from the given offset to the present end. Run n is never before offset n-1.
func (l *Log) Runs(ctx context.Context, from int64) iter.Seq2[events.RunRecord, error] {
	return func(yield func(events.RunRecord, error) bool) {
		for m, err := range l.scanToEnd(ctx, events.RunsTopic, from) {
			var record events.RunRecord
			if err != nil {
				yield(record, err)
				return
			}
			if json.Unmarshal(m.Value, &record) != nil || record.Run.Seq == 0 || record.At != m.Offset {
				continue
			}
			if record.V != events.Version {
				yield(record, retry.Permanent(fmt.Errorf("run %s was recorded in format %d by a later release; upgrade riskmon", record.Run.ID, record.V)))
				return
			}
			if !yield(record, nil) {
				return
			}
		}
	}
}

// LastRun returns the newest run record, or nil, and the offset for the next one.
func (l *Log) LastRun(ctx context.Context) (last *events.RunRecord, next int64, err error) {
	ends, err := l.Ends(ctx, events.RunsTopic)
	if err != nil {
		return nil, 0, err
	}
	next = ends.At(events.RunsTopic, 0)
	for back, from := int64(4), next; last == nil && from > 0; back *= 8 {
		from = max(next-back, 0)
		for record, err := range l.Runs(ctx, from) {
			if err != nil {
				return nil, 0, err
			}
			last, next = &record, max(next, record.At+1)
		}
	}
	return last, next, nil
}

// AppendDeadLetters records refused messages and returns how many the topic then holds.
func (l *Log) AppendDeadLetters(ctx context.Context, letters []events.DeadLetter) (total int64, err error) {
	const perBatch = 250
	for len(letters) > 0 {
		messages := make([]Message, min(len(letters), perBatch))
		for i := range messages {
			messages[i].Key = []byte(letters[i].Place())
			if messages[i].Value, err = json.Marshal(letters[i]); err != nil {
				return 0, err
			}
		}
		offset, err := l.Append(ctx, events.DeadTopic, 0, messages...)
		if err != nil {
			return 0, err
		}
		total, letters = offset+int64(len(messages)), letters[len(messages):]
	}
	return total, nil
}

// DeadLetters returns each refused message once, oldest first.
func (l *Log) DeadLetters(ctx context.Context) ([]events.DeadLetter, error) {
	var letters []events.DeadLetter
	seen := make(map[string]bool)
	for m, err := range l.scanToEnd(ctx, events.DeadTopic, 0) {
		if err != nil {
			return nil, err
		}
		var letter events.DeadLetter
		if err := json.Unmarshal(m.Value, &letter); err != nil {
			return nil, fmt.Errorf("%s, offset %d: %w", l.name(events.DeadTopic), m.Offset, err)
		}
		if !seen[letter.Place()] {
			seen[letter.Place()], letters = true, append(letters, letter)
		}
	}
	return letters, nil
}

func (l *Log) scanToEnd(ctx context.Context, topic events.Topic, from int64) iter.Seq2[Message, error] {
	ends, err := l.Ends(ctx, topic)
	if err != nil {
		return func(yield func(Message, error) bool) { yield(Message{}, err) }
	}
	return l.Scan(ctx, topic, 0, from, ends.At(topic, 0))
}
