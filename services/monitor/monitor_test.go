package monitor_test

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/go-json-experiment/json"

	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/alerter/rules"
	"github.com/riskmon/riskmon/services/config"
	"github.com/riskmon/riskmon/services/connect"
	"github.com/riskmon/riskmon/services/internal/livetest"
	"github.com/riskmon/riskmon/services/monitor"
	"github.com/riskmon/riskmon/services/retry"
	"github.com/riskmon/riskmon/services/testenv"
	"github.com/riskmon/riskmon/services/tracker"
)

// desk is a live monitor whose services start and stop apart, with a receiver and a dead man's switch.
type desk struct {
	*livetest.Rig
	t       *testing.T
	config  config.Config
	beats   atomic.Int32
	notices chan events.Alert
}

func newDesk(t *testing.T) *desk {
	d := &desk{Rig: livetest.New(t), t: t, notices: make(chan events.Alert, 100)}
	outside := httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
		var notice events.Alert
		if r.URL.Path == "/beat" {
			d.beats.Add(1)
		} else if json.UnmarshalRead(r.Body, &notice) == nil {
			d.notices <- notice
		}
	}))
	t.Cleanup(outside.Close)
	settings := fmt.Sprintf(`
calibration: %s
pace: {run_seconds: 0.2, idle_seconds: 0.2}
watchdog: {stall_seconds: 3, heartbeat_seconds: 0.1, heartbeat_url: {file: %q}}
alerts:
  receivers: [{name: desk, kind: webhook, url: %q, signing_key: {file: %q}, rules: [index_missing, results_stalled]}]
`, livetest.LightModels, testenv.File(t, "url", outside.URL+"/beat"), outside.URL, testenv.File(t, "key", "a secret of ample length"))
	var err error
	d.config, err = config.Load(testenv.File(t, "riskmon.yaml", settings))
	testenv.OK(t, err)
	d.config.State, d.config.HTTP.Listen, d.config.ClickHouse.Address = "", connect.AnyPort, ""
	d.config.Kafka.Brokers, d.config.NATS.URL = d.KafkaAddress, d.NATSAddress
	return d
}

func (d *desk) start(only ...string) *monitor.Monitor {
	m, err := monitor.Start(d.t.Context(), d.config, monitor.Options{Timeline: events.Live, Only: only, Page: true})
	testenv.OK(d.t, err)
	d.t.Cleanup(m.Close)
	return m
}

func (d *desk) ask(method, url, body string) (status int, text string) {
	request, err := http.NewRequest(method, url, strings.NewReader(body))
	testenv.OK(d.t, err)
	request.Header.Set("Content-Type", "application/json")
	response, err := http.DefaultClient.Do(request)
	testenv.OK(d.t, err)
	defer func() { _ = response.Body.Close() }()
	content, err := io.ReadAll(response.Body)
	testenv.OK(d.t, err)
	return response.StatusCode, string(content)
}

// told waits for a notice. On a busy machine others may come between.
func (d *desk) told(rule, entity string, state events.AlertState) {
	d.t.Helper()
	testenv.Eventually(d.t, fmt.Sprint("the receiver is told ", rule, " ", entity, " ", state), func() bool {
		select {
		case notice := <-d.notices:
			return notice.Rule == rule && notice.Entity == entity && notice.State == state
		default:
			return false
		}
	})
}

// blind checks that a fault shows in /readyz, on the page and in the summary, and silences the heartbeat.
func (d *desk) blind(front *monitor.Monitor, part, words string) {
	d.t.Helper()
	testenv.Eventually(d.t, "/readyz says that "+part+" is down", func() bool {
		status, text := d.ask(http.MethodGet, front.URL+"/readyz", "")
		return status == http.StatusServiceUnavailable && strings.Contains(text, part+" down")
	})
	for _, path := range []string{"/", "/api/v1/summary"} {
		testenv.Eventually(d.t, path+" says "+words, func() bool {
			_, text := d.ask(http.MethodGet, front.URL+path, "")
			return strings.Contains(text, words)
		})
	}
	// One beat may have been on its way.
	before := d.beats.Load()
	if time.Sleep(500 * time.Millisecond); d.beats.Load() > before+1 {
		d.t.Errorf("the heartbeat goes on while %s is down", part)
	}
}

func (d *desk) sees(front *monitor.Monitor) {
	d.t.Helper()
	before := d.beats.Load()
	testenv.Eventually(d.t, "it is ready and has a heartbeat", func() bool {
		status, _ := d.ask(http.MethodGet, front.URL+"/readyz", "")
		return status == http.StatusOK && d.beats.Load() > before
	})
}

func (d *desk) calibrate(overrides string) {
	now := time.Now().UTC()
	d.Publish(events.Event{
		V:       1,
		Type:    events.Calibration,
		Period:  events.DateOf(now),
		KnownAt: now,
		Data:    []byte(overrides),
	})
}

func TestBlindIsNotNormal(t *testing.T) {
	testenv.Long(t)
	t.Parallel()
	d := newDesk(t)
	d.Publish(livetest.History(t)...)
	tracking, working := d.start(monitor.Tracker), d.start(monitor.Worker)
	front := d.start(monitor.Web, monitor.Alerter)
	d.CaughtUp()
	d.sees(front)

	d.calibrate(`{"fsi":{"warmup_days":25200}}`)
	d.told("index_missing", "us", events.Firing)
	d.blind(front, "index", "no stress index for US.")
	d.calibrate(livetest.LightModels)
	d.told("index_missing", "us", events.Resolved)
	d.sees(front)

	working.Close()
	d.Publish(livetest.VIX(t, livetest.Today, 0.9))
	d.told("results_stalled", "models", events.Firing)
	d.blind(front, "models", "finished no job")
	d.start(monitor.Worker)
	d.told("results_stalled", "models", events.Resolved)

	tracking.Close()
	d.told("results_stalled", "runs", events.Firing)
	d.blind(front, "runs", "No run has been cut")
	d.start(monitor.Tracker)
	d.told("results_stalled", "runs", events.Resolved)
	d.sees(front)

	t.Run("the page alone answers a what-if", func(t *testing.T) {
		status, text := d.ask(http.MethodPost, front.URL+"/api/v1/whatif", `{"run":"last","changes":["run.seed=2"]}`)
		if status != http.StatusOK {
			t.Errorf("got %d: %s", status, text)
		}
	})
}

func TestResultsThatDoNotReachClickHouseAreAStall(t *testing.T) {
	testenv.Long(t)
	t.Parallel()
	d := newDesk(t)
	d.Publish(livetest.History(t)...)
	// No sink runs, so nothing is sent to this address.
	d.config.ClickHouse.Address = fmt.Sprint("127.0.0.1:", testenv.FreePort(t))
	front := d.start(monitor.Tracker, monitor.Web, monitor.Alerter)
	d.told("results_stalled", "storage", events.Firing)
	d.blind(front, "storage", "Nothing has reached ClickHouse")
}

func TestAMonitorThatWasNeverFedIsReadyAndHasNoHeartbeat(t *testing.T) {
	testenv.Long(t)
	t.Parallel()
	d := newDesk(t)
	m := d.start()
	time.Sleep(4 * time.Second) // longer than a stall
	testenv.Eventually(t, "it is ready", func() bool {
		_, text := d.ask(http.MethodGet, m.URL+"/readyz", "")
		return text == "nats ok\nkafka ok\nservices ok\n"
	})
	if d.beats.Load() > 0 {
		t.Errorf("it sent %d heartbeats", d.beats.Load())
	}
}

func TestAServiceStartsAgainUnlessItsFailureIsPermanent(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	m, starts := d.start(monitor.Worker), 0
	m.Supervise("flaky", func(context.Context) error {
		if starts++; starts < 3 {
			return io.EOF
		}
		_, text := d.ask(http.MethodGet, m.URL+"/readyz", "")
		return retry.Permanent(errors.New(text))
	})
	if err := m.Wait(); starts != 3 || !strings.Contains(fmt.Sprint(err), "services down") {
		t.Errorf("after %d starts: %v", starts, err)
	}
}

func TestEveryAlertOfAPacedFeedIsRebuiltFromTheLog(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	d.config.Pace = tracker.Pace{RunSeconds: 600, ModelsSeconds: 600, IdleSeconds: 600}
	d.config.Watchdog.StallSeconds, d.config.Alerts.Receivers = 1200, nil
	d.Publish(append(livetest.History(t), livetest.VIX(t, livetest.Today, 0.8))...)
	m := d.start(monitor.Tracker)
	level := livetest.Index(d.CaughtUp())
	m.Close()
	d.config.Alerts.Rules = []rules.Rule{{Name: "probe", Watch: "fsi/observed/us/value",
		Above: &rules.Threshold{Value: &level}}}
	m = d.start(monitor.Tracker, monitor.Alerter)
	testenv.Eventually(t, "the tracker has started again", func() bool { return len(d.Runs()) > 1 })

	// Each spike lasts one tick, in the middle of a batch.
	var ticks []events.Event
	for i := range 200 {
		factor := 0.7
		if i%50 == 40 {
			factor = 0.95
		}
		ticks = append(ticks, livetest.VIX(t, livetest.Today, factor))
	}
	d.Publish(ticks...)
	probes := func() (keys []string) {
		for _, alert := range livetest.All(t, d.Timeline.Alerts()) {
			if alert.Rule == "probe" {
				keys = append(keys, fmt.Sprint(alert.Key, alert.Run.ID, alert.State, alert.Value))
			}
		}
		return keys
	}
	testenv.Eventually(t, "every spike has fired and resolved", func() bool { return len(probes()) == 8 })
	m.Close()
	raised := probes()

	d.WipeNATS()
	brokers := &connect.Brokers{Kafka: d.Kafka, Bus: d.Bus, Holder: "rebuild"}
	testenv.OK(t, monitor.Rebuild(t.Context(), d.config, brokers, events.Live, func(events.RunRef) {}))
	if rebuilt, runs := probes(), len(d.Runs()); !slices.Equal(rebuilt, raised) || runs > len(ticks)/3 {
		t.Errorf("%d runs give %v, but %v were raised", runs, rebuilt, raised)
	}
}
