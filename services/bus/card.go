package bus

import (
	"context"
	"fmt"

	"github.com/nats-io/nats.go"

	"github.com/riskmon/riskmon/events"
)

// cardSubject carries the first rows of a live run's models lane, ahead of the rest. No stream stores it:
// the same rows follow in the run's result, so a card that is lost only makes them later.
const cardSubject = "card"

// PublishCard sends a result that holds only the first rows of a models lane.
func (t *Timeline) PublishCard(result *events.Result) error {
	message, err := encode(t.subject(cardSubject), result)
	if err != nil {
		return err
	}
	return t.bus.conn.PublishMsg(message)
}

// FollowCards hands over the newest card whenever handle is free, until ctx ends or handle fails.
func (t *Timeline) FollowCards(ctx context.Context, handle func(*events.Result) error) error {
	return followNewest(ctx, t.bus, t.subject(cardSubject), "", nil, handle)
}

// PreviewSignals hands over the newest signal result whenever handle is free, ahead of any backlog in the stream.
// Other followers may hold the same result, so it must not be changed.
func (t *Timeline) PreviewSignals(ctx context.Context, handle func(*events.Result) error) error {
	return followNewest(ctx, t.bus, t.resultSubject(string(events.SignalLane), "*"), "", &t.bus.results, handle)
}

// PreviewJobs hands over the newest live job whenever handle is free, without taking it from the queue.
// Each job goes to one of the processes that ask, or to none.
func (t *Timeline) PreviewJobs(ctx context.Context, handle func(*events.Job) error) error {
	return followNewest(ctx, t.bus, t.subject(jobsStream)+".*", "previews", nil, handle)
}

func followNewest[T any](
	ctx context.Context, b *Bus, subject, queue string, decoded *shared[T], handle func(*T) error,
) error {
	newest := make(chan *nats.Msg, 1)
	subscription, err := b.conn.QueueSubscribe(subject, queue, func(message *nats.Msg) {
		select {
		case <-newest:
		default:
		}
		newest <- message
	})
	if err != nil {
		return fmt.Errorf("subscribe to %s: %w", subject, err)
	}
	defer func() { _ = subscription.Unsubscribe() }() // it ends with the connection anyway
	for {
		select {
		case <-ctx.Done():
			return ctx.Err()
		case message := <-newest:
			decode := func() (*T, error) { return Decode[T](message.Header, message.Data) }
			value, err := decoded.once(message.Data, decode)
			if err != nil {
				continue
			}
			if err := handle(value); err != nil {
				return err
			}
		}
	}
}
