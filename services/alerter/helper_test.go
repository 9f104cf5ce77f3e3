package alerter

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/http/httptest"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/go-json-experiment/json"

	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/alerter/notify"
	"github.com/riskmon/riskmon/services/bus"
	"github.com/riskmon/riskmon/services/ops"
	"github.com/riskmon/riskmon/services/secure"
	"github.com/riskmon/riskmon/services/testenv"
	"github.com/riskmon/riskmon/services/testenv/brokers"
)

// The index is high above 0.5.
const high, low = 0.9, 0.1

// rig is a timeline on a real NATS server.
type rig struct {
	testing.TB
	timeline *bus.Timeline
	seq      int64
	page     bool
}

func newRig(tb testing.TB, name string) *rig {
	timeline, err := brokers.NATS(tb).Create(tb.Context(), name)
	testenv.OK(tb, err)
	return &rig{TB: tb, timeline: timeline, page: true}
}

// start runs an alerter until stop is called. It saves nothing on the way out, as if killed.
func (r *rig) start(receivers ...notify.Receiver) (stop func()) {
	options := DefaultOptions()
	options.Receivers = receivers
	ctx, cancel := context.WithCancel(r.Context())
	done := make(chan error)
	go func() {
		done <- Run(ctx, r.timeline, options, Env{
			Holder:    "test",
			PublicURL: "https://riskmon.example/",
			Page:      r.page,
			Metrics:   ops.NewMetrics(),
		})
	}()
	stop = sync.OnceFunc(func() {
		cancel()
		if err := <-done; !errors.Is(err, context.Canceled) {
			r.Logf("the alerter ended with %v", err)
		}
	})
	r.Cleanup(stop)
	return stop
}

// result makes the seq-th run's stress index, or for the models lane a feed's days overdue.
func (r *rig) result(lane events.Lane, seq int64, value float64) *events.Result {
	name, day := r.timeline.Name(), events.NewDate(2021, 1, 7).AddBusinessDays(int(seq))
	run := events.RunRef{ID: events.RunID(name, seq), Timeline: name, Seq: seq, AsOf: day.End(), Day: day}
	row := func(model, metric string, value float64) events.Row {
		return events.Row{Key: events.Key{Model: model, Scenario: "observed", Entity: "us", Metric: metric}, Value: value}
	}
	if lane == events.ModelsLane {
		return &events.Result{Run: run, Lane: lane, Rows: []events.Row{row("feed", "days_overdue", value)}}
	}
	return &events.Result{
		Run:  run,
		Lane: lane,
		Rows: []events.Row{row("fsi", "value", value), row("ramm", "threshold", 0.5)},
	}
}

func (r *rig) publish(result *events.Result) {
	r.Helper()
	testenv.OK(r, r.timeline.PublishResult(r.Context(), result))
}

func fresh(run *events.RunRef)   { run.AsOf = time.Now() }
func stale(*events.RunRef)       {}
func catchUp(run *events.RunRef) { run.AsOf, run.CatchUp = time.Now(), true }

// tick publishes one live signal result for each value.
func (r *rig) tick(age func(*events.RunRef), values ...float64) {
	for _, value := range values {
		r.seq++
		result := r.result(events.SignalLane, r.seq, value)
		age(&result.Run)
		r.publish(result)
	}
}

func describe(alert *events.Alert) string {
	return fmt.Sprint(alert.Rule, " ", alert.State, " ", alert.Run.Seq)
}

func (r *rig) alerts() (alerts []events.Alert) {
	testenv.OK(r, r.timeline.Alerts().Drain(r.Context(), bus.Position{}, func(batch []bus.Entry[events.Alert]) error {
		for _, entry := range batch {
			alerts = append(alerts, *entry.Value)
		}
		return nil
	}))
	return alerts
}

func (r *rig) published() (lines []string) {
	for _, alert := range r.alerts() {
		lines = append(lines, describe(&alert))
	}
	return lines
}

// await waits for as many lines as are wanted, and compares them.
func (r *rig) await(get func() []string, want ...string) {
	r.Helper()
	testenv.Eventually(r, fmt.Sprint("there are ", want), func() bool { return len(get()) >= len(want) })
	if got := get(); !slices.Equal(got, want) {
		r.Fatalf("got %q, want %q", got, want)
	}
}

func (r *rig) finished() bool {
	finished, err := Finished(r.Context(), r.timeline)
	testenv.OK(r, err)
	return finished
}

func (r *rig) round(receiver string) round {
	note, _, err := load[round](r.Context(), r.timeline, roundNote(receiver))
	testenv.OK(r, err)
	return note
}

// inbox is a webhook's server.
type inbox struct {
	receiver notify.Receiver

	mutex sync.Mutex
	// refuse may answer in the server's place, and says whether it did.
	refuse   func(http.ResponseWriter, *notify.Notice) bool
	attempts []time.Time
	accepted []notify.Notice
}

func (r *rig) inbox(name string) *inbox {
	in := new(inbox)
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, request *http.Request) {
		var notice notify.Notice
		if err := json.UnmarshalRead(request.Body, &notice); err != nil {
			return
		}
		in.mutex.Lock()
		defer in.mutex.Unlock()
		in.attempts = append(in.attempts, time.Now())
		if in.refuse == nil || !in.refuse(w, &notice) {
			in.accepted = append(in.accepted, notice)
		}
	}))
	r.Cleanup(server.Close)
	r.Setenv("RISKMON_TEST_KEY", "key")
	in.receiver = notify.Receiver{
		Name:       name,
		Kind:       notify.Webhook,
		URL:        server.URL,
		SigningKey: secure.Secret{Env: "RISKMON_TEST_KEY"},
	}
	return in
}

func (in *inbox) lines() (lines []string) {
	in.mutex.Lock()
	defer in.mutex.Unlock()
	for _, notice := range in.accepted {
		lines = append(lines, describe(&notice.Alert))
	}
	return lines
}
