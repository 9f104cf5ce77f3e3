// Package bus carries jobs, results and alerts over NATS JetStream. Each timeline has streams of its own.
// Everything on the bus can be rebuilt from Kafka.
package bus

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"slices"
	"strings"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/retry"
	"github.com/riskmon/riskmon/services/secure"
)

const (
	requestTimeout  = 5 * time.Second
	tryTimeout      = 2 * requestTimeout
	connectPatience = 3 * time.Second
	// outagePatience is how long one call waits out a restart or an election.
	outagePatience = 30 * time.Second
)

// Options says how to reach NATS and how long it keeps things.
type Options struct {
	// URL lists servers, separated by commas. Empty means the embedded server.
	URL string `json:"url"`
	// Listen is the embedded server's loopback address.
	Listen   string     `json:"listen"`
	Replicas int        `json:"replicas"`
	TLS      secure.TLS `json:"tls"`
	// Credentials is the path of a .creds file. User with Password, or Token, are the alternatives.
	Credentials string        `json:"credentials"`
	User        string        `json:"user"`
	Password    secure.Secret `json:"password"`
	Token       secure.Secret `json:"token"`
	Retention   Retention     `json:"retention"`
}

// Retention bounds what NATS stores.
type Retention struct {
	// ResultDays and ResultGiB bound every live result, and so how long the sink may be down.
	ResultDays int `json:"result_days"`
	ResultGiB  int `json:"result_gib"`
	// HistoryDays bounds alerts, each live day's last results, and all results of a replay.
	HistoryDays int `json:"history_days"`
	// WorkDays bounds jobs, their large inputs and checkpoints.
	WorkDays int `json:"work_days"`
}

// DefaultOptions returns the options of an embedded server.
func DefaultOptions() Options {
	return Options{
		Listen: "127.0.0.1:14222", Replicas: 1,
		Retention: Retention{ResultDays: 14, ResultGiB: 4, HistoryDays: 3660, WorkDays: 7},
	}
}

// Bus is a connection to NATS that reconnects for ever. It is safe for concurrent use.
type Bus struct {
	conn    *nats.Conn
	js      jetstream.JetStream
	options Options
	results shared[events.Result]
	writes  retry.Failures
}

// Connect reaches NATS or says why it cannot.
func Connect(ctx context.Context, options Options) (*Bus, error) {
	settings, err := options.settings()
	if err != nil {
		return nil, err
	}
	b := &Bus{options: options}
	err = retry.For(ctx, connectPatience, func() (err error) {
		b.conn, err = nats.Connect(options.URL, settings...)
		return err
	})
	if err != nil {
		cause := err.Error()
		if strings.HasPrefix(cause, "parse ") {
			// The parser's error quotes the URL, credentials included.
			cause = "not a valid URL"
		}
		return nil, fmt.Errorf("cannot reach NATS at %s: %s; check --nats and the config's nats section",
			secure.Address(options.URL), cause)
	}
	b.js, err = jetstream.New(b.conn, jetstream.WithDefaultTimeout(requestTimeout))
	if err != nil {
		b.Close()
		return nil, err
	}
	return b, nil
}

func (o Options) settings() ([]nats.Option, error) {
	settings := []nats.Option{
		nats.Name("riskmon"), nats.MaxReconnects(-1), nats.ReconnectWait(250 * time.Millisecond),
		nats.IgnoreAuthErrorAbort(),
		nats.PingInterval(10 * time.Second),
		// Callers retry; a buffer would deliver their abandoned requests late.
		nats.ReconnectBufSize(-1),
		nats.ErrorHandler(func(_ *nats.Conn, _ *nats.Subscription, err error) {
			slog.Warn("NATS reported a problem", "cause", err)
		}),
	}
	tlsConfig, err := o.TLS.Config()
	if err != nil {
		return nil, fmt.Errorf("nats.%w", err)
	}
	if tlsConfig != nil {
		settings = append(settings, nats.Secure(tlsConfig))
	}
	password, err := o.Password.Read()
	if err != nil {
		return nil, fmt.Errorf("nats.password: %w", err)
	}
	token, err := o.Token.Read()
	if err != nil {
		return nil, fmt.Errorf("nats.token: %w", err)
	}
	if o.Credentials != "" {
		settings = append(settings, nats.UserCredentials(o.Credentials))
	}
	return append(settings, nats.UserInfo(o.User, password), nats.Token(token)), nil
}

// Close ends the connection.
func (b *Bus) Close() { b.conn.Close() }

// IsConnected reports whether there is a connection to a server just now.
func (b *Bus) IsConnected() bool { return b.conn.IsConnected() }

// Ping reports whether JetStream answers, and stores what this connection publishes.
func (b *Bus) Ping(ctx context.Context) error {
	if b.writes.Any() {
		return errors.New("a write to NATS keeps failing")
	}
	_, err := b.js.AccountInfo(ctx)
	return err
}

// Timelines lists, in order, the timelines that have streams.
func (b *Bus) Timelines(ctx context.Context) ([]string, error) {
	streams := b.js.StreamNames(ctx)
	var names []string
	for stream := range streams.Name() {
		rest, ours := strings.CutPrefix(stream, namePrefix)
		if name, isResults := strings.CutSuffix(rest, "_"+resultsStream); ours && isResults {
			names = append(names, name)
		}
	}
	slices.Sort(names)
	return names, streams.Err()
}

// withRetries gives each try of work its own time limit, and tries again while NATS is away.
func withRetries(ctx context.Context, work func(context.Context) error) error {
	return retry.For(ctx, outagePatience, func() error {
		ctx, cancel := context.WithTimeout(ctx, tryTimeout)
		defer cancel()
		return work(ctx)
	})
}
