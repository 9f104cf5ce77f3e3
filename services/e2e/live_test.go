package e2e

import (
	"bytes"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"os/exec"
	"strings"
	"testing"
	"time"

	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/bus"
	"github.com/riskmon/riskmon/services/feed/bundled"
	"github.com/riskmon/riskmon/services/replay"
	"github.com/riskmon/riskmon/services/testenv"
	"github.com/riskmon/riskmon/services/testenv/realdata"
)

// risingStress returns a file of simulated events up to a day on which a crisis is just beginning.
func risingStress(t testing.TB) (path string, today events.Date) {
	demo := replay.Demo()
	today = realdata.Date(t, "2024-05-10")
	var lines bytes.Buffer
	for _, e := range bundled.Simulated(realdata.Catalogue(t), 1, demo.First, demo.Last) {
		if e.KnownAt.Before(today.End()) {
			line, err := e.Encode()
			testenv.OK(t, err)
			lines.Write(append(line, '\n'))
		}
	}
	return testenv.File(t, "history.jsonl", lines.String()), today
}

// liveMonitor is `riskmon serve` with its embedded brokers.
type liveMonitor struct {
	*process
	url, kafka string
	timeline   *bus.Timeline
}

func (m *liveMonitor) attach(life int) {
	addresses := m.await(`msg=serving url=(\S+) .* kafka=(\S+) nats=(\S+)`, life)
	options := bus.DefaultOptions()
	m.url, m.kafka, options.URL = addresses[1], addresses[2], addresses[3]
	b, err := bus.Connect(m.t.Context(), options)
	testenv.OK(m.t, err)
	m.t.Cleanup(b.Close)
	m.timeline = b.Timeline(events.Live)
}

// newest waits for a result of the lane that is wanted, and returns the newest such.
func (m *liveMonitor) newest(lane events.Lane, wanted func(*events.Result) bool) (found *events.Result) {
	m.t.Helper()
	var at bus.Position
	testenv.Eventually(m.t, "the result is published", func() bool {
		testenv.OK(m.t, m.timeline.Results().Drain(m.t.Context(), at, func(batch []bus.Entry[events.Result]) error {
			for _, entry := range batch {
				at = entry.Position
				if entry.Value.Lane == lane && wanted(entry.Value) {
					found = entry.Value
				}
			}
			return nil
		}))
		return found != nil
	})
	return found
}

func (m *liveMonitor) kcat(lines ...string) {
	kcat := exec.Command("kcat", "-P", "-b", m.kafka, "-t", "riskmon.live.market")
	kcat.Stdin = strings.NewReader(strings.Join(lines, "\n") + "\n")
	if output, err := kcat.CombinedOutput(); err != nil {
		m.t.Fatalf("kcat: %v: %s", err, output)
	}
}

func (m *liveMonitor) get(path string) string {
	response, err := http.Get(m.url + path)
	testenv.OK(m.t, err)
	defer func() { _ = response.Body.Close() }()
	body, err := io.ReadAll(response.Body)
	testenv.OK(m.t, err)
	return string(body)
}

func tick(series string, day events.Date, value float64) string {
	return fmt.Sprintf(`{"v":1,"type":"observation","series":%q,"period":"%s","known_at":%q,"value":%g}`,
		series, day, day.End().Format(time.RFC3339Nano), value)
}

var usIndex = events.Key{Model: "fsi", Scenario: "observed", Entity: "us", Metric: "value"}

func indexOf(result *events.Result) float64 {
	row, _ := result.Value(usIndex)
	return row.Value
}

func TestLiveMonitoring(t *testing.T) {
	t.Parallel()
	if _, err := exec.LookPath("kcat"); err != nil {
		testenv.Missing(t, "kcat on PATH")
	}
	var notices output
	receiver := httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
		_, _ = io.Copy(&notices, r.Body)
	}))
	defer receiver.Close()
	history, today := risingStress(t)
	state := t.TempDir()
	configure := func(more string) string {
		return testenv.File(t, "riskmon.yaml",
			fmt.Sprintf("%s%s\nalerts: {receivers: [{name: desk, kind: webhook, url: %q, signing_key: {file: %q}}]}\n",
				lightModels, more, receiver.URL, testenv.File(t, "secret", "a secret of ample length")))
	}
	m := &liveMonitor{process: riskmon(t, "serve", "--state", state, "--config", configure(""))}
	m.attach(1)
	riskmon(t, "ingest", history, "--state", state).succeed()
	loaded := m.newest(events.SignalLane, func(r *events.Result) bool { return r.Run.Day == today && indexOf(r) > 0 })
	m.newest(events.ModelsLane, func(r *events.Result) bool { return r.Run.Seq >= loaded.Run.Seq })
	if notices.String() != "" {
		t.Fatalf("loading history paged: %.500s", &notices)
	}

	m.kcat("not an event", tick("my.rate", today, 1), tick("us.vix", today, 5))
	m.newest(events.SignalLane, func(r *events.Result) bool {
		return r.Run.Seq > loaded.Run.Seq && indexOf(r) != indexOf(loaded)
	})
	var crash []string
	for n := 1.0; n <= 8; n++ {
		day := today.AddBusinessDays(int(n))
		crash = append(crash, tick("us.vix", day, 80+n), tick("us.ted", day, 4+n/2),
			tick("us.spread.baa", day, 6+n), tick("us.spread.high_yield", day, 20+n),
			tick("us.yield_10y", day, 3*n), tick("us.bill_3m", day, 3*n),
			tick("us.equity", day, 4000-400*n), tick("ca.usd", day, 1.5+n/6))
	}
	m.kcat(crash...)
	stressed := m.newest(events.SignalLane, func(r *events.Result) bool {
		return r.Intake.Events == loaded.Intake.Events+int64(3+len(crash))
	})
	if threshold, _ := stressed.Value(events.Key{Model: "ramm", Scenario: "observed", Entity: "us",
		Metric: "threshold"}); indexOf(stressed) <= threshold.Value {
		t.Fatalf("the crash took the index from %g to %g, against a threshold of %g",
			indexOf(loaded), indexOf(stressed), threshold.Value)
	}
	testenv.Eventually(t, "the crossing is delivered", func() bool {
		return strings.Contains(notices.String(), "fsi_high")
	})
	testenv.Eventually(t, "both dead letters are counted", func() bool {
		return strings.Contains(m.get("/metrics"), "riskmon_dead_letters_total 2")
	})
	if letters := riskmon(t, "dead-letters", "--state", state).succeed(); !strings.Contains(letters,
		"not valid JSON") || !strings.Contains(letters, `"my.rate" is not in the catalogue`) {
		t.Errorf("the dead letters are:\n%s", letters)
	}
	if ready := m.get("/readyz"); ready != "nats ok\nkafka ok\nservices ok\n" {
		t.Errorf("/readyz says %q", ready)
	}
	riskmon(t, "verify", "--state", state).succeed()
	m.terminate()

	// The same state under a catalogue that now knows the refused series.
	wider := configure("catalogue: [{id: my.rate, name: Mine, unit: percent, frequency: daily, range: [0, 9], " +
		"stale_days: 9}]")
	m.argv[len(m.argv)-1] = wider
	restarted := time.Now()
	m.start()
	m.attach(2)
	resumed := m.newest(events.SignalLane, func(r *events.Result) bool { return r.Run.AsOf.After(restarted) })
	if indexOf(resumed) != indexOf(stressed) || resumed.Run.Seq <= stressed.Run.Seq {
		t.Errorf("the index was %g before the restart and is %g after", indexOf(stressed), indexOf(resumed))
	}
	if sent := riskmon(t, "dead-letters", "--resend", "--state", state, "--config",
		wider).succeed(); sent != "Sent 1 of 2 again.\n" {
		t.Errorf("resend printed %q", sent)
	}
}
