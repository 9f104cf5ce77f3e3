package kafkalog

import (
	"context"
	"fmt"
	"iter"

	"github.com/go-json-experiment/json"

	"github.com/riskmon/riskmon/events"
)

// AppendDeadLetters records refused messages and returns how many the topic then holds.
func (l *Log) AppendDeadLetters(ctx context.Context, letters []events.DeadLetter) (total int64, err error) {
	const perBatch = 250
	for len(letters) > 0 {
		messages := make([]Message, min(len(letters), perBatch))
		for i := range messages {
			messages[i].Key = []byte(letters[i].Place())
			messages[i].Value, err = json.Marshal(letters[i])
			if err != nil {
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
