package kafkalog

import (
	"context"
	"errors"
	"fmt"
	"hash/crc32"
	"slices"

	"github.com/segmentio/kafka-go"

	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/retry"
)

// Loss is the way in which a partition has lost messages.
type Loss int

const (
	// LostStart is the work of a retention limit, or of a command that deletes records.
	LostStart Loss = iota
	// LostWithin is the work of compaction, which leaves gaps between offsets.
	LostWithin
	// LostTail follows a power cut or an unclean election. Later messages take the lost ones' offsets.
	LostTail
)

// LossError means that the log lacks a message that it once had, so runs cannot be computed again.
type LossError struct {
	Loss      Loss
	Timeline  string
	Topic     events.Topic
	Partition int
	// Offset is that of a message that is gone.
	Offset int64
}

func (e *LossError) Error() string {
	place := fmt.Sprintf("offset %d of Kafka topic %s, partition %d",
		e.Offset, TopicName(e.Timeline, e.Topic), e.Partition)
	cause, cure := "was deleted with the start of the log", "restore the topic from a backup and set retention.ms=-1"
	switch e.Loss {
	case LostWithin:
		cause, cure = "was deleted by compaction", "restore the topic from a backup and set cleanup.policy=delete"
	case LostTail:
		cause = "was lost with the end of the log, as in a power cut"
		cure = "restore the topic from a backup, or go on without the lost events with `riskmon accept-loss`"
	}
	if e.Timeline != events.Live {
		cure = fmt.Sprintf("run `riskmon drop %s` and replay it", e.Timeline)
	}
	return fmt.Sprintf("%s, %s. Stored results stand, but the log can no longer give them; %s", place, cause, cure)
}

func (l *Log) lost(loss Loss, topic events.Topic, partition int, offset int64) error {
	return retry.Permanent(&LossError{loss, l.timeline, topic, partition, offset})
}

// ErrRewound means that a partition no longer reaches, or no longer leads up to, a reader's offset.
// Whether a run had read what is gone is for CheckRun to say.
var ErrRewound = errors.New("the partition has lost its last messages")

// Sum returns the message's checksum, as an events.Seal holds it.
func (m Message) Sum() uint32 { return crc32.ChecksumIEEE(m.Value) }

// CheckRun returns a *LossError unless the log has both ends of all that a run read.
// record may be nil, and then only the start is checked. Gaps within show when they are fetched.
func (l *Log) CheckRun(ctx context.Context, record *events.RunRecord) error {
	topics := append(events.InputTopics(), events.RunsTopic)
	starts, err := l.offsets(ctx, kafka.FirstOffset, topics)
	if err != nil {
		return err
	}
	for _, topic := range topics {
		partition := slices.IndexFunc(starts[topic], func(start int64) bool { return start > 0 })
		if partition >= 0 {
			return l.lost(LostStart, topic, partition, starts[topic][partition]-1)
		}
	}
	if record == nil {
		return nil
	}
	return l.checkTail(ctx, record)
}

func (l *Log) checkTail(ctx context.Context, record *events.RunRecord) error {
	ends, err := l.Ends(ctx, events.InputTopics()...)
	if err != nil {
		return err
	}
	for _, topic := range events.InputTopics() {
		for partition, read := range record.Offsets[topic] {
			if read > ends.At(topic, partition) {
				return l.lost(LostTail, topic, partition, read-1)
			}
		}
	}
	for _, seal := range record.Seals {
		if err := l.CheckSeal(ctx, seal); err != nil {
			return err
		}
	}
	return nil
}

// CheckSeal returns a *LossError if another message has taken the sealed one's offset.
func (l *Log) CheckSeal(ctx context.Context, seal events.Seal) error {
	// Any size brings the first batch whole.
	batch, err := l.fetch(ctx, seal.Topic, seal.Partition, seal.Offset, probeBytes)
	if err != nil {
		return err
	}
	if len(batch.Messages) == 0 || batch.Messages[0].Sum() != seal.Sum {
		return l.lost(LostTail, seal.Topic, seal.Partition, seal.Offset)
	}
	return nil
}

// IsLostTail reports whether err is a *LossError for the end of a partition.
func IsLostTail(err error) bool {
	loss, ok := errors.AsType[*LossError](err)
	return ok && loss.Loss == LostTail
}

// LastIntactRun returns the newest run that read nothing of a lost tail, or nil if every run did.
func (l *Log) LastIntactRun(ctx context.Context) (*events.RunRecord, error) {
	last, next, err := l.LastRun(ctx)
	if err != nil {
		return nil, err
	}
	for record, err := range l.RunsBefore(ctx, next) {
		if err != nil {
			return nil, err
		}
		if last.ListsAsLost(record.Run.Seq) {
			continue
		}
		if err := l.checkTail(ctx, &record); !IsLostTail(err) {
			return &record, err
		}
	}
	return nil, nil
}
