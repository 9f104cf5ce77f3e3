package kafkalog

import (
	"context"
	"errors"
	"fmt"
	"hash/crc32"
	"time"

	"github.com/segmentio/kafka-go"
	"golang.org/x/sync/errgroup"

	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/retry"
)

const (
	// flushBytes keeps an ordinary batch under Kafka's default limit of 1 MB.
	flushBytes = 768 << 10
	// compressBytes is the size from which a batch is worth compressing.
	compressBytes = 4 << 10
)

// Message is one record of a partition.
type Message struct {
	Key, Value []byte
	// Offset and Time are set on messages that were read.
	Offset int64
	Time   time.Time
	// annex is the value of a run record's annexHeader.
	annex []byte
}

// Append writes messages to one partition, in order, and returns the first one's offset once
// all in-sync replicas have them. After an outage they may have been written twice.
func (l *Log) Append(
	ctx context.Context, topic events.Topic, partition int, messages ...Message,
) (offset int64, err error) {
	var size int
	err = l.client.writes.For(ctx, outagePatience, l.name(topic), func() error {
		now := time.Now()
		size = 0
		records := make([]kafka.Record, len(messages))
		for i, m := range messages {
			records[i] = kafka.Record{Time: now, Key: kafka.NewBytes(m.Key), Value: kafka.NewBytes(m.Value)}
			if m.annex != nil {
				records[i].Headers = []kafka.Header{{Key: annexHeader, Value: m.annex}}
			}
			size += len(m.Value)
		}
		request := &kafka.ProduceRequest{
			Topic: l.name(topic), Partition: partition, RequiredAcks: kafka.RequireAll,
			Records: kafka.NewRecordReader(records...),
		}
		if size >= compressBytes {
			request.Compression = kafka.Snappy
		}
		response, err := l.client.kafka.Produce(ctx, request)
		if err != nil {
			return err
		}
		offset = response.BaseOffset
		return classify(response.Error)
	})
	if errors.Is(err, kafka.MessageSizeTooLarge) {
		enough := fmt.Sprint("max.message.bytes=", size+flushBytes)
		err = fmt.Errorf("%w; send less at once than these %d bytes, or run `%s`",
			err, size, l.alterCommand(l.name(topic), enough))
	}
	if err != nil {
		return 0, fmt.Errorf("write to Kafka topic %s: %w", l.name(topic), err)
	}
	return offset, nil
}

// Publish checks and writes events. Sending the same events again changes nothing.
func (l *Log) Publish(ctx context.Context, all []events.Event) error {
	for i := range all {
		if err := all[i].Validate(); err != nil {
			return fmt.Errorf("%s %s for %s: %w", all[i].Type, all[i].Key(), all[i].Period, err)
		}
	}
	w := l.NewWriter()
	for i := range all {
		if err := w.Write(ctx, &all[i]); err != nil {
			return err
		}
	}
	return w.Flush(ctx)
}

// Writer batches events by partition and keeps their order within each.
type Writer struct {
	log     *Log
	batches map[events.Topic][]writeBatch
}

type writeBatch struct {
	messages []Message
	bytes    int
}

// NewWriter returns an empty writer. Nothing is certain to be in the log until Flush returns.
func (l *Log) NewWriter() *Writer {
	w := &Writer{log: l, batches: make(map[events.Topic][]writeBatch)}
	for _, topic := range events.InputTopics() {
		w.batches[topic] = make([]writeBatch, l.partitions[topic])
	}
	return w
}

// Write queues an event for its partition. An end-of-day mark goes to every partition of every input topic.
func (w *Writer) Write(ctx context.Context, e *events.Event) error {
	value, err := e.Encode()
	if err != nil {
		return retry.Permanent(err)
	}
	m := Message{Key: []byte(e.Key()), Value: value}
	if e.Type != events.EndOfDay {
		// The same partitioner as librdkafka's, and so kcat's.
		return w.queue(ctx, e.Topic(), int(crc32.ChecksumIEEE(m.Key)%uint32(len(w.batches[e.Topic()]))), m)
	}
	for topic, partitions := range w.batches {
		for partition := range partitions {
			if err := w.queue(ctx, topic, partition, m); err != nil {
				return err
			}
		}
	}
	return nil
}

func (w *Writer) queue(ctx context.Context, topic events.Topic, partition int, m Message) error {
	batch := &w.batches[topic][partition]
	if batch.bytes+len(m.Value) > flushBytes {
		if err := w.send(ctx, topic, partition); err != nil {
			return err
		}
	}
	batch.messages, batch.bytes = append(batch.messages, m), batch.bytes+len(m.Value)
	return nil
}

func (w *Writer) send(ctx context.Context, topic events.Topic, partition int) error {
	batch := &w.batches[topic][partition]
	if len(batch.messages) == 0 {
		return nil
	}
	if _, err := w.log.Append(ctx, topic, partition, batch.messages...); err != nil {
		return err
	}
	*batch = writeBatch{messages: batch.messages[:0]}
	return nil
}

// Flush writes all that is queued. The control topic goes last, so that a roster never precedes its book.
func (w *Writer) Flush(ctx context.Context) error {
	for _, topic := range events.InputTopics() {
		var partitions errgroup.Group
		for partition, batch := range w.batches[topic] {
			if len(batch.messages) > 0 {
				partitions.Go(func() error { return w.send(ctx, topic, partition) })
			}
		}
		if err := partitions.Wait(); err != nil {
			return err
		}
	}
	return nil
}
