// Package connect gives a command its brokers: the ones configured, or embedded ones in the state folder.
package connect

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"path/filepath"
	"slices"

	"github.com/riskmon/riskmon/services/bus"
	"github.com/riskmon/riskmon/services/config"
	"github.com/riskmon/riskmon/services/embedded"
	"github.com/riskmon/riskmon/services/kafkalog"
	"github.com/riskmon/riskmon/services/retry"
)

// AnyPort is a free port on loopback.
const AnyPort = "127.0.0.1:0"

// Role is how a command stands to the state folder.
type Role int

const (
	// Owner runs services. It is refused if another process has the folder.
	Owner Role = iota
	// Writer uses the owner's embedded brokers if it is running, and starts its own otherwise.
	Writer
	// Reader is a Writer that needs the folder to exist.
	Reader
)

// Need says what a command needs.
type Need struct {
	Role        Role
	Kafka, NATS bool
	// Checkpoints asks for NATS as a saving of time only: Bus stays nil if it is not to be had.
	Checkpoints bool
}

// Brokers is a command's connections. Those that it did not need are nil.
type Brokers struct {
	Kafka *kafkalog.Client
	Bus   *bus.Bus
	// KafkaAddress and NATSAddress are set for embedded brokers.
	KafkaAddress, NATSAddress string
	// Holder names this process in leases.
	Holder string

	closers []func()
	// kafkaFailed and natsFailed are those of the brokers that this process runs.
	kafkaFailed, natsFailed <-chan error
}

// Open connects to what is needed, and starts embedded brokers for what is not configured.
func Open(ctx context.Context, c config.Config, need Need) (_ *Brokers, err error) {
	b := &Brokers{Holder: rand.Text()}
	defer func() {
		if err != nil {
			b.Close()
		}
	}()
	embed := Need{Role: need.Role, Kafka: need.Kafka && c.Kafka.Brokers == "", NATS: need.NATS && c.NATS.URL == ""}
	embed.Checkpoints = need.Checkpoints && embed.Kafka && c.NATS.URL == ""
	if embed.Kafka || embed.NATS || need.Role == Owner && c.State != "" {
		if err := b.useState(c, embed); err != nil {
			return nil, err
		}
	}
	if embed.Kafka {
		c.Kafka = kafkalog.Options{
			Brokers: b.KafkaAddress, Partitions: c.Kafka.Partitions, Replicas: 1,
			MaxMessageBytes: c.Kafka.MaxMessageBytes,
		}
	}
	if embed.NATS || embed.Checkpoints {
		c.NATS = bus.Options{URL: b.NATSAddress, Replicas: 1, Retention: c.NATS.Retention}
	}
	if need.Kafka {
		b.Kafka, err = kafkalog.Connect(ctx, c.Kafka)
		if err != nil {
			return nil, err
		}
		b.closers = append(b.closers, b.Kafka.Close)
	}
	if need.NATS || need.Checkpoints && c.NATS.URL != "" {
		b.Bus, err = bus.Connect(ctx, c.NATS)
		switch {
		case err == nil:
			b.closers = append(b.closers, b.Bus.Close)
		case need.NATS:
			return nil, err
		default:
			slog.Warn("folding the log from the start: the checkpoints are out of reach", "cause", err)
		}
	}
	return b, nil
}

// Guard returns a context that also ends, with a permanent *embedded.StorageError as its cause,
// when a broker of this process cannot write to its disk.
func (b *Brokers) Guard(ctx context.Context) (context.Context, context.CancelCauseFunc) {
	ctx, stop := context.WithCancelCause(ctx)
	go func() {
		select {
		case err := <-b.kafkaFailed:
			stop(retry.Permanent(err))
		case err := <-b.natsFailed:
			stop(retry.Permanent(err))
		case <-ctx.Done():
		}
	}()
	return ctx, stop
}

// StorageFailure returns the *embedded.StorageError of a broker of this process, or nil.
// Clients are told only that their write failed.
func (b *Brokers) StorageFailure() error {
	select {
	case err := <-b.kafkaFailed:
		return err
	case err := <-b.natsFailed:
		return err
	default:
		return nil
	}
}

func (b *Brokers) useState(c config.Config, embed Need) error {
	path := cmp.Or(c.State, config.DefaultState)
	if _, err := os.Stat(path); err != nil && embed.Role == Reader {
		return fmt.Errorf("there is no state folder %s; give the --state that serve or replay ran with", path)
	}
	dir, err := embedded.Own(path)
	if errors.Is(err, embedded.ErrInUse) && embed.Role != Owner {
		return b.attach(path, embed)
	}
	if err != nil {
		return err
	}
	b.Holder = dir.ID
	b.closers = append(b.closers, func() { _ = dir.Release() }) // the lock ends with the process anyway
	if embed.Role != Owner {
		c.Kafka.Listen, c.NATS.Listen = AnyPort, AnyPort
	}
	if embed.Kafka {
		server, err := embedded.StartKafka(filepath.Join(path, "kafka"), c.Kafka.Listen)
		if err != nil {
			return err
		}
		b.KafkaAddress, b.kafkaFailed = server.Address, server.Failed
		b.closers = append(b.closers, server.Close)
	}
	natsDir := filepath.Join(path, "nats")
	_, natsAbsent := os.Stat(natsDir)
	if embed.NATS || embed.Checkpoints && natsAbsent == nil {
		server, err := embedded.StartNATS(natsDir, c.NATS.Listen)
		if err != nil {
			return err
		}
		b.NATSAddress, b.natsFailed = server.Address, server.Failed
		b.closers = append(b.closers, server.Close)
	}
	dir.Kafka, dir.NATS = b.KafkaAddress, b.NATSAddress
	return dir.Save()
}

func (b *Brokers) attach(path string, embed Need) error {
	owner, err := embedded.ReadManifest(path)
	if err != nil {
		return err
	}
	if embed.Kafka && owner.Kafka == "" || embed.NATS && owner.NATS == "" {
		return fmt.Errorf("the riskmon that has %s is not running the embedded brokers that this needs; "+
			"try again once it has started, or give its --kafka and --nats", path)
	}
	b.KafkaAddress, b.NATSAddress = owner.Kafka, owner.NATS
	return nil
}

// Close ends the connections and stops the embedded brokers.
func (b *Brokers) Close() {
	for _, closer := range slices.Backward(b.closers) {
		closer()
	}
}
