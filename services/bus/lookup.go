package bus

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/riskmon/riskmon/events"
)

// overtaking is the most results of a lane by which workers' results are taken to be out of order.
const overtaking = 16

// ResultsOf returns the lanes of one run that NATS still holds, the signal lane first.
func (t *Timeline) ResultsOf(ctx context.Context, day events.Date, seq int64) (found []events.Result, err error) {
	for _, lane := range []events.Lane{events.SignalLane, events.ModelsLane} {
		daySources, err := t.daySources(ctx, day, string(lane))
		if err != nil {
			return nil, err
		}
		for _, daySource := range daySources {
			result, err := daySource.search(ctx, seq)
			if err != nil {
				return nil, err
			}
			if result != nil {
				found = append(found, *result)
				break
			}
		}
	}
	return found, nil
}

// daySource is the results of one market day in one stream.
type daySource struct {
	stream  jetstream.Stream
	subject string
}

// daySources returns where a day's results in a lane, or in "*", may be. The day's last ones come first.
func (t *Timeline) daySources(ctx context.Context, day events.Date, lane string) (all []daySource, err error) {
	for _, name := range slices.Compact([]string{t.Days().name, t.Results().name}) {
		stream, err := t.bus.js.Stream(ctx, name)
		if err != nil {
			return nil, fmt.Errorf("read NATS stream %s: %w", name, err)
		}
		all = append(all, daySource{stream, t.resultSubject(lane, day.String())})
	}
	return all, nil
}

// next returns the first readable result at or after a place in the stream, or nil.
func (s daySource) next(ctx context.Context, from uint64) (result *events.Result, at uint64, err error) {
	for {
		message, err := s.stream.GetMsg(ctx, max(from, 1), jetstream.WithGetMsgSubject(s.subject))
		if errors.Is(err, jetstream.ErrMsgNotFound) {
			return nil, 0, nil
		}
		if err != nil {
			return nil, 0, fmt.Errorf("read NATS subject %s: %w", s.subject, err)
		}
		result, err := Decode[events.Result](message.Header, message.Data)
		if err == nil {
			return result, message.Sequence, nil
		}
		from = message.Sequence + 1
	}
}

// search finds a run by bisection. Results are only nearly in order, so it then looks around the place.
func (s daySource) search(ctx context.Context, seq int64) (*events.Result, error) {
	state := s.stream.CachedInfo().State
	low, high := state.FirstSeq, state.LastSeq+1
	for low < high {
		middle := low + (high-low)/2
		result, at, err := s.next(ctx, middle)
		switch {
		case err != nil:
			return nil, err
		case result != nil && result.Run.Seq == seq:
			return result, nil
		case result == nil || result.Run.Seq > seq || at >= high:
			high = middle
		default:
			low = at + 1
		}
	}
	from := low - min(low, 4*overtaking)
	for later := 0; later < overtaking; {
		result, at, err := s.next(ctx, from)
		if err != nil || result == nil || result.Run.Seq == seq {
			return result, err
		}
		if at >= low {
			later++
		}
		from = at + 1
	}
	return nil, nil
}

// Archive looks results up by run. It indexes one market day at a time, so ask in order.
type Archive struct {
	timeline *Timeline
	day      events.Date
	places   map[runLane][]place
}

type runLane struct {
	run  string
	lane events.Lane
}

type place struct {
	daySource daySource
	at        uint64
}

// Archive returns a look-up over the results that NATS still holds.
func (t *Timeline) Archive() *Archive { return &Archive{timeline: t} }

// Copies returns the rows of every stored copy of one lane of a run.
func (a *Archive) Copies(ctx context.Context, run events.RunRef, lane events.Lane) (copies [][]events.Row, err error) {
	if a.places == nil || a.day != run.Day {
		if err := a.index(ctx, run.Day); err != nil {
			return nil, err
		}
	}
	for _, place := range a.places[runLane{run.ID, lane}] {
		result, at, err := place.daySource.next(ctx, place.at)
		if err != nil {
			return nil, err
		}
		// The copy may have expired, or been replaced, since it was indexed.
		if at != place.at {
			continue
		}
		if !slices.ContainsFunc(copies, func(rows []events.Row) bool { return slices.Equal(rows, result.Rows) }) {
			copies = append(copies, result.Rows)
		}
	}
	return copies, nil
}

func (a *Archive) index(ctx context.Context, day events.Date) error {
	daySources, err := a.timeline.daySources(ctx, day, "*")
	if err != nil {
		return err
	}
	places := make(map[runLane][]place)
	for _, daySource := range daySources {
		for from := uint64(1); ; {
			result, at, err := daySource.next(ctx, from)
			if err != nil {
				return err
			}
			if result == nil {
				break
			}
			key := runLane{result.Run.ID, result.Lane}
			places[key] = append(places[key], place{daySource, at})
			from = at + 1
		}
	}
	a.day, a.places = day, places
	return nil
}
