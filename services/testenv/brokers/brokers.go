// Package brokers starts real embedded brokers for a test, and stops them when it ends.
package brokers

import (
	"testing"

	"github.com/riskmon/riskmon/services/bus"
	"github.com/riskmon/riskmon/services/embedded"
	"github.com/riskmon/riskmon/services/kafkalog"
)

const anyPort = "127.0.0.1:0"

// must returns value, or fails the test.
func must[T any](value T, err error) func(testing.TB) T {
	return func(tb testing.TB) T {
		tb.Helper()
		if err != nil {
			tb.Fatal(err)
		}
		return value
	}
}

// NATS returns a connection to a new server.
func NATS(tb testing.TB) *bus.Bus {
	tb.Helper()
	server := must(embedded.StartNATS(tb.TempDir(), anyPort))(tb)
	tb.Cleanup(server.Close)
	options := bus.DefaultOptions()
	options.URL = server.Address
	b := must(bus.Connect(tb.Context(), options))(tb)
	tb.Cleanup(b.Close)
	return b
}

// Kafka returns a connection to a new broker.
func Kafka(tb testing.TB) *kafkalog.Client {
	tb.Helper()
	server := must(embedded.StartKafka(tb.TempDir(), anyPort))(tb)
	tb.Cleanup(server.Close)
	options := kafkalog.DefaultOptions()
	options.Brokers = server.Address
	client := must(kafkalog.Connect(tb.Context(), options))(tb)
	tb.Cleanup(client.Close)
	return client
}
