// Package kafkalog reads and writes a timeline's Kafka topics through kafka-go.
//
// It uses no consumer groups: a reader's offsets belong to its run records and
// checkpoints, which is what makes a run a function of the log.
package kafkalog

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/segmentio/kafka-go"
	"github.com/segmentio/kafka-go/sasl"
	"github.com/segmentio/kafka-go/sasl/plain"
	"github.com/segmentio/kafka-go/sasl/scram"

	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/retry"
	"github.com/riskmon/riskmon/services/secure"
)

const (
	topicPrefix    = "riskmon."
	requestTimeout = 20 * time.Second
	// connectPatience lets a broker that starts with riskmon come up, yet reports a wrong address soon.
	connectPatience = 3 * time.Second
	// outagePatience is how long one call waits out a broker that has gone.
	outagePatience = time.Minute
)

// Options says how to reach Kafka.
type Options struct {
	// Brokers lists host:port addresses, separated by commas. Empty means the embedded broker.
	Brokers string `json:"brokers"`
	// Listen is the embedded broker's loopback address.
	Listen string `json:"listen"`
	// Partitions and Replicas apply to topics when they are created.
	Partitions int `json:"partitions"`
	Replicas   int `json:"replicas"`
	// MaxMessageBytes is max.message.bytes of new topics. Zero asks for room for the
	// largest event, and for less if the cluster refuses that.
	MaxMessageBytes int `json:"max_message_bytes"`

	TLS  secure.TLS `json:"tls"`
	SASL SASL       `json:"sasl"`
}

// DefaultOptions returns the options of an embedded broker.
func DefaultOptions() Options { return Options{Listen: "127.0.0.1:19092", Partitions: 3, Replicas: 1} }

// SASL is a login to Kafka.
type SASL struct {
	// Mechanism is plain, scram-sha-256 or scram-sha-512. Empty means no login.
	Mechanism string        `json:"mechanism"`
	User      string        `json:"user"`
	Password  secure.Secret `json:"password"`
}

func (s SASL) mechanism() (sasl.Mechanism, error) {
	if s == (SASL{}) {
		return nil, nil
	}
	password, err := s.Password.Read()
	if err != nil {
		return nil, fmt.Errorf("kafka.sasl.password: %w", err)
	}
	algorithm := scram.SHA256
	switch strings.ToLower(s.Mechanism) {
	case "plain":
		return plain.Mechanism{Username: s.User, Password: password}, nil
	case "scram-sha-256":
	case "scram-sha-512":
		algorithm = scram.SHA512
	default:
		return nil, fmt.Errorf("kafka.sasl.mechanism is %q; use plain, scram-sha-256 or scram-sha-512", s.Mechanism)
	}
	mechanism, err := scram.Mechanism(algorithm, s.User, password)
	if err != nil {
		// The library's own error quotes the password.
		return nil, errors.New("kafka.sasl: the user or password holds a character that SCRAM forbids")
	}
	return mechanism, nil
}

// Client is a connection to a Kafka cluster. It is safe for concurrent use.
type Client struct {
	kafka     *kafka.Client
	transport *kafka.Transport
	options   Options
	writes    *retry.Failures
}

// New returns a client that connects when it is first used.
func New(options Options) (*Client, error) {
	tlsConfig, err := options.TLS.Config()
	if err != nil {
		return nil, fmt.Errorf("kafka.%w", err)
	}
	mechanism, err := options.SASL.mechanism()
	if err != nil {
		return nil, err
	}
	transport := &kafka.Transport{
		ClientID: "riskmon", TLS: tlsConfig, SASL: mechanism,
		DialTimeout: 3 * time.Second, MetadataTTL: 2 * time.Second,
	}
	brokers := strings.Fields(strings.ReplaceAll(options.Brokers, ",", " "))
	client := &kafka.Client{Addr: kafka.TCP(brokers...), Transport: transport, Timeout: requestTimeout}
	return &Client{kafka: client, transport: transport, options: options, writes: new(retry.Failures)}, nil
}

// Connect reaches the cluster or says why it cannot.
func Connect(ctx context.Context, options Options) (*Client, error) {
	c, err := New(options)
	if err != nil {
		return nil, err
	}
	err = retry.For(ctx, connectPatience, func() error {
		_, err := c.topics(ctx)
		if err != nil {
			// The transport caches a failed look-up.
			c.transport.CloseIdleConnections()
		}
		return err
	})
	if err != nil {
		return nil, fmt.Errorf("cannot reach Kafka at %s: %w; "+
			"check --kafka and the config's kafka.tls and kafka.sasl", secure.Address(options.Brokers), err)
	}
	return c, nil
}

// Close releases the connections.
func (c *Client) Close() { c.transport.CloseIdleConnections() }

// Ping reports whether a broker answers, and takes this client's writes.
func (c *Client) Ping(ctx context.Context) error {
	if c.writes.Any() {
		return errors.New("a write to Kafka keeps failing")
	}
	_, err := c.kafka.ApiVersions(ctx, &kafka.ApiVersionsRequest{})
	return err
}

func (c *Client) topics(ctx context.Context) ([]kafka.Topic, error) {
	metadata, err := c.kafka.Metadata(ctx, &kafka.MetadataRequest{})
	if err != nil {
		return nil, err
	}
	return metadata.Topics, nil
}

// Timelines lists, in order, the timelines that have a log.
func (c *Client) Timelines(ctx context.Context) ([]string, error) {
	topics, err := c.topics(ctx)
	var names []string
	for _, topic := range topics {
		rest, ours := strings.CutPrefix(topic.Name, topicPrefix)
		if name, isRuns := strings.CutSuffix(rest, "."+string(events.RunsTopic)); ours && isRuns {
			names = append(names, name)
		}
	}
	slices.Sort(names)
	return names, err
}
