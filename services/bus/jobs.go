package bus

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/retry"
)

const (
	// jobAckWait is how long after a worker dies its job goes to another.
	jobAckWait    = 5 * time.Second
	jobRetryPause = time.Second
	// jobPoll is the longest that an idle worker holds up a shutdown. Cancelling its request could strand a job.
	jobPoll = 200 * time.Millisecond
)

// Work takes jobs one at a time from the queue that all workers share, until ctx ends. A job leaves
// the queue when handle returns nil, and otherwise comes again; attempt counts its deliveries.
// A job under way when ctx ends is finished first.
func (t *Timeline) Work(
	ctx context.Context, handle func(ctx context.Context, job *events.Job, attempt int) error,
) error {
	var consumer jetstream.Consumer
	err := withRetries(ctx, func(ctx context.Context) (err error) {
		consumer, err = t.bus.js.CreateOrUpdateConsumer(ctx, t.store(jobsStream), jetstream.ConsumerConfig{
			Durable: "workers", AckPolicy: jetstream.AckExplicitPolicy, AckWait: jobAckWait,
		})
		return err
	})
	if err != nil {
		return fmt.Errorf("join the job queue of %s: %w", t.name, err)
	}
	for ctx.Err() == nil {
		var message jetstream.Msg
		err := retry.For(ctx, outagePatience, func() (err error) {
			message, err = consumer.Next(jetstream.FetchMaxWait(jobPoll))
			if errors.Is(err, nats.ErrTimeout) {
				return nil
			}
			return err
		})
		if err != nil {
			return fmt.Errorf("take a job of %s: %w", t.name, err)
		}
		if message != nil {
			work(ctx, message, handle)
		}
	}
	return ctx.Err()
}

// work ignores errors from acknowledging: an acknowledgement that is lost only repeats the job.
func work(ctx context.Context, message jetstream.Msg, handle func(context.Context, *events.Job, int) error) {
	job, err := Decode[events.Job](message.Headers(), message.Data())
	meta, metaErr := message.Metadata()
	err = errors.Join(err, metaErr)
	if err == nil && job.Run.ID == "" {
		err = errors.New("it names no run")
	}
	if err != nil {
		slog.Error("dropped a job that cannot be read", "cause", err)
		_ = message.Term()
		return
	}
	working, done := context.WithCancel(context.WithoutCancel(ctx))
	defer done()
	defer context.AfterFunc(ctx, func() { time.AfterFunc(jobAckWait, done) })()
	go func() {
		for retry.Sleep(working, jobAckWait/4) {
			_ = message.InProgress()
		}
	}()
	if err := handle(working, job, int(meta.NumDelivered)); err != nil {
		slog.Warn("a job failed and will be tried again", "run", job.Run.ID, "cause", err)
		_ = message.NakWithDelay(jobRetryPause)
		return
	}
	_ = message.Ack()
}
