package brief

import (
	"context"
	"errors"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/bus"
	"github.com/riskmon/riskmon/services/web/store"
)

// ErrNoResults means that NATS holds no result of the timeline for the day or run asked for.
var ErrNoResults = errors.New("there are no results")

// Choice picks the day of a brief.
type Choice struct {
	// Day is a market day; zero means the last.
	Day events.Date
	// Seq, if set, is a run of that day, in place of its last.
	Seq int64
	// Today is as for Of.
	Today events.Date
}

// Load reads a timeline from NATS and returns one day's brief.
func Load(ctx context.Context, timeline *bus.Timeline, choice Choice) (*Brief, error) {
	held := new(store.Store)
	if err := fill(ctx, held, timeline, choice); errors.Is(err, jetstream.ErrStreamNotFound) {
		return nil, ErrNoResults
	} else if err != nil {
		return nil, err
	}
	var found *Brief
	held.Read(func(c *store.Contents) {
		_, last, _ := c.Span()
		if choice.Day != 0 {
			last = choice.Day
		}
		if b, ok := Of(c, last, choice.Today); ok && (choice.Day == 0 || b.Day == choice.Day) {
			found = b
		}
	})
	if found == nil {
		return nil, ErrNoResults
	}
	return found, nil
}

func fill(ctx context.Context, held *store.Store, timeline *bus.Timeline, choice Choice) error {
	wanted := func(run events.RunRef) bool { return choice.Seq == 0 || run.Seq <= choice.Seq }
	addResults := func(batch []bus.Entry[events.Result]) error {
		for _, entry := range batch {
			if wanted(entry.Value.Run) {
				held.AddResult(entry.Value)
			}
		}
		return nil
	}
	if err := timeline.Days().Drain(ctx, bus.Position{}, addResults); err != nil {
		return err
	}
	if timeline.IsLive() {
		// A state folder that only an earlier release has served lacks this stream.
		err := timeline.Past().Drain(ctx, bus.Position{}, addResults)
		if err != nil && !errors.Is(err, jetstream.ErrStreamNotFound) {
			return err
		}
	}
	if choice.Seq != 0 {
		lanes, err := timeline.ResultsOf(ctx, choice.Day, choice.Seq)
		if err != nil {
			return err
		}
		if len(lanes) == 0 {
			return ErrNoResults
		}
		for i := range lanes {
			held.AddResult(&lanes[i])
		}
	}
	return timeline.Alerts().Drain(ctx, bus.Position{}, func(batch []bus.Entry[events.Alert]) error {
		for _, entry := range batch {
			if wanted(entry.Value.Run) {
				held.AddAlert(entry.Value)
			}
		}
		return nil
	})
}
