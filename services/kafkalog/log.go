package kafkalog

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/segmentio/kafka-go"

	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/retry"
)

// Log is one timeline's topics.
type Log struct {
	client     *Client
	timeline   string
	partitions map[events.Topic]int
}

func allTopics() []events.Topic {
	return append(events.InputTopics(), events.RunsTopic, events.DeadTopic)
}

// TopicName returns the name that a topic of a timeline has in Kafka.
func TopicName(timeline string, topic events.Topic) string {
	return topicPrefix + timeline + "." + string(topic)
}

// Create opens a timeline's log, and first creates any topic that it lacks, with unlimited retention.
// It refuses, with a *SettingsError, a topic whose settings would let Kafka delete events.
func (c *Client) Create(ctx context.Context, timeline string) (*Log, error) {
	if err := events.CheckTimeline(timeline); err != nil {
		return nil, retry.Permanent(err)
	}
	l := &Log{client: c, timeline: timeline}
	err := retry.For(ctx, requestTimeout, func() error {
		absent, err := l.look(ctx)
		if err != nil || len(absent) == 0 {
			return err
		}
		if err := l.create(ctx, absent); err != nil {
			return err
		}
		absent, err = l.look(ctx)
		if err == nil && len(absent) > 0 {
			err = fmt.Errorf("%s has no leader yet", l.name(absent[0]))
		}
		return err
	})
	if err != nil {
		return nil, fmt.Errorf("create the Kafka topics of timeline %s: %w", timeline, err)
	}
	if err := l.CheckSettings(ctx); err != nil {
		return nil, err
	}
	return l, nil
}

// Open opens the log of a timeline that must exist.
func (c *Client) Open(ctx context.Context, timeline string) (*Log, error) {
	l := &Log{client: c, timeline: timeline}
	absent, err := l.look(ctx)
	if err != nil {
		return nil, err
	}
	if len(absent) > 0 {
		return nil, fmt.Errorf("there is no timeline %q in this log; "+
			"list them with `riskmon timelines`, and check --state or --kafka", timeline)
	}
	return l, nil
}

// look counts each topic's partitions and returns the topics that are absent.
func (l *Log) look(ctx context.Context) (absent []events.Topic, err error) {
	topics, err := l.client.topics(ctx)
	if err != nil {
		return nil, err
	}
	l.partitions = make(map[events.Topic]int)
	for _, topic := range allTopics() {
		i := slices.IndexFunc(topics, func(t kafka.Topic) bool {
			return t.Name == l.name(topic) && t.Error == nil && len(t.Partitions) > 0
		})
		if i < 0 {
			absent = append(absent, topic)
			continue
		}
		l.partitions[topic] = len(topics[i].Partitions)
	}
	return absent, nil
}

// Drop deletes a timeline's topics.
func (c *Client) Drop(ctx context.Context, timeline string) error {
	request := &kafka.DeleteTopicsRequest{}
	for _, topic := range allTopics() {
		request.Topics = append(request.Topics, TopicName(timeline, topic))
	}
	response, err := c.kafka.DeleteTopics(ctx, request)
	if err != nil {
		return err
	}
	for name, err := range response.Errors {
		if err != nil && !errors.Is(err, kafka.UnknownTopicOrPartition) {
			return fmt.Errorf("delete %s: %w", name, err)
		}
	}
	return nil
}

// Timeline returns the timeline's name.
func (l *Log) Timeline() string { return l.timeline }

// Partitions returns the number of partitions that a topic had when the log was opened.
func (l *Log) Partitions(topic events.Topic) int { return l.partitions[topic] }

// Grown reports whether partitions were added since the log was opened.
func (l *Log) Grown(ctx context.Context) bool {
	now := &Log{client: l.client, timeline: l.timeline}
	_, _ = now.look(ctx) // while Kafka is away, nothing has grown
	return slices.ContainsFunc(events.InputTopics(), func(t events.Topic) bool {
		return now.partitions[t] > l.partitions[t]
	})
}

func (l *Log) name(topic events.Topic) string { return TopicName(l.timeline, topic) }

// Ends returns the offsets just past the last message of the given topics.
func (l *Log) Ends(ctx context.Context, topics ...events.Topic) (events.Offsets, error) {
	return l.offsets(ctx, kafka.LastOffset, topics)
}

// offsets lists one side of each partition: kafka.FirstOffset or kafka.LastOffset.
func (l *Log) offsets(ctx context.Context, side int64, topics []events.Topic) (events.Offsets, error) {
	request := &kafka.ListOffsetsRequest{Topics: make(map[string][]kafka.OffsetRequest)}
	offsets := make(events.Offsets)
	for _, topic := range topics {
		name := l.name(topic)
		offsets[topic] = make([]int64, l.partitions[topic])
		for partition := range l.partitions[topic] {
			request.Topics[name] = append(request.Topics[name],
				kafka.OffsetRequest{Partition: partition, Timestamp: side})
		}
	}
	return offsets, retry.For(ctx, outagePatience, func() error {
		response, err := l.client.kafka.ListOffsets(ctx, request)
		if err != nil {
			return err
		}
		for _, topic := range topics {
			for _, p := range response.Topics[l.name(topic)] {
				if p.Error != nil {
					return classify(fmt.Errorf("find the offsets of %s: %w", l.name(topic), p.Error))
				}
				// The side that was not asked for is -1.
				offsets[topic][p.Partition] = max(p.FirstOffset, p.LastOffset)
			}
		}
		return nil
	})
}

// classify marks as permanent the errors that Kafka itself says will not pass.
func classify(err error) error {
	code, ok := errors.AsType[kafka.Error](err)
	if ok && !code.Temporary() && code != kafka.Unknown && code != kafka.BrokerNotAvailable {
		return retry.Permanent(err)
	}
	return err
}
