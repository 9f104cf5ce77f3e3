package bus

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/go-json-experiment/json"
	"github.com/klauspost/compress/s2"
	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/retry"
)

const (
	encodingHeader = "Content-Encoding"
	// compressBytes is the size from which a message's JSON travels as an S2 block; a message holds 1 MiB.
	compressBytes = 16 << 10
	// errStoreFailed is JetStream's code when a stream refuses a message.
	errStoreFailed jetstream.ErrorCode = 10077
)

// PublishResult stores one lane of a run. Readers must expect repeats.
func (t *Timeline) PublishResult(ctx context.Context, result *events.Result) error {
	message, err := encode(t.resultSubject(string(result.Lane), result.Run.Day.String()), result)
	if err != nil {
		return err
	}
	t.bus.results.offer(message.Data, func() *events.Result { return copyOf(result) })
	return t.send(ctx, message)
}

// copyOf returns a result that the publisher's later changes do not reach.
func copyOf(result *events.Result) *events.Result {
	kept := *result
	kept.Rows, kept.Statuses = slices.Clone(kept.Rows), slices.Clone(kept.Statuses)
	kept.Stages, kept.Names = slices.Clone(kept.Stages), slices.Clone(kept.Names)
	if kept.Intake != nil {
		kept.Intake = new(*kept.Intake)
	}
	return &kept
}

// PublishJob queues a job for any worker.
func (t *Timeline) PublishJob(ctx context.Context, job *events.Job) error {
	if t.IsLive() {
		return publish(ctx, t, jobsStream+"."+job.Run.Day.String(), job)
	}
	return publish(ctx, t, jobsStream, job)
}

// PublishAlert stores an alert unless one with its Key is there already.
func (t *Timeline) PublishAlert(ctx context.Context, alert *events.Alert) error {
	err := publish(ctx, t, alertsStream+"."+events.Hash([]byte(alert.Key)), alert)
	if isRepeat(err) {
		return nil
	}
	return err
}

func isRepeat(err error) bool {
	refusal, ok := errors.AsType[*jetstream.APIError](err)
	return ok && refusal.ErrorCode == errStoreFailed && refusal.Description == "maximum messages per subject exceeded"
}

func encode[T any](subject string, value *T) (message *nats.Msg, err error) {
	message = nats.NewMsg(subject)
	message.Data, err = json.Marshal(value)
	if err != nil {
		return nil, retry.Permanent(fmt.Errorf("encode %s: %w", subject, err))
	}
	if len(message.Data) >= compressBytes {
		message.Data = s2.Encode(nil, message.Data)
		message.Header.Set(encodingHeader, "s2")
	}
	return message, nil
}

func publish[T any](ctx context.Context, t *Timeline, subject string, value *T) error {
	message, err := encode(t.subject(subject), value)
	if err != nil {
		return err
	}
	return t.send(ctx, message)
}

func (t *Timeline) send(ctx context.Context, message *nats.Msg) error {
	err := t.bus.writes.For(ctx, outagePatience, message.Subject, func() error {
		ctx, cancel := context.WithTimeout(ctx, tryTimeout)
		defer cancel()
		_, err := t.bus.js.PublishMsg(ctx, message)
		switch {
		case errors.Is(err, nats.ErrMaxPayload):
			return retry.Permanent(fmt.Errorf("%w; raise the server's max_payload above %d bytes",
				err, len(message.Data)))
		case isRepeat(err):
			return retry.Permanent(err)
		}
		return err
	})
	if err != nil {
		return fmt.Errorf("publish %s: %w", message.Subject, err)
	}
	return nil
}

// Decode reads a message of any of the streams.
func Decode[T any](header nats.Header, text []byte) (*T, error) {
	if header.Get(encodingHeader) == "s2" {
		var err error
		text, err = s2.Decode(nil, text)
		if err != nil {
			return nil, err
		}
	}
	value := new(T)
	return value, json.Unmarshal(text, value)
}
