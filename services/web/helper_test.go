package web

import (
	"cmp"
	"context"
	"io"
	"math"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"github.com/go-json-experiment/json"

	"github.com/riskmon/riskmon/dashboards"
	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/bus"
	"github.com/riskmon/riskmon/services/testenv"
	"github.com/riskmon/riskmon/services/testenv/brokers"
)

// hostile is a name that would be markup, a formula and SQL if it were not kept as text.
const hostile = `=1+1'"</script><img src=x onerror=window.broken=1>`

// monday is the first day of the made-up results.
var monday = events.NewDate(2021, time.March, 1)

// site is the service over a real NATS, with live as its home.
type site struct {
	client
	bus  *bus.Bus
	live *bus.Timeline
}

func newSite(tb testing.TB, prepare ...func(*Service)) *site {
	tb.Helper()
	s := &site{bus: brokers.NATS(tb)}
	s.live = s.create(tb, events.Live)
	s.client = serve(tb, s.bus, prepare...)
	return s
}

func serve(tb testing.TB, b *bus.Bus, prepare ...func(*Service)) client {
	service, mux := New(b, events.Live), http.NewServeMux()
	service.now = monday.AddBusinessDays(4).Time
	for _, change := range prepare {
		change(service)
	}
	service.Routes(mux)
	ctx, stop := context.WithCancel(context.Background())
	done := make(chan error)
	go func() { done <- service.Run(ctx) }()
	server := httptest.NewServer(mux)
	tb.Cleanup(func() { stop(); testenv.OK(tb, <-done); server.Close() })
	return client{tb, server.URL}
}

func (s *site) create(tb testing.TB, name string) *bus.Timeline {
	timeline, err := s.bus.Create(tb.Context(), name)
	testenv.OK(tb, err)
	return timeline
}

// publish sends results and waits until the service has the last one.
func (s *site) publish(timeline *bus.Timeline, results ...*events.Result) {
	s.tb.Helper()
	last := results[len(results)-1]
	last.Rows = append(last.Rows, row("test/observed/system/mark", float64(time.Now().UnixMicro())))
	for _, result := range results {
		result.Run.Timeline, result.Run.ID = timeline.Name(), events.RunID(timeline.Name(), result.Run.Seq)
		testenv.OK(s.tb, timeline.PublishResult(s.tb.Context(), result))
	}
	mark, err := json.Marshal(last.Rows[len(last.Rows)-1].Value)
	testenv.OK(s.tb, err)
	s.await("/api/v1/metrics?model=test&timeline="+timeline.Name(), string(mark))
}

func (s *site) alert(run events.RunRef, entity string, state events.AlertState) {
	s.tb.Helper()
	alert := events.Alert{
		Key:       run.ID + entity,
		Run:       run,
		Rule:      stressRule,
		Entity:    entity,
		State:     state,
		Summary:   "Stress in " + entity,
		Value:     0.7,
		Threshold: 0.5,
	}
	testenv.OK(s.tb, s.bus.Timeline(run.Timeline).PublishAlert(s.tb.Context(), &alert))
	s.await("/api/v1/panels/alerts?timeline="+run.Timeline, `"`+run.ID+`"`)
}

type client struct {
	tb  testing.TB
	url string
}

func (c client) do(path, etag string) (*http.Response, string) {
	c.tb.Helper()
	request, err := http.NewRequest(http.MethodGet, c.url+path, nil)
	testenv.OK(c.tb, err)
	request.Header.Set("If-None-Match", etag)
	response, err := http.DefaultClient.Do(request)
	testenv.OK(c.tb, err)
	body, err := io.ReadAll(response.Body)
	testenv.OK(c.tb, cmp.Or(err, response.Body.Close()))
	return response, string(body)
}

// get returns a page, which must have every text wanted.
func (c client) get(path string, wanted ...string) string {
	c.tb.Helper()
	response, body := c.do(path, "")
	if response.StatusCode != http.StatusOK {
		c.tb.Fatalf("%s: %s %.2000s", path, response.Status, body)
	}
	for _, text := range wanted {
		if !strings.Contains(body, text) {
			c.tb.Errorf("%s lacks %q", path, text)
		}
	}
	return body
}

func (c client) await(path, text string) {
	c.tb.Helper()
	testenv.Eventually(c.tb, path+" has "+text, func() bool {
		_, body := c.do(path, "")
		return strings.Contains(body, text)
	})
}

func getJSON[T any](c client, path string) (answer T) {
	c.tb.Helper()
	testenv.OK(c.tb, json.Unmarshal([]byte(c.get(path)), &answer))
	return answer
}

func row(path string, value float64) events.Row {
	part := strings.SplitN(path, "/", 4)
	return events.Row{Key: events.Key{Model: part[0], Scenario: part[1], Entity: part[2], Metric: part[3]}, Value: value}
}

func result(seq int64, day events.Date, lane events.Lane, rows ...events.Row) *events.Result {
	return &events.Result{
		Run:  events.RunRef{Seq: seq, Day: day, AsOf: day.Time().Add(time.Duration(seq) * time.Second)},
		Lane: lane,
		Rows: rows,
	}
}

// signal is a run on the given business day after monday, in which the threshold is 0.5 and the US index is 0.1.
func signal(seq int64, day int, canada float64) *events.Result {
	return result(seq, monday.AddBusinessDays(day), events.SignalLane,
		row("fsi/observed/ca/value", canada), row("ramm/observed/ca/threshold", 0.5),
		row("ramm/observed/ca/high_regime", math.Ceil(canada-0.5)+0),
		row("fsi/observed/ca/contribution_equity", canada/4), row("fsi/observed/ca/contribution_money", 3*canada/4),
		row("fsi/observed/us/value", 0.1), row("ramm/observed/us/threshold", 0.5), row("ramm/observed/us/high_regime", 0))
}

// everyKey returns the keys that all panels read, with the given names wherever a series matches any.
func everyKey(names ...string) (keys []events.Key) {
	seen := make(map[events.Key]bool)
	for _, board := range dashboards.Boards() {
		for _, p := range board.Panels {
			for _, s := range p.Series {
				for _, key := range expand(s.Key, board.Scenarios, names, p.Kind == dashboards.Outlook) {
					if !seen[key] && key.Model != events.PipelineModel {
						seen[key], keys = true, append(keys, key)
					}
				}
			}
		}
	}
	return keys
}

func expand(pattern events.Key, scenarios, names []string, outlook bool) (keys []events.Key) {
	horizons := []int{pattern.Horizon}
	if outlook {
		horizons = []int{3, 6, 12, 24, 36}
	}
	for _, scenario := range scenarios {
		for _, name := range names {
			for _, horizon := range horizons {
				keys = append(keys, events.Key{
					Model: pattern.Model, Scenario: cmp.Or(pattern.Scenario, scenario), Horizon: horizon,
					Entity: strings.Replace(pattern.Entity, dashboards.Every, name, 1),
					Metric: strings.Replace(pattern.Metric, dashboards.Every, name, 1),
				})
			}
		}
	}
	return keys
}

// madeUp is a run with an illustrative value for each key.
func madeUp(seq int64, day events.Date, keys []events.Key) *events.Result {
	r := result(seq, day, events.ModelsLane)
	for i, key := range keys {
		value := 0.4 + 0.5*math.Sin(float64(seq)/9+float64(i))
		// Every series is overdue, so that the banner puts its name on every board.
		if key.Metric == "days_overdue" {
			value++
		}
		r.Rows = append(r.Rows, events.Row{Key: key, Value: value, Provenance: events.Illustrative})
	}
	r.Statuses = []events.Status{{Model: "mfraf", Entity: hostile, Code: events.NotConverged,
		Message: "the solver stopped for " + hostile}}
	return r
}

// week is five days of every panel, with a hostile name among the banks, funds, segments and series.
func week() (results []*events.Result) {
	keys := everyKey("bank_a", hostile)
	for day := range 5 {
		results = append(results, madeUp(int64(day+1), monday.AddBusinessDays(day), keys))
	}
	return results
}
