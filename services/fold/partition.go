package fold

import (
	"context"
	"fmt"
	"strings"
	"time"

	"github.com/riskmon/riskmon/engine/state"
	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/kafkalog"
)

const excerptBytes = 1000

// item is one message, decoded and checked.
type item struct {
	offset  int64
	sum     uint32
	event   events.Event
	refused *events.DeadLetter
}

type batch struct {
	items     []item
	next, end int64
	err       error
}

// partition is the reader's place in one partition. A goroutine fetches and decodes ahead of it.
type partition struct {
	topic   events.Topic
	number  int
	batches chan batch
	// held is what remains of the batch being folded.
	held batch
	// offset is that of the first message not yet folded.
	offset int64
	// seal is that of the last message folded. It has no topic until there is one.
	seal events.Seal
}

func (p *partition) String() string { return fmt.Sprintf("%s/%d", p.topic, p.number) }

// fetch reads from offset on. last is the seal of the message before, if that is known.
func (p *partition) fetch(
	ctx context.Context, log *kafkalog.Log, rules state.Rules, offset int64, last events.Seal, ready chan<- struct{},
) {
	for {
		fetched, err := log.Fetch(ctx, p.topic, p.number, offset)
		if err == nil && fetched.Interrupted {
			err = checkUnchanged(ctx, log, last)
		}
		if err == nil && fetched.Next == offset {
			continue
		}
		b := batch{items: make([]item, len(fetched.Messages)), next: fetched.Next, end: fetched.End, err: err}
		for i, m := range fetched.Messages {
			it := &b.items[i]
			it.offset, it.sum = m.Offset, m.Sum()
			last = p.sealOf(it)
			if err := Check(rules, m, &it.event); err != nil {
				it.refused = &events.DeadLetter{
					V: events.Version, Topic: p.topic, Partition: p.number, Offset: m.Offset,
					Reason:  strings.ToValidUTF8(fmt.Sprintf("%.*s", excerptBytes, err), "\uFFFD"),
					Excerpt: strings.ToValidUTF8(string(m.Value[:min(len(m.Value), excerptBytes)]), "\uFFFD"),
				}
			}
		}
		select {
		case p.batches <- b:
		case <-ctx.Done():
			return
		}
		select {
		case ready <- struct{}{}:
		default:
		}
		if err != nil {
			return
		}
		offset = fetched.Next
	}
}

func (p *partition) sealOf(it *item) events.Seal {
	return events.Seal{Topic: p.topic, Partition: p.number, Offset: it.offset, Sum: it.sum}
}

// checkUnchanged finds a tail that was lost and written over while the broker was away. The error is
// not permanent: if no run had read the lost messages, a new reader goes on from the last run.
func checkUnchanged(ctx context.Context, log *kafkalog.Log, last events.Seal) error {
	if last.Topic == "" {
		return nil
	}
	err := log.CheckSeal(ctx, last)
	if kafkalog.IsLostTail(err) {
		return fmt.Errorf("%s/%d: %w", last.Topic, last.Partition, kafkalog.ErrRewound)
	}
	return err
}

// Check decodes a message into e, or returns the reason to refuse it. The answer depends on
// the message and the rules alone, so every reading of the log refuses the same messages.
func Check(rules state.Rules, m kafkalog.Message, e *events.Event) (err error) {
	*e, err = events.Decode(m.Value)
	if err != nil {
		return err
	}
	e.SentAt = max(m.Time.UnixMilli(), 0)
	if m.Time.Unix() > 0 && e.KnownAt.Sub(m.Time) > events.MaxFuture {
		return fmt.Errorf("known_at %s is more than %.0f hours after the event was sent; check the producer's clock",
			e.KnownAt.Format(time.RFC3339), events.MaxFuture.Hours())
	}
	if e.Type == events.EndOfDay {
		return events.DecodeStrict(e.Data, new(events.Mark))
	}
	return rules.Admit(e)
}
