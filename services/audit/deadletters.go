package audit

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"time"

	"github.com/riskmon/riskmon/engine/state"
	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/fold"
	"github.com/riskmon/riskmon/services/kafkalog"
)

// originals calls visit with each refused message as it stands in the log.
func originals(
	ctx context.Context, log *kafkalog.Log, letters []events.DeadLetter,
	visit func(events.DeadLetter, kafkalog.Message) error,
) error {
	// Letters come in runs from one partition, so most are in the batch fetched for the one before.
	var held []kafkalog.Message
	for i, letter := range letters {
		if i > 0 && (letter.Topic != letters[i-1].Topic || letter.Partition != letters[i-1].Partition) {
			held = nil
		}
		for len(held) > 0 && held[0].Offset < letter.Offset {
			held = held[1:]
		}
		if len(held) == 0 || held[0].Offset != letter.Offset {
			batch, err := log.Fetch(ctx, letter.Topic, letter.Partition, letter.Offset)
			if err != nil {
				return err
			}
			held = batch.Messages
		}
		if len(held) == 0 || held[0].Offset != letter.Offset {
			return fmt.Errorf("the log has no message at %s", letter.Place())
		}
		if err := visit(letter, held[0]); err != nil {
			return err
		}
	}
	return nil
}

// PrintLetters writes the refused messages, one to a line.
func PrintLetters(ctx context.Context, w io.Writer, log *kafkalog.Log, letters []events.DeadLetter) error {
	return originals(ctx, log, letters, func(_ events.DeadLetter, m kafkalog.Message) error {
		_, err := fmt.Fprintf(w, "%s\n", bytes.ReplaceAll(m.Value, []byte("\n"), []byte(" ")))
		return err
	})
}

// Resend publishes the refused messages that the rules now pass, and reports the others to refused.
// Sending one twice changes nothing.
func Resend(
	ctx context.Context, log *kafkalog.Log, rules state.Rules, letters []events.DeadLetter,
	refused func(events.DeadLetter, error),
) (sent int, err error) {
	var passed []events.Event
	err = originals(ctx, log, letters, func(letter events.DeadLetter, m kafkalog.Message) error {
		var e events.Event
		m.Time = time.Now()
		if reason := fold.Check(rules, m, &e); reason != nil {
			refused(letter, reason)
		} else {
			passed = append(passed, e)
		}
		return nil
	})
	if err == nil {
		err = log.Publish(ctx, passed)
	}
	if err != nil {
		return 0, err
	}
	return len(passed), nil
}
