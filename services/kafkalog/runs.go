package kafkalog

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"slices"

	"github.com/go-json-experiment/json"

	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/retry"
)

// ErrOvertaken means that something else was written where a run record was meant to go.
var ErrOvertaken = errors.New("the run log holds a record that this tracker did not expect")

// annexHeader names the Kafka header that holds an annex as JSON. Its number is the format's version.
const annexHeader = "riskmon-annex-1"

// annex is what a run record holds beyond its published schema. A record need not have one.
type annex struct {
	Seals []events.Seal    `json:"seals,omitempty"`
	Lost  []events.RunSpan `json:"lost,omitempty"`
}

// AppendRun writes a run record, which counts only if it lands at record.At.
func (l *Log) AppendRun(ctx context.Context, record *events.RunRecord) error {
	value, valueErr := json.Marshal(record, json.Deterministic(true))
	header, headerErr := json.Marshal(annex{record.Seals, record.Lost})
	if err := errors.Join(valueErr, headerErr); err != nil {
		return err
	}
	offset, err := l.Append(ctx, events.RunsTopic, 0, Message{Key: []byte(record.Run.ID), Value: value, annex: header})
	if err == nil && offset != record.At {
		return ErrOvertaken
	}
	return err
}

// Runs yields the run records from the given offset to the present end.
func (l *Log) Runs(ctx context.Context, from int64) iter.Seq2[events.RunRecord, error] {
	return runRecords(l.scanToEnd(ctx, events.RunsTopic, from))
}

func (l *Log) runsBetween(ctx context.Context, from, to int64) iter.Seq2[events.RunRecord, error] {
	return runRecords(l.Scan(ctx, events.RunsTopic, 0, from, to))
}

// runRecords decodes the messages that count as run records.
func runRecords(messages iter.Seq2[Message, error]) iter.Seq2[events.RunRecord, error] {
	return func(yield func(events.RunRecord, error) bool) {
		for m, err := range messages {
			var record events.RunRecord
			if err != nil {
				yield(record, err)
				return
			}
			if json.Unmarshal(m.Value, &record) != nil || record.Run.Seq == 0 || record.At != m.Offset {
				continue
			}
			var more annex
			if record.V != events.Version || m.annex != nil && json.Unmarshal(m.annex, &more) != nil {
				err := fmt.Errorf("run %s was recorded in format %d by a later release; upgrade riskmon",
					record.Run.ID, record.V)
				yield(record, retry.Permanent(err))
				return
			}
			record.Seals, record.Lost = more.Seals, more.Lost
			if !yield(record, nil) {
				return
			}
		}
	}
}

// RunsBefore yields the run records before the given offset, newest first.
func (l *Log) RunsBefore(ctx context.Context, offset int64) iter.Seq2[events.RunRecord, error] {
	const firstWindow, widestWindow = 4, 512
	return func(yield func(events.RunRecord, error) bool) {
		for to, window := offset, int64(firstWindow); to > 0; window = min(8*window, widestWindow) {
			from := max(to-window, 0)
			var records []events.RunRecord
			for record, err := range l.runsBetween(ctx, from, to) {
				if err != nil {
					yield(record, err)
					return
				}
				records = append(records, record)
			}
			for _, record := range slices.Backward(records) {
				if !yield(record, nil) {
					return
				}
			}
			to = from
		}
	}
}

// LastRun returns the newest run record, or nil, and the offset for the next one.
func (l *Log) LastRun(ctx context.Context) (last *events.RunRecord, next int64, err error) {
	ends, err := l.Ends(ctx, events.RunsTopic)
	if err != nil {
		return nil, 0, err
	}
	next = ends.At(events.RunsTopic, 0)
	last, err = first(l.RunsBefore(ctx, next))
	return last, next, err
}

// SearchRuns returns, by bisection, the newest run record that is not beyond, or nil.
// Once beyond is true of a record it must be true of all later ones.
func (l *Log) SearchRuns(ctx context.Context, beyond func(*events.RunRecord) bool) (*events.RunRecord, error) {
	ends, err := l.Ends(ctx, events.RunsTopic)
	if err != nil {
		return nil, err
	}
	var found *events.RunRecord
	for low, high := int64(0), ends.At(events.RunsTopic, 0); low < high; {
		middle := low + (high-low)/2
		record, err := first(l.runsBetween(ctx, middle, high))
		switch {
		case err != nil:
			return nil, err
		case record == nil || beyond(record):
			high = middle
		default:
			found, low = record, record.At+1
		}
	}
	return found, nil
}

func first(records iter.Seq2[events.RunRecord, error]) (*events.RunRecord, error) {
	for record, err := range records {
		if err != nil {
			return nil, err
		}
		return &record, nil
	}
	return nil, nil
}
