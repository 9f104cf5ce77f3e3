// Package fold reads a timeline's Kafka log into the engine's state.
package fold

import (
	"context"
	"fmt"
	"log/slog"
	"time"

	"github.com/riskmon/riskmon/engine/state"
	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/kafkalog"
	"github.com/riskmon/riskmon/services/retry"
)

const (
	// silenceWarning is how long the reader waits on one partition before it says so.
	silenceWarning = 15 * time.Second
	// historyAge is how far behind the fold's clock an event's known_at makes it history.
	historyAge = 7 * 24 * time.Hour
)

// Tally describes the messages folded since it was last taken.
type Tally struct {
	Messages int
	// History counts the events that became known long before the fold's clock.
	History int
	Refused []events.DeadLetter
}

// Reader folds every partition of the input topics into State. It is not safe for concurrent use.
type Reader struct {
	State *state.State
	Tally Tally

	timeline   string
	partitions []*partition
	ready      chan struct{}
	refold     func(*state.State, events.Offsets) error
}

// NewReader starts to read at the given offsets, which fold must match. It stops when ctx ends.
func NewReader(
	ctx context.Context, log *kafkalog.Log, rules state.Rules, fold *state.State, from events.Offsets,
) *Reader {
	return newReaderAt(ctx, log, rules, fold, &events.RunRecord{Offsets: from})
}

// newReaderAt starts to read after what a run saw.
func newReaderAt(
	ctx context.Context, log *kafkalog.Log, rules state.Rules, fold *state.State, from *events.RunRecord,
) *Reader {
	r := &Reader{
		State: fold, timeline: log.Timeline(), ready: make(chan struct{}, 1), refold: refolder(ctx, log, rules),
	}
	for _, topic := range events.InputTopics() {
		for number := range log.Partitions(topic) {
			p := &partition{topic: topic, number: number, batches: make(chan batch, 1)}
			p.offset, p.seal = from.Offsets.At(topic, number), p.sealIn(from)
			r.partitions = append(r.partitions, p)
			go p.fetch(ctx, log, rules, p.offset, p.seal, r.ready)
		}
	}
	return r
}

// Offsets returns how far the log has been folded.
func (r *Reader) Offsets() events.Offsets {
	offsets := make(events.Offsets)
	for _, p := range r.partitions {
		offsets[p.topic] = append(offsets[p.topic], p.offset)
	}
	return offsets
}

// Lag returns the number of messages known to be in the log and not yet folded.
func (r *Reader) Lag() (lag int64) {
	for _, p := range r.partitions {
		lag += max(p.held.end-p.offset, 0)
	}
	return lag
}

// Ready signals that ReadAvailable has something to fold.
func (r *Reader) Ready() <-chan struct{} { return r.ready }

// ReadAvailable folds what has been fetched, without waiting. A silent partition holds up no other.
func (r *Reader) ReadAvailable() error {
	_, err := r.ReadWhile(func(*events.Event) bool { return true })
	return err
}

// ReadWhile is ReadAvailable that stops, in each partition, before the first event that
// is not wanted yet. It reports whether more is at hand.
func (r *Reader) ReadWhile(wanted func(*events.Event) bool) (more bool, err error) {
	for _, p := range r.partitions {
		if len(p.held.items) == 0 {
			r.foldHeld(p, p.held.next)
			select {
			case p.held = <-p.batches:
			default:
			}
		}
		if p.held.err != nil {
			return false, p.held.err
		}
		for len(p.held.items) > 0 && (p.held.items[0].refused != nil || wanted(&p.held.items[0].event)) {
			r.foldNext(p)
		}
		if len(p.held.items) == 0 {
			r.foldHeld(p, p.held.next)
		}
		more = more || len(p.held.items) > 0 || len(p.batches) > 0
	}
	return more, r.applyRetractions()
}

// ReadTo folds exactly the messages before the given offsets.
func (r *Reader) ReadTo(ctx context.Context, offsets events.Offsets) error {
	// Taking one batch from each partition in turn keeps all of their decoders busy.
	for more := true; more; {
		more = false
		for _, p := range r.partitions {
			limit := offsets.At(p.topic, p.number)
			r.foldHeld(p, limit)
			if p.offset < limit {
				if err := p.await(ctx); err != nil {
					return err
				}
				more = true
			}
		}
	}
	return r.applyRetractions()
}

// ReadDay folds each partition up to its first end-of-day mark for a day after the given one,
// and moves the clock to the end of that day.
func (r *Reader) ReadDay(ctx context.Context, after events.Date) (day events.Date, mark events.Mark, err error) {
	marks := make([]*events.Event, len(r.partitions))
	for more := true; more; {
		more = false
		for i, p := range r.partitions {
			for marks[i] == nil && len(p.held.items) > 0 {
				it := r.foldNext(p)
				if it.refused == nil && it.event.Type == events.EndOfDay && it.event.Period > after {
					marks[i] = &it.event
				}
			}
			if marks[i] == nil {
				if err := p.await(ctx); err != nil {
					return 0, mark, err
				}
				more = true
			}
		}
	}
	for i, e := range marks {
		if e.Period != marks[0].Period {
			return 0, mark, retry.Permanent(fmt.Errorf("partition %s ends the day %s where %s ends %s; "+
				"drop the timeline and replay it",
				r.partitions[i], e.Period, r.partitions[0], marks[0].Period))
		}
	}
	if err := events.DecodeStrict(marks[0].Data, &mark); err != nil {
		return 0, mark, err
	}
	r.State.Advance(marks[0].Period.End())
	return marks[0].Period, mark, r.applyRetractions()
}

func (r *Reader) foldHeld(p *partition, limit int64) {
	for len(p.held.items) > 0 && p.held.items[0].offset < limit {
		r.foldNext(p)
	}
	// Transaction markers take offsets that hold no message.
	p.offset = max(p.offset, min(limit, p.held.next))
}

func (r *Reader) foldNext(p *partition) *item {
	it := &p.held.items[0]
	p.held.items, p.offset = p.held.items[1:], it.offset+1
	p.seal = p.sealOf(it)
	r.Tally.Messages++
	if it.refused != nil {
		r.Tally.Refused = append(r.Tally.Refused, *it.refused)
		return it
	}
	if r.State.AsOf().Sub(it.event.KnownAt) > historyAge {
		r.Tally.History++
	}
	r.State.Add(&it.event)
	return it
}

func (p *partition) await(ctx context.Context) error {
	silence := time.NewTicker(silenceWarning)
	defer silence.Stop()
	for {
		select {
		case p.held = <-p.batches:
			return p.held.err
		case <-silence.C:
			slog.Warn("waiting for a silent partition", "partition", p.String(), "offset", p.offset)
		case <-ctx.Done():
			return ctx.Err()
		}
	}
}

// MoveTo brings the state to what a recorded run saw. Runs must be visited in order.
func (r *Reader) MoveTo(ctx context.Context, record *events.RunRecord) error {
	r.State.Advance(record.Run.AsOf)
	err := r.ReadTo(ctx, record.Offsets)
	r.Tally = Tally{}
	if err != nil {
		return err
	}
	return r.checkSeals(record)
}
