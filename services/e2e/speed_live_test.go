package e2e

import (
	"context"
	"math"
	"math/rand/v2"
	"regexp"
	"slices"
	"strconv"
	"testing"
	"time"

	"github.com/segmentio/kafka-go"
	"golang.org/x/sync/errgroup"

	"github.com/riskmon/riskmon/engine/chain"
	"github.com/riskmon/riskmon/engine/state"
	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/schemas"
	"github.com/riskmon/riskmon/services/feed/bundled"
	"github.com/riskmon/riskmon/services/fold"
	"github.com/riskmon/riskmon/services/kafkalog"
	"github.com/riskmon/riskmon/services/replay"
	"github.com/riskmon/riskmon/services/testenv"
	"github.com/riskmon/riskmon/services/testenv/realdata"
)

// market is the simulated history up to a day, and a source of ticks for that day.
type market struct {
	history []events.Event
	today   events.Date
	// closes leaves out the index's US equity segment, which the latency probe has to itself.
	closes []events.Event
	random *rand.Rand
}

func newMarket(b *testing.B) *market {
	catalogue, demo := realdata.Catalogue(b), replay.Demo()
	m := &market{today: realdata.Date(b, "2024-05-10"), random: rand.New(rand.NewPCG(1, 0))}
	m.history = slices.DeleteFunc(bundled.Simulated(catalogue, 1, demo.First, demo.Last), func(e events.Event) bool {
		return e.KnownAt.After(m.today.End())
	})
	for i, e := range m.history {
		// A desk's history and its ticks are of one provenance. A mixed series is screened whole on every tick.
		m.history[i].Provenance = events.Observed
		// A day's values all become known on that day. Otherwise each tick would be a revision, which costs the same.
		if e.Period == m.today {
			m.history[i].KnownAt = events.DateOf(time.Now()).Time()
		}
		if series, _ := catalogue.Lookup(e.Series); series.Frequency == schemas.Daily &&
			e.Period == m.today && e.Series != "us.vix" && e.Series != "us.equity" {
			m.closes = append(m.closes, e)
		}
	}
	return m
}

func (m *market) tick(series string, value float64) events.Event {
	return events.Event{
		V:       events.Version,
		Type:    events.Observation,
		Series:  series,
		Period:  m.today,
		KnownAt: time.Now().UTC(),
		Value:   value,
	}
}

func (m *market) ticks(count int) []events.Event {
	ticks := make([]events.Event, count)
	for i := range ticks {
		last := &m.closes[m.random.IntN(len(m.closes))]
		ticks[i] = m.tick(last.Series, math.Round(last.Value*(1+0.001*m.random.NormFloat64())*1e4)/1e4)
	}
	return ticks
}

// send publishes ticks as fast as Kafka takes them, a thousand at a time.
func (m *market) send(b *testing.B, log *kafkalog.Log, thousands int) {
	for range thousands {
		testenv.OK(b, log.Publish(b.Context(), m.ticks(1000)))
	}
}

// liveBrokers is a `riskmon serve` that embeds the brokers, with the market's history in its log.
type liveBrokers struct {
	*liveMonitor
	nats string
	log  *kafkalog.Log
}

// settled writes a config for a monitor that has its past already, whose
// filling in would otherwise count towards the feed's own cost.
func settled(tb testing.TB, config string) string {
	return testenv.File(tb, "riskmon.yaml", "backfill: {disabled: true}\n"+config)
}

func startLiveBrokers(b *testing.B, history []events.Event) *liveBrokers {
	return serveState(b, b.TempDir(), history, "--only", "brokers")
}

// serveState starts `riskmon serve` on its embedded brokers, and publishes history.
func serveState(b *testing.B, state string, history []events.Event, args ...string) *liveBrokers {
	process := riskmon(b, append([]string{"serve", "--state", state, "--config", settled(b, "")}, args...)...)
	servers := &liveBrokers{liveMonitor: &liveMonitor{process: process}}
	servers.attach(1)
	servers.nats = servers.await(`nats=(\S+)`, 1)[1]
	options := kafkalog.DefaultOptions()
	options.Brokers = servers.kafka
	client, err := kafkalog.Connect(b.Context(), options)
	testenv.OK(b, err)
	b.Cleanup(client.Close)
	servers.log, err = client.Create(b.Context(), events.Live)
	testenv.OK(b, err)
	testenv.OK(b, servers.log.Publish(b.Context(), history))
	return servers
}

// serve starts services in one other process, and waits for their first run of the models.
func (s *liveBrokers) serve(args ...string) *liveMonitor {
	services := &liveMonitor{process: riskmon(s.t,
		append([]string{"serve", "--kafka", s.kafka, "--nats", s.nats, "--config", settled(s.t, "")}, args...)...)}
	services.url = services.await(`msg=serving url=(\S+)`, 1)[1]
	s.newest(events.ModelsLane, func(*events.Result) bool { return true })
	return services
}

func (s *liveBrokers) bareReader(partition int) *kafka.Reader {
	return kafka.NewReader(kafka.ReaderConfig{
		Brokers: []string{s.kafka}, Topic: kafkalog.TopicName(events.Live, events.MarketTopic),
		Partition: partition, MaxWait: time.Second,
	})
}

func (s *liveBrokers) ends() events.Offsets {
	ends, err := s.log.Ends(s.t.Context(), events.InputTopics()...)
	testenv.OK(s.t, err)
	return ends
}

func (m *liveMonitor) metric(name string) float64 {
	value, err := strconv.ParseFloat(regexp.MustCompile(`(?m)^` + name +
		` (\S+)`).FindStringSubmatch(m.get("/metrics"))[1], 64)
	testenv.OK(m.t, err)
	return value
}

func (m *liveMonitor) residentMiB() float64 {
	return m.metric("process_resident_memory_bytes") / (1 << 20)
}

// intakeRate has the tracker's reader decode, check and fold a topic that kafka-go then only reads.
func intakeRate(b *testing.B, card *scorecard) {
	servers, catalogue := startLiveBrokers(b, nil), realdata.Catalogue(b)
	newMarket(b).send(b, servers.log, 500)
	ends := servers.ends()
	tracker, bare := 0.0, 0.0
	for range 3 {
		ctx, stop := context.WithCancel(b.Context())
		started, folded := time.Now(), state.New(catalogue)
		folded.Advance(started)
		reader := fold.NewReader(ctx, servers.log, chain.Rules(catalogue), folded, nil)
		testenv.OK(b, reader.ReadTo(ctx, ends))
		tracker = max(tracker, float64(reader.Tally.Messages-len(reader.Tally.Refused))/time.Since(started).Seconds())
		stop()
		bare = max(bare, bareRate(b, servers, ends))
	}
	card.check("Intake, against a bare kafka-go reader", "0.5x", tracker >= bare/2,
		"%.2fx (%.0f against %.0f thousand a second)", tracker/bare, tracker/1e3, bare/1e3)
}

func bareRate(b *testing.B, servers *liveBrokers, ends events.Offsets) float64 {
	started := time.Now()
	var partitions errgroup.Group
	for partition, end := range ends[events.MarketTopic] {
		reader := servers.bareReader(partition)
		defer func() { _ = reader.Close() }()
		partitions.Go(func() (err error) {
			for read := int64(0); read < end && err == nil; read++ {
				_, err = reader.ReadMessage(b.Context())
			}
			return err
		})
	}
	testenv.OK(b, partitions.Wait())
	return float64(ends.Total()) / time.Since(started).Seconds()
}

func liveMemory(b *testing.B, card *scorecard) {
	m, clickhouse := newMarket(b), testenv.StartClickHouse(b)
	servers := startLiveBrokers(b, m.history)
	services := servers.serve("--clickhouse", clickhouse.Address)
	// level is the mean of samples taken every 10,000 ticks, which evens out the collector's cycle.
	level := func(thousands int) (resident float64) {
		for range thousands / 10 {
			m.send(b, servers.log, 10)
			resident += services.residentMiB()
		}
		return resident / float64(thousands/10)
	}
	million := func(work string) {
		level(300)
		first, brokers := level(200), servers.residentMiB()
		level(800)
		last := level(200)
		card.check(work, "flat: +10%", last <= 1.1*first, "%.0f to %.0f MiB", first, last)
		card.note("  the embedded brokers' own process", "%.0f to %.0f MiB", brokers, servers.residentMiB())
		if lag := services.metric("riskmon_lag_events"); lag > 100_000 {
			b.Errorf("the tracker is %.0f events behind, so it has not seen the million", lag)
		}
	}
	million("Memory over a million live events")
	clickhouse.Kill()
	million("The same with ClickHouse, and so the sink, down")
}
