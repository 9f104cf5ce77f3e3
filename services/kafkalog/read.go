package kafkalog

import (
	"context"
	"errors"
	"fmt"
	"io"
	"iter"
	"time"

	"github.com/segmentio/kafka-go"
	"github.com/segmentio/kafka-go/protocol"

	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/retry"
)

const (
	// fetchBytes bounds what one partition holds in memory. A larger first batch still comes whole.
	fetchBytes = 256 << 10
	// probeBytes is for a fetch that needs only its first message.
	probeBytes = 4 << 10
	longPoll   = 5 * time.Second
)

// Batch is consecutive messages of one partition.
type Batch struct {
	Messages []Message
	// Next is the offset to fetch from next, and End the offset just past the partition's last message.
	Next, End int64
	// Interrupted says that the broker was away meanwhile, so it may have lost what came before.
	Interrupted bool
}

// Fetch returns the messages from offset on, and waits a few seconds when there are none.
// Where messages were deleted it returns a *LossError, and beyond the partition's end ErrRewound.
func (l *Log) Fetch(ctx context.Context, topic events.Topic, partition int, offset int64) (batch Batch, err error) {
	return l.fetch(ctx, topic, partition, offset, fetchBytes)
}

func (l *Log) fetch(ctx context.Context, topic events.Topic, partition int, offset, bytes int64) (Batch, error) {
	request := &kafka.FetchRequest{
		Topic: l.name(topic), Partition: partition, Offset: offset, MinBytes: 1, MaxBytes: bytes, MaxWait: longPoll,
	}
	var batch Batch
	tries := 0
	err := retry.For(ctx, outagePatience, func() error {
		tries++
		// Without a deadline, a broker that vanished without closing the connection would be waited on for ever.
		ctx, cancel := context.WithTimeout(ctx, requestTimeout)
		defer cancel()
		response, err := l.client.kafka.Fetch(ctx, request)
		switch {
		case err != nil:
			return err
		case errors.Is(response.Error, kafka.OffsetOutOfRange):
			return retry.Permanent(response.Error)
		case response.Error != nil:
			return classify(response.Error)
		}
		batch = Batch{Next: offset, End: response.HighWatermark, Interrupted: tries > 1}
		return batch.read(response.Records)
	})
	switch {
	case errors.Is(err, errGap):
		return Batch{}, l.lost(LostWithin, topic, partition, batch.Next)
	case errors.Is(err, kafka.OffsetOutOfRange):
		err = l.explainOutOfRange(ctx, topic, partition, offset)
	case err == nil && batch.End < offset:
		err = ErrRewound
	}
	if err != nil {
		return Batch{}, fmt.Errorf("read Kafka topic %s, partition %d: %w", l.name(topic), partition, err)
	}
	return batch, nil
}

func (l *Log) explainOutOfRange(ctx context.Context, topic events.Topic, partition int, offset int64) error {
	starts, err := l.offsets(ctx, kafka.FirstOffset, []events.Topic{topic})
	switch {
	case err != nil:
		return err
	case offset < starts.At(topic, partition):
		return l.lost(LostStart, topic, partition, offset)
	}
	return ErrRewound
}

// errGap means that an offset holds neither a message nor a transaction's marker.
var errGap = errors.New("a gap between offsets")

func (b *Batch) read(records kafka.RecordReader) error {
	switch records := records.(type) {
	case *protocol.RecordStream:
		for _, part := range records.Records {
			if err := b.read(part); err != nil {
				return err
			}
		}
		return nil
	case *protocol.ControlBatch:
		// A transaction's marker takes an offset and carries nothing.
		b.Next = max(b.Next, records.BaseOffset+1)
		return nil
	}
	for {
		record, err := records.ReadRecord()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return err
		}
		value, err := take(record.Value)
		if err != nil {
			return err
		}
		if record.Key != nil {
			_ = record.Key.Close() // only returns memory to a pool
		}
		// A batch may begin before the offset asked for.
		if record.Offset < b.Next {
			continue
		}
		if record.Offset > b.Next {
			return retry.Permanent(errGap)
		}
		m := Message{Value: value, Offset: record.Offset, Time: record.Time}
		for _, header := range record.Headers {
			if header.Key == annexHeader {
				m.annex = header.Value
			}
		}
		b.Messages = append(b.Messages, m)
		b.Next++
	}
}

func take(value kafka.Bytes) ([]byte, error) {
	if value == nil {
		return nil, nil
	}
	content, err := kafka.ReadAll(value)
	return content, errors.Join(err, value.Close())
}

// Scan yields the messages of a partition with offsets in [from, to). An error ends it.
func (l *Log) Scan(ctx context.Context, topic events.Topic, partition int, from, to int64) iter.Seq2[Message, error] {
	return func(yield func(Message, error) bool) {
		for from < to {
			batch, err := l.Fetch(ctx, topic, partition, from)
			if err != nil {
				yield(Message{}, err)
				return
			}
			for _, m := range batch.Messages {
				if m.Offset >= to || !yield(m, nil) {
					return
				}
			}
			from = batch.Next
		}
	}
}
