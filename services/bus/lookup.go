package bus

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/riskmon/riskmon/events"
)

// ResultsOf returns the lanes of one run that NATS still holds, the signal lane first.
func (t *Timeline) ResultsOf(ctx context.Context, day events.Date, seq int64) (found []events.Result, err error) {
	for _, lane := range []events.Lane{events.SignalLane, events.ModelsLane} {
		err := t.scanDay(ctx, day, string(lane), func(result *events.Result) bool {
			if result.Run.Seq == seq {
				found = append(found, *result)
			}
			return result.Run.Seq != seq
		})
		if err != nil {
			return nil, err
		}
	}
	return found, nil
}

// Archive looks results up by run. It holds one market day at a time, so ask in order.
type Archive struct {
	timeline *Timeline
	day      events.Date
	results  map[runLane][][]events.Row
}

type runLane struct {
	run  string
	lane events.Lane
}

// Archive returns a look-up over the results that NATS still holds.
func (t *Timeline) Archive() *Archive { return &Archive{timeline: t} }

// Copies returns the rows of every stored copy of one lane of a run.
func (a *Archive) Copies(ctx context.Context, run events.RunRef, lane events.Lane) ([][]events.Row, error) {
	if a.results == nil || a.day != run.Day {
		results := make(map[runLane][][]events.Row)
		err := a.timeline.scanDay(ctx, run.Day, "*", func(result *events.Result) bool {
			key := runLane{result.Run.ID, result.Lane}
			if !slices.ContainsFunc(results[key], func(rows []events.Row) bool { return slices.Equal(rows, result.Rows) }) {
				results[key] = append(results[key], result.Rows)
			}
			return true
		})
		if err != nil {
			return nil, err
		}
		a.day, a.results = run.Day, results
	}
	return a.results[runLane{run.ID, lane}], nil
}

// scanDay visits a day's results in a lane, or in "*", while visit returns true. The day's last ones come first.
func (t *Timeline) scanDay(ctx context.Context, day events.Date, lane string, visit func(*events.Result) bool) error {
	subject := jetstream.WithGetMsgSubject(t.subject(fmt.Sprintf("%s.%s.%s", resultsStream, lane, day)))
	for _, name := range slices.Compact([]string{t.Days().name, t.Results().name}) {
		stream, err := t.bus.js.Stream(ctx, name)
		for seq := uint64(1); err == nil; {
			var message *jetstream.RawStreamMsg
			if message, err = stream.GetMsg(ctx, seq, subject); err != nil {
				break
			}
			if result, err := Decode[events.Result](message.Header, message.Data); err == nil && !visit(result) {
				return nil
			}
			seq = message.Sequence + 1
		}
		if !errors.Is(err, jetstream.ErrMsgNotFound) {
			return fmt.Errorf("read NATS stream %s: %w", name, err)
		}
	}
	return nil
}
