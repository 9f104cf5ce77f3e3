package bus

import (
	"context"
	"fmt"
	"time"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/riskmon/riskmon/events"
)

const pastStream = "past"

// Past is the results computed afterwards for days on which the live timeline had no run,
// the newest of each day and lane. A replay has no such stream.
func (t *Timeline) Past() Stream[events.Result] {
	return Stream[events.Result]{bus: t.bus, name: t.store(pastStream)}
}

// PublishPast stores one lane of a day that was computed afterwards, in place of any earlier one.
func (t *Timeline) PublishPast(ctx context.Context, result *events.Result) error {
	return publish(ctx, t, fmt.Sprintf("%s.%s.%s", pastStream, result.Lane, result.Run.Day), result)
}

func (t *Timeline) pastConfig(keep time.Duration) jetstream.StreamConfig {
	return jetstream.StreamConfig{
		Name: t.store(pastStream), Subjects: []string{t.subject(pastStream) + ".>"},
		MaxMsgsPerSubject: 1, MaxAge: keep, Compression: jetstream.S2Compression,
	}
}
