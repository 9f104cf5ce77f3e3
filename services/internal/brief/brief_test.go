package brief

import (
	"context"
	"errors"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync/atomic"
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

const hostile = "<img src=x> | [a](b)\n# c"

var monday = events.NewDate(2021, time.March, 1)

func resultOn(day int, lane events.Lane, rows map[string]float64) *events.Result {
	date, seq := monday.AddBusinessDays(day), int64(day+1)
	run := events.RunRef{ID: events.RunID(events.Live, seq), Timeline: events.Live, Seq: seq, Day: date, AsOf: date.End()}
	result := &events.Result{Run: run, Lane: lane}
	for path, value := range rows {
		part := strings.Split(path, "/")
		row := events.Row{
			Key:   events.Key{Model: part[0], Scenario: "observed", Entity: part[1], Metric: part[2]},
			Value: value,
		}
		if part[0] == "ceto" {
			row.Provenance = events.Illustrative
		}
		result.Rows = append(result.Rows, row)
	}
	return result
}

// sixDays is a live timeline whose VIX doubles on its last day.
func sixDays(t *testing.T) *bus.Timeline {
	timeline, err := brokers.NATS(t).Create(t.Context(), events.Live)
	testenv.OK(t, err)
	var models *events.Result
	for day, vix := range []float64{20, 30, 30, 30, 30, 60} {
		signal := resultOn(day, events.SignalLane, map[string]float64{
			"fsi/us/value": 0.6, "ramm/us/threshold": 0.5, "ramm/us/high_regime": 1,
			"fsi/us/severity": vix / 15, "fsi/us/severity_rank": 0.995,
			"fsi/us/severity_from_vix": vix / 15, "fsi/us/reading_vix": vix, "fsi/us/rank_vix": 1,
		})
		models = resultOn(day, events.ModelsLane, map[string]float64{
			"ceto/system/outflows": vix / 2, "ceto/system/return": -vix / 1000,
			"fsi/us/nearest_day_1": 19981008, "fsi/us/nearest_distance_1": 0.4, "fsi/us/nearest_severity_1": 3.1,
			"feed/us.oil/days_overdue": 4,
		})
		models.Statuses = []events.Status{
			{Model: "ramm", Code: events.NotConverged, Message: "the sampler stopped"},
			{Model: "feed", Code: events.Suspect, Message: hostile},
		}
		testenv.OK(t, timeline.PublishResult(t.Context(), signal))
		testenv.OK(t, timeline.PublishResult(t.Context(), models))
	}
	testenv.OK(t, timeline.PublishAlert(t.Context(), &events.Alert{
		Key: "k", Run: models.Run, Rule: "stress_severe", Entity: "us", State: events.Firing, Severity: "critical",
		Summary: "Financial stress is severe (United States): severity at 4.00, above 3.00",
	}))
	testenv.Eventually(t, "the days are stored", func() bool {
		end, err := timeline.Days().End(t.Context())
		return err == nil && end.Seq == 12
	})
	return timeline
}

func TestTheBriefAnswersEachQuestion(t *testing.T) {
	timeline := sixDays(t)
	b, err := Load(t.Context(), timeline, Choice{Today: monday + 30})
	testenv.OK(t, err)
	markdown := b.Markdown()
	for _, want := range []string{
		"Monday 8 March 2021", "Financial stress is severe in the United States and not known in Canada",
		"Market data is old", "high regime since at least 1 Mar 2021", "VIX 60.0, the highest on record",
		"| Severity, United States | 4.00 | +2.00 | +2.67 |",
		"On the day: VIX from 30.0 to 60.0 (+2.00). On the week: VIX from 20.0 to 60.0 (+2.67).",
		"fund return from −3.00% to −6.00%", "| United States | 8 Oct 1998 | 0.40 | 3.10 | – |",
		"Cost to bond funds (illustrative)", "Cost to banks: no result",
		"Critical. Financial stress is severe: United States since 8 Mar 2021.",
		"left out or replaced: us.oil.\n- Suspect, Feeds: " + `\<img src=x\> \| \[a\](b) # c.`,
	} {
		if !strings.Contains(markdown, want) {
			t.Errorf("the brief lacks %q", want)
		}
	}
	if t.Failed() {
		t.Log(markdown)
	}
	page, err := b.HTML()
	if err != nil || strings.Contains(page, "<img") || !strings.Contains(page, ">VIX</abbr>") {
		t.Errorf("got %s, %v", page, err)
	}

	earlier, err := Load(t.Context(), timeline, Choice{Day: monday + 1, Seq: 2})
	testenv.OK(t, err)
	if text := earlier.Markdown(); !strings.Contains(text, "| 2.00 | +0.67 | – |") || strings.Contains(text, "Critical") {
		t.Errorf("the second day sees its future: %s", text)
	}
	if _, err := Load(t.Context(), timeline, Choice{Day: monday + 5}); !errors.Is(err, ErrNoResults) {
		t.Errorf("a Saturday gave %v", err)
	}
}

func TestTheScheduleKeepsLocalTimeAndSkipsWeekends(t *testing.T) {
	for now, want := range map[string]string{
		"2021-03-12T12:29:00Z": "2021-03-11T12:30:00Z",
		"2021-03-14T20:00:00Z": "2021-03-12T12:30:00Z",
		"2021-03-15T11:30:00Z": "2021-03-15T11:30:00Z", // The clocks have changed.
	} {
		at, _ := time.Parse(time.RFC3339, now)
		if got := DefaultSchedule().lastDue(at).UTC().Format(time.RFC3339); got != want {
			t.Errorf("at %s the last was due at %s, want %s", now, got, want)
		}
	}
	for want, change := range map[string]func(*Schedule){
		"at is":        func(s *Schedule) { s.At = "7am" },
		"zone is":      func(s *Schedule) { s.Zone = "Toronto" },
		"days has":     func(s *Schedule) { s.Days = []string{"Monday"} },
		"not under":    func(s *Schedule) { s.Receivers = []string{"desk"} },
		"Alertmanager": func(s *Schedule) { s.Receivers = []string{"oncall"} },
	} {
		s := DefaultSchedule()
		change(&s)
		err := s.Validate([]notify.Receiver{{Name: "oncall", Kind: notify.Alertmanager}})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestEachMorningIsSentOnceThroughAFailureAndARestart(t *testing.T) {
	testenv.Long(t)
	var attempts atomic.Int32
	got := make(chan notify.Brief, 8)
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		var brief notify.Brief
		body, _ := io.ReadAll(r.Body)
		if attempts.Add(1) == 1 || json.Unmarshal(body, &brief) != nil || r.Header.Get("Webhook-Id") != brief.Key {
			w.WriteHeader(http.StatusServiceUnavailable)
			return
		}
		got <- brief
	}))
	defer server.Close()
	t.Setenv("RISKMON_TEST_KEY", "key")
	timeline, schedule := sixDays(t), DefaultSchedule()
	schedule.Receivers = []string{"desk"}
	tuesday := (monday + 8).Time().Add(13 * time.Hour)
	// run reads the clock as each of the times in turn, and stops when the last one's brief is noted.
	run := func(times ...time.Time) {
		ctx, stop := context.WithCancel(t.Context())
		done, last := make(chan error), times[len(times)-1]
		sender := Sender{Schedule: schedule, Timeline: timeline, Holder: "test", Metrics: ops.NewMetrics()}
		sender.Receivers = []notify.Receiver{{
			Name: "desk", Kind: notify.Webhook, URL: server.URL, SigningKey: secure.Secret{Env: "RISKMON_TEST_KEY"},
		}}
		sender.Now = func() time.Time {
			now := times[0]
			times = times[min(1, len(times)-1):]
			return now
		}
		go func() { done <- sender.Run(ctx) }()
		testenv.Eventually(t, "the brief is noted", func() bool {
			var sent time.Time
			return bus.LoadNote(ctx, timeline, "brief.sent.desk", &sent) == nil && sent.Equal(schedule.lastDue(last))
		})
		stop()
		if err := <-done; err != nil && !errors.Is(err, context.Canceled) {
			t.Error(err)
		}
	}
	run(tuesday)
	run(tuesday, tuesday.AddDate(0, 0, 1))
	if len(got) != 2 {
		t.Fatalf("%d briefs came, want two", len(got))
	}
	if first, second := <-got, <-got; first.Key == second.Key || !strings.Contains(first.Markdown, "## Open alerts") {
		t.Errorf("got %+v and %+v", first, second)
	}
}
