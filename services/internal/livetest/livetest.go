// Package livetest gives tests a live timeline on real brokers, and a small simulated feed for it.
package livetest

import (
	"context"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/twmb/franz-go/pkg/kfake"

	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/bus"
	"github.com/riskmon/riskmon/services/embedded"
	"github.com/riskmon/riskmon/services/feed/bundled"
	"github.com/riskmon/riskmon/services/kafkalog"
	"github.com/riskmon/riskmon/services/testenv"
	"github.com/riskmon/riskmon/services/testenv/realdata"
)

// Today is the feed's last market day, a Monday.
var Today = events.NewDate(2024, time.June, 3)

// LightModels is a calibration with few draws, for tests of the plumbing.
const LightModels = `{"hram":{"split_share":0},"mfraf":{"draws":200},"network":{"draws":200}}`

var history struct {
	once   sync.Once
	events []events.Event
}

// History returns the few series, up to Today, that give a US index and an observed market.
func History(tb testing.TB) []events.Event {
	history.once.Do(func() {
		series := []string{"us.spread.baa", "us.vix", "us.yield_10y", "us.bill_3m", "us.equity"}
		all := bundled.Simulated(realdata.Catalogue(tb), 1, Today-100, Today)
		history.events = slices.DeleteFunc(all, func(e events.Event) bool {
			return !slices.Contains(series, e.Series) || e.Period < Today-500 || e.Period > Today
		})
	})
	return slices.Clone(history.events)
}

// VIX returns a tick, known now, that is the feed's last VIX times a factor.
func VIX(tb testing.TB, day events.Date, factor float64) events.Event {
	var tick events.Event
	for _, e := range History(tb) {
		if e.Series == "us.vix" && e.Period >= tick.Period {
			tick = e
		}
	}
	tick.Period, tick.KnownAt, tick.Value = day, time.Now().UTC(), tick.Value*factor
	return tick
}

// Index returns a signal result's US stress index, or zero.
func Index(result *events.Result) float64 {
	row, _ := result.Value(events.Key{Model: "fsi", Scenario: "observed", Entity: "us", Metric: "value"})
	return row.Value
}

// Rig is an empty live timeline. Each topic has one partition.
type Rig struct {
	Cluster  *kfake.Cluster
	Kafka    *kafkalog.Client
	Log      *kafkalog.Log
	Bus      *bus.Bus
	Timeline *bus.Timeline
	// KafkaAddress and NATSAddress are for further clients.
	KafkaAddress, NATSAddress string

	tb testing.TB
}

// New starts brokers that stop when the test ends.
func New(tb testing.TB) *Rig {
	cluster, err := kfake.NewCluster(kfake.NumBrokers(1))
	testenv.OK(tb, err)
	tb.Cleanup(cluster.Close)
	server, err := embedded.StartNATS(tb.TempDir(), "127.0.0.1:0")
	testenv.OK(tb, err)
	tb.Cleanup(server.Close)
	r := &Rig{Cluster: cluster, KafkaAddress: cluster.ListenAddrs()[0], NATSAddress: server.Address, tb: tb}

	r.Kafka, err = kafkalog.Connect(tb.Context(), kafkalog.Options{Brokers: r.KafkaAddress, Partitions: 1, Replicas: 1})
	testenv.OK(tb, err)
	tb.Cleanup(r.Kafka.Close)
	r.Log, err = r.Kafka.Create(tb.Context(), events.Live)
	testenv.OK(tb, err)

	options := bus.DefaultOptions()
	options.URL = r.NATSAddress
	r.Bus, err = bus.Connect(tb.Context(), options)
	testenv.OK(tb, err)
	tb.Cleanup(r.Bus.Close)
	r.WipeNATS()
	return r
}

// WipeNATS leaves the timeline's streams empty.
func (r *Rig) WipeNATS() {
	testenv.OK(r.tb, r.Bus.Drop(r.tb.Context(), events.Live))
	timeline, err := r.Bus.Create(r.tb.Context(), events.Live)
	testenv.OK(r.tb, err)
	r.Timeline = timeline
}

// Publish sends events as one batch.
func (r *Rig) Publish(all ...events.Event) {
	r.tb.Helper()
	testenv.OK(r.tb, r.Log.Publish(r.tb.Context(), all))
}

// LoseTail takes a topic's last messages away, as a power cut does.
func (r *Rig) LoseTail(topic events.Topic, lost int64) {
	ctx, name := r.tb.Context(), kafkalog.TopicName(events.Live, topic)
	ends, err := r.Log.Ends(ctx, topic)
	testenv.OK(r.tb, err)
	var kept []kafkalog.Message
	for m, err := range r.Log.Scan(ctx, topic, 0, 0, ends.Total()-lost) {
		testenv.OK(r.tb, err)
		kept = append(kept, m)
	}
	testenv.OK(r.tb, r.Cluster.DeleteTopic(name))
	testenv.OK(r.tb, r.Cluster.CreateTopic(name, 1, map[string]string{"retention.ms": "-1"}))
	_, err = r.Log.Append(ctx, topic, 0, kept...)
	testenv.OK(r.tb, err)
}

// Go runs a service until the returned function is called or the test ends, and gives its error.
func (r *Rig) Go(service func(context.Context) error) (stop func() error) {
	ctx, cancel := context.WithCancel(r.tb.Context())
	ended := make(chan error, 1)
	go func() { ended <- service(ctx) }()
	stop = sync.OnceValue(func() error {
		cancel()
		return <-ended
	})
	r.tb.Cleanup(func() { _ = stop() })
	return stop
}

// Runs returns every run record.
func (r *Rig) Runs() (all []events.RunRecord) {
	for record, err := range r.Log.Runs(r.tb.Context(), 0) {
		testenv.OK(r.tb, err)
		all = append(all, record)
	}
	return all
}

// CaughtUp waits for a run that has read all that the log holds, and returns its signal lane.
func (r *Rig) CaughtUp() (signal *events.Result) {
	r.tb.Helper()
	testenv.Eventually(r.tb, "a run has read the whole log", func() bool {
		ends, err := r.Log.Ends(r.tb.Context(), events.InputTopics()...)
		testenv.OK(r.tb, err)
		newest, err := r.Timeline.Newest(r.tb.Context(), events.SignalLane)
		testenv.OK(r.tb, err)
		signal = newest.Result
		return signal != nil && signal.Intake != nil && signal.Intake.Events == ends.Total()
	})
	return signal
}

// All returns what a stream holds.
func All[T any](tb testing.TB, stream bus.Stream[T]) (all []*T) {
	testenv.OK(tb, stream.Drain(tb.Context(), bus.Position{}, func(batch []bus.Entry[T]) error {
		for _, entry := range batch {
			all = append(all, entry.Value)
		}
		return nil
	}))
	return all
}
