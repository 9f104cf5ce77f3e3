package kafkalog

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"slices"
	"strconv"
	"strings"

	"github.com/segmentio/kafka-go"

	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/retry"
)

const (
	// largestBatchBytes leaves room around the largest event.
	largestBatchBytes = events.MaxEventBytes + 1<<20
	// managedBatchBytes is the most that Amazon MSK Serverless allows.
	managedBatchBytes = 8 << 20
	// LeastMessageBytes is the smallest Options.MaxMessageBytes that holds an ordinary batch.
	LeastMessageBytes = 1_000_000
	// centuryMillis is a retention that is as good as unlimited.
	centuryMillis = 100 * 365 * 24 * 3600 * 1000
)

// keepEverything is the settings under which Kafka deletes no message.
var keepEverything = []kafka.ConfigEntry{
	{ConfigName: "cleanup.policy", ConfigValue: "delete"},
	{ConfigName: "retention.ms", ConfigValue: "-1"},
	{ConfigName: "retention.bytes", ConfigValue: "-1"},
}

// create asks for smaller messages when a cluster refuses the size, unless the size was chosen.
func (l *Log) create(ctx context.Context, topics []events.Topic) (err error) {
	sizes := []int{largestBatchBytes, managedBatchBytes, LeastMessageBytes}
	if chosen := l.client.options.MaxMessageBytes; chosen > 0 {
		sizes = []int{chosen}
	}
	for _, size := range sizes {
		err = l.createWithSize(ctx, topics, size)
		if !errors.Is(err, kafka.InvalidConfiguration) && !errors.Is(err, kafka.PolicyViolation) {
			break
		}
	}
	return err
}

func (l *Log) createWithSize(ctx context.Context, topics []events.Topic, messageBytes int) error {
	request := &kafka.CreateTopicsRequest{}
	for _, topic := range topics {
		request.Topics = append(request.Topics, l.topicConfig(topic, messageBytes))
	}
	response, err := l.client.kafka.CreateTopics(ctx, request)
	if err != nil {
		return err
	}
	for _, config := range request.Topics {
		err := classify(response.Errors[config.Topic])
		switch {
		case err == nil || errors.Is(err, kafka.TopicAlreadyExists):
		case retry.IsPermanent(err):
			return fmt.Errorf("%s: %w; have each topic in docs/kafka.md created, as in `%s`",
				config.Topic, err, l.createCommand(config))
		default:
			return fmt.Errorf("%s: %w", config.Topic, err)
		}
	}
	return nil
}

func (l *Log) topicConfig(topic events.Topic, messageBytes int) kafka.TopicConfig {
	options := l.client.options
	config := kafka.TopicConfig{Topic: l.name(topic), NumPartitions: 1, ReplicationFactor: options.Replicas}
	config.ConfigEntries = slices.Concat(keepEverything, []kafka.ConfigEntry{
		{ConfigName: "max.message.bytes", ConfigValue: strconv.Itoa(messageBytes)},
		{ConfigName: "min.insync.replicas", ConfigValue: strconv.Itoa(options.Replicas/2 + 1)},
	})
	if slices.Contains(events.InputTopics(), topic) {
		config.NumPartitions = options.Partitions
	}
	return config
}

func (l *Log) createCommand(config kafka.TopicConfig) string {
	return fmt.Sprintf("kafka-topics.sh %s --create --topic %s --partitions %d --replication-factor %d --config %s",
		l.bootstrapFlag(), config.Topic, config.NumPartitions, config.ReplicationFactor,
		joinSettings(config.ConfigEntries, " --config "))
}

func (l *Log) alterCommand(topic, settings string) string {
	return fmt.Sprintf("kafka-configs.sh %s --alter --topic %s --add-config %s", l.bootstrapFlag(), topic, settings)
}

func (l *Log) bootstrapFlag() string { return "--bootstrap-server " + l.client.kafka.Addr.String() }

func joinSettings(settings []kafka.ConfigEntry, separator string) string {
	var pairs []string
	for _, setting := range settings {
		pairs = append(pairs, setting.ConfigName+"="+setting.ConfigValue)
	}
	return strings.Join(pairs, separator)
}

// SettingsError means that Kafka may compact or expire the messages of some topics.
type SettingsError struct {
	// Faults has an entry for each topic, as in "riskmon.live.market has retention.ms=604800000".
	Faults []string
	// Command is a shell command that mends them all.
	Command string
}

func (e *SettingsError) Error() string {
	return fmt.Sprintf("Kafka may delete events that results rest on: %s; run `%s`",
		strings.Join(e.Faults, "; "), e.Command)
}

// CheckSettings returns a *SettingsError unless every topic keeps all of its messages.
// Without the permission to read a topic's settings it can only warn.
func (l *Log) CheckSettings(ctx context.Context) error {
	var refusal SettingsError
	var commands []string
	for _, topic := range allTopics() {
		name := l.name(topic)
		settings, err := l.describe(ctx, name)
		if errors.Is(err, kafka.TopicAuthorizationFailed) {
			slog.Warn("cannot check that Kafka keeps every event; allow DescribeConfigs on the topic", "topic", name)
			continue
		}
		if err != nil {
			return fmt.Errorf("read the settings of Kafka topic %s: %w", name, err)
		}
		unsafe := slices.DeleteFunc(settings, keepsMessages)
		if len(unsafe) > 0 {
			refusal.Faults = append(refusal.Faults, name+" has "+joinSettings(unsafe, " and "))
			commands = append(commands, l.alterCommand(name, joinSettings(keepEverything, ",")))
		}
	}
	if len(commands) == 0 {
		return nil
	}
	refusal.Command = strings.Join(commands, " && ")
	return retry.Permanent(&refusal)
}

func keepsMessages(setting kafka.ConfigEntry) bool {
	limit, _ := strconv.ParseInt(setting.ConfigValue, 10, 64)
	switch setting.ConfigName {
	case "cleanup.policy":
		return !strings.Contains(setting.ConfigValue, "compact")
	case "retention.ms":
		return limit < 0 || limit >= centuryMillis
	case "retention.bytes":
		return limit < 0
	}
	return true
}

func (l *Log) describe(ctx context.Context, topic string) (settings []kafka.ConfigEntry, err error) {
	resource := kafka.DescribeConfigRequestResource{ResourceType: kafka.ResourceTypeTopic, ResourceName: topic}
	for _, setting := range keepEverything {
		resource.ConfigNames = append(resource.ConfigNames, setting.ConfigName)
	}
	request := &kafka.DescribeConfigsRequest{Resources: []kafka.DescribeConfigRequestResource{resource}}
	err = retry.For(ctx, requestTimeout, func() error {
		response, err := l.client.kafka.DescribeConfigs(ctx, request)
		if err != nil {
			return err
		}
		for _, described := range response.Resources {
			if described.Error != nil {
				return classify(described.Error)
			}
			for _, entry := range described.ConfigEntries {
				settings = append(settings,
					kafka.ConfigEntry{ConfigName: entry.ConfigName, ConfigValue: entry.ConfigValue})
			}
		}
		return nil
	})
	return settings, err
}
