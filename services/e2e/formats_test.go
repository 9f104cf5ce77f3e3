package e2e

import (
	"flag"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/riskmon/riskmon/engine/state"
	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/bus"
	"github.com/riskmon/riskmon/services/feed/bundled"
	"github.com/riskmon/riskmon/services/fold"
	"github.com/riskmon/riskmon/services/kafkalog"
	"github.com/riskmon/riskmon/services/testenv"
	"github.com/riskmon/riskmon/services/testenv/realdata"
)

var newSample = flag.String("new-sample", "",
	"write a sample of today's stored formats to this `file`; released samples never change")

// keepForEver stops a sample's streams from expiring between releases.
const keepForEver = "nats: {retention: {result_days: 36600, history_days: 36600, work_days: 36600}}\n"

func tar(t *testing.T, args ...string) {
	if output, err := exec.Command("tar", args...).CombinedOutput(); err != nil {
		t.Fatalf("tar: %v: %s", err, output)
	}
}

func serveOn(t *testing.T, dir string, args ...string) *liveMonitor {
	m := &liveMonitor{process: riskmon(t,
		append([]string{"serve", "--state", dir, "--config", testenv.File(t, "riskmon.yaml", keepForEver)}, args...)...)}
	m.attach(1)
	return m
}

// holdings is what a state folder holds of its first runs, as the product reads it back.
type holdings struct {
	rows   map[events.Key]events.Row
	alerts []string
}

func (m *liveMonitor) holdings(through int64) holdings {
	h := holdings{rows: make(map[events.Key]events.Row)}
	testenv.OK(m.t, m.timeline.Results().Drain(m.t.Context(), bus.Position{},
		func(batch []bus.Entry[events.Result]) error {
			for _, entry := range batch {
				for _, row := range entry.Value.Rows {
					if _, seen := h.rows[row.Key]; !seen && entry.Value.Run.Seq <= through {
						h.rows[row.Key] = row
					}
				}
			}
			return nil
		}))
	testenv.OK(m.t, m.timeline.Alerts().Drain(m.t.Context(), bus.Position{}, func(batch []bus.Entry[events.Alert]) error {
		for _, entry := range batch {
			h.alerts = append(h.alerts, entry.Value.Rule+" "+entry.Value.Entity+" "+string(entry.Value.State))
		}
		return nil
	}))
	return h
}

// sampleSeries is three segments' worth, and so the least that gives an index.
var sampleSeries = []string{"us.ted", "us.vix", "us.yield_10y"}

func writeSample(t *testing.T) {
	dir := t.TempDir()
	clickhouse := testenv.StartClickHouseOn(t, dir)
	m := serveOn(t, dir, "--clickhouse", clickhouse.Address)
	options := kafkalog.DefaultOptions()
	options.Brokers = m.kafka
	client, err := kafkalog.Connect(t.Context(), options)
	testenv.OK(t, err)
	log, err := client.Create(t.Context(), events.Live)
	testenv.OK(t, err)

	last := events.NewDate(2024, time.June, 3)
	feed := slices.DeleteFunc(bundled.Simulated(realdata.Catalogue(t), 1, last-100, last), func(e events.Event) bool {
		return !slices.Contains(sampleSeries, e.Series) || e.Period < last-500
	})
	// Repeats bring on a checkpoint and take no room once compressed.
	testenv.OK(t, log.Publish(t.Context(), slices.Concat(feed, slices.Repeat(feed[:1], 50_000))))
	_, err = log.Append(t.Context(), events.MarketTopic, 0, kafkalog.Message{Value: []byte("not an event")})
	testenv.OK(t, err)
	m.newest(events.ModelsLane, func(r *events.Result) bool { return r.Run.Day == last })
	store := openStore(t, clickhouse.Address)
	testenv.Eventually(t, "all is stored", func() bool {
		_, err := m.timeline.Object(t.Context(), fold.CheckpointObject)
		return err == nil && len(stored(t, store, "daily", events.Live).alerts) == len(sampleSeries)
	})
	m.terminate()
	clickhouse.Kill()
	tar(t, "--owner=0", "--group=0", "-czf", *newSample, "-C", dir, ".")
}

func TestEveryReleasedFormatOpens(t *testing.T) {
	t.Parallel()
	if *newSample != "" {
		writeSample(t)
	}
	samples, err := filepath.Glob("testdata/state-v*.tar.gz")
	if err != nil || len(samples) == 0 {
		t.Fatalf("no sample: %v", err)
	}
	for _, sample := range samples {
		dir := t.TempDir()
		tar(t, "-xzf", sample, "-C", dir)
		clickhouse := testenv.StartClickHouseOn(t, dir)
		store := openStore(t, clickhouse.Address)
		var sampleIndex float64
		var lastRun int64
		testenv.OK(t, store.Conn.QueryRow(t.Context(), "SELECT value FROM daily WHERE model = 'fsi' AND entity "+
			"= 'us' AND metric = 'value' AND day = '2024-06-03'").Scan(&sampleIndex))
		testenv.OK(t, store.Conn.QueryRow(t.Context(), "SELECT max(seq) FROM runs").Scan(&lastRun))

		checkCheckpoint(t, dir)

		m := serveOn(t, dir, "--clickhouse", clickhouse.Address)
		resumed := m.newest(events.SignalLane, func(r *events.Result) bool { return r.Run.Seq > lastRun })
		m.newest(events.ModelsLane, func(r *events.Result) bool { return r.Run.Seq > lastRun })
		h := m.holdings(lastRun)
		if h.rows[usIndex].Value != sampleIndex || resumed.Run.Day.String() != "2024-06-03" || indexOf(resumed) == 0 {
			t.Errorf("%s: the index is %g in ClickHouse and %g in NATS, and the new run is %+v",
				sample, sampleIndex, h.rows[usIndex].Value, resumed.Run)
		}
		// Had the alerter lost its state, these would have fired a second time.
		if slices.Sort(h.alerts); !slices.Equal(h.alerts,
			[]string{"feed_stale us.ted firing", "feed_stale us.vix firing", "feed_stale us.yield_10y firing"}) {
			t.Errorf("%s: the alerts are %v", sample, h.alerts)
		}
		if letters := riskmon(t, "dead-letters", "--state", dir).succeed(); !strings.Contains(letters, "not an event") {
			t.Errorf("%s: the dead letters are %s", sample, letters)
		}
		m.terminate()
	}
}

// checkCheckpoint reads the checkpoint with no tracker running, which would write a new one.
func checkCheckpoint(t *testing.T, dir string) {
	m := serveOn(t, dir, "--only", "brokers")
	defer m.terminate()
	content, err := m.timeline.Object(t.Context(), fold.CheckpointObject)
	testenv.OK(t, err)
	checkpoint, err := fold.DecodeCheckpoint(content)
	testenv.OK(t, err)
	view := state.Restore(realdata.Catalogue(t), checkpoint.State).View(checkpoint.Record.Run.Day)
	if view.Series("us.vix").Len() < 300 || len(view.Banks()) != 6 {
		t.Errorf("the checkpoint of run %d has %d days of VIX and %d banks", checkpoint.Record.Run.Seq,
			view.Series("us.vix").Len(), len(view.Banks()))
	}
}
