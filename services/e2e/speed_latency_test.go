package e2e

import (
	"context"
	"fmt"
	"testing"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/backtest"
	"github.com/riskmon/riskmon/services/bus"
	"github.com/riskmon/riskmon/services/kafkalog"
	"github.com/riskmon/riskmon/services/retry"
	"github.com/riskmon/riskmon/services/sink"
	"github.com/riskmon/riskmon/services/testenv"
	"github.com/riskmon/riskmon/services/testenv/realdata"
)

const (
	ticksPerSecond = 1000
	// linger is how long the producer gathers ticks into a batch.
	linger = 5 * time.Millisecond
	// probes go to one partition, each after the last one's alert and a pause.
	probePartition = 0
	probePause     = 15 * time.Millisecond
	probeFor       = 25 * time.Second
	// probeConfig has a rule that every probe flips.
	probeConfig = `
calibration: {mfraf: {draws: 10000}, cdm: {draws: 10000}, network: {draws: 10000}}
alerts: {rules: [{name: probe, watch: fsi/observed/us/score_equity, above: {value: %g}}]}
`
)

// probeLevels returns the values of VIX that fire and resolve the rule. Larger steps would be held as suspect.
func (m *market) probeLevels() (levels [2]float64) {
	for _, e := range m.history {
		if e.Series == "us.vix" && e.Period == m.today {
			levels = [2]float64{1.1 * e.Value, 0.7 * e.Value}
		}
	}
	return levels
}

// probeThreshold returns the score half way between those of the two levels.
func probeThreshold(b *testing.B, m *market) (threshold float64) {
	chain, err := backtest.New(realdata.Catalogue(b), m.history, nil)
	testenv.OK(b, err)
	chain.Signal(m.today)
	for _, level := range m.probeLevels() {
		tick := m.tick("us.vix", level)
		chain.State.Advance(tick.KnownAt)
		chain.State.Add(&tick)
		threshold += realdata.Value(b, chain.Signal(m.today), "fsi", "observed", "us", "score_equity") / 2
	}
	return threshold
}

// probe is a tick whose journey is timed.
type probe struct {
	sent   time.Time
	offset int64
}

// tickLatency times each probe along riskmon's path and along the bare one at once, so both meet the same load.
func tickLatency(b *testing.B, card *scorecard) {
	m, clickhouse := newMarket(b), testenv.StartClickHouse(b)
	probeLevels := m.probeLevels()
	servers := startLiveBrokers(b, append(m.history, m.tick("us.vix", probeLevels[1])))
	servers.serve("--clickhouse", clickhouse.Address, "--config",
		settled(b, fmt.Sprintf(probeConfig, probeThreshold(b, m))))
	alerted, relayed := watchProbes(b, servers)
	store := openStore(b, clickhouse.Address)
	testenv.OK(b, store.Conn.Exec(b.Context(), timeCards))
	load, stop := context.WithCancel(b.Context())
	defer stop()
	go m.stream(load, b, servers.log)
	time.Sleep(2 * time.Second)

	var (
		probes         []probe
		toAlert, toHop []time.Duration
	)
	for started := time.Now(); time.Since(started) < probeFor; {
		tick := m.tick("us.vix", probeLevels[len(probes)%2])
		value, err := tick.Encode()
		testenv.OK(b, err)
		sent := time.Now()
		offset, err := servers.log.Append(b.Context(), events.MarketTopic, probePartition,
			kafkalog.Message{Key: []byte(tick.Key()), Value: value})
		testenv.OK(b, err)
		probes = append(probes, probe{sent, offset})
		toAlert, toHop = append(toAlert, arrival(b, alerted).Sub(sent)), append(toHop, arrival(b, relayed).Sub(sent))
		time.Sleep(probePause)
	}
	ours, bare := percentile(toAlert, 99), percentile(toHop, 99)
	card.check("Tick to alert, p99, against a bare hop", "2x", ours <= 2*bare,
		"%.1fx (%.1f against %.1f ms)", ours/bare, ours, bare)
	card.note("  the medians", "%.1f against %.1f ms, over %d probes",
		percentile(toAlert, 50), percentile(toHop, 50), len(probes))
	toCard := storedAfter(b, servers.log, store, cardsStored, probes)
	for i, toRegime := range storedAfter(b, servers.log, store, regimesStored, probes) {
		toCard[i] = max(toCard[i], toRegime)
	}
	toEvery := storedAfter(b, servers.log, store, modelsStored, probes)
	for _, stored := range []struct {
		work   string
		delays []time.Duration
		target float64
	}{
		{"Tick to RAMM, Ceto and MFRAF observed stored, p99", toCard, 150},
		{"Tick to every result stored, p99, 10,000 draws", toEvery, 500},
	} {
		p99 := percentile(stored.delays, 99)
		card.check(stored.work, fmt.Sprint(stored.target, " ms"), p99 < stored.target,
			"%.0f ms (median %.0f)", p99, percentile(stored.delays, 50))
	}
}

const (
	// timeCards notes when each run's rows of RAMM and MFRAF reach the daily view. Ceto's come with MFRAF's.
	timeCards = `CREATE MATERIALIZED VIEW cards_seen ENGINE = Memory AS
		SELECT DISTINCT run, model, now64(3) AS seen_at FROM daily_raw
		WHERE scenario = 'observed' AND model IN ('ramm', 'mfraf')`
	// A regime that has not changed is not written again with its run, so the run's own row stands for it.
	regimesStored = `SELECT seq, least(runs.stored_at, coalesce(seen_at, runs.stored_at)) AS stored_at FROM runs
		LEFT JOIN (SELECT run, minOrNull(seen_at) AS seen_at FROM cards_seen WHERE model = 'ramm' GROUP BY run) AS cards
		USING (run) WHERE lane = 'signal' ORDER BY seq`
	cardsStored = `SELECT seq, seen_at AS stored_at FROM runs
		INNER JOIN (SELECT run, min(seen_at) AS seen_at FROM cards_seen WHERE model = 'mfraf' GROUP BY run) AS cards
		USING (run) WHERE lane = 'signal' ORDER BY seq`
	modelsStored = "SELECT seq, stored_at FROM runs WHERE lane = 'models' ORDER BY seq"
)

// stream publishes ticksPerSecond until ctx ends.
func (m *market) stream(ctx context.Context, b *testing.B, log *kafkalog.Log) {
	for started, sent := time.Now(), 0; retry.Sleep(ctx, linger); {
		due := int(time.Since(started).Seconds() * ticksPerSecond)
		if err := log.Publish(ctx, m.ticks(due-sent)); err != nil && ctx.Err() == nil {
			b.Error(err)
		}
		sent = due
	}
}

// watchProbes starts the bare hop, and returns when each probe's alert and its bare copy reach a NATS subscriber.
func watchProbes(b *testing.B, servers *liveBrokers) (alerted, relayed chan time.Time) {
	conn, err := nats.Connect(servers.nats)
	testenv.OK(b, err)
	b.Cleanup(conn.Close)
	alerted, relayed = make(chan time.Time, 1), make(chan time.Time, 1)
	_, err = conn.Subscribe("riskmon.live.alerts.*", func(message *nats.Msg) {
		if alert, err := bus.Decode[events.Alert](message.Header, message.Data); err == nil && alert.Rule == "probe" {
			alerted <- time.Now()
		}
	})
	testenv.OK(b, err)
	_, err = conn.Subscribe("bare.us.vix", func(*nats.Msg) { relayed <- time.Now() })
	testenv.OK(b, err)

	reader := servers.bareReader(probePartition)
	b.Cleanup(func() { _ = reader.Close() })
	testenv.OK(b, reader.SetOffset(servers.ends().At(events.MarketTopic, probePartition)))
	go func() {
		for {
			message, err := reader.ReadMessage(b.Context())
			if err != nil || conn.Publish("bare."+string(message.Key), message.Value) != nil {
				return
			}
		}
	}()
	return alerted, relayed
}

func arrival(b *testing.B, arrivals <-chan time.Time) (at time.Time) {
	select {
	case at = <-arrivals:
	case <-time.After(time.Minute):
		b.Fatal("a probe never arrived")
	}
	return at
}

// storedAfter returns, for each probe, the time until the query shows a run that saw it as stored.
func storedAfter(
	b *testing.B, log *kafkalog.Log, store *sink.Store, query string, probes []probe,
) (delays []time.Duration) {
	testenv.Eventually(b, "the last probe's run is stored", func() bool {
		var runs []struct {
			Seq      int64     `ch:"seq"`
			StoredAt time.Time `ch:"stored_at"`
		}
		testenv.OK(b, store.Conn.Select(b.Context(), &runs, query))
		// A later run saw the probe too, and its card may be stored before an earlier run whose own was passed over.
		for i := len(runs) - 2; i >= 0; i-- {
			if runs[i+1].StoredAt.Before(runs[i].StoredAt) {
				runs[i].StoredAt = runs[i+1].StoredAt
			}
		}
		delays = nil
		for record, err := range log.Runs(b.Context(), 0) {
			if testenv.OK(b, err); len(runs) == 0 || record.Run.Seq != runs[0].Seq {
				continue
			}
			for len(delays) < len(probes) &&
				probes[len(delays)].offset < record.Offsets.At(events.MarketTopic, probePartition) {
				delays = append(delays, runs[0].StoredAt.Sub(probes[len(delays)].sent))
			}
			runs = runs[1:]
		}
		return len(delays) == len(probes)
	})
	return delays
}
