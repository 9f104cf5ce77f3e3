package page_test

import (
	"io"
	"net/http"
	"net/http/httptest"
	"net/url"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/go-json-experiment/json"

	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/config"
	"github.com/riskmon/riskmon/services/connect"
	"github.com/riskmon/riskmon/services/feed/bundled"
	"github.com/riskmon/riskmon/services/monitor"
	"github.com/riskmon/riskmon/services/replay"
	"github.com/riskmon/riskmon/services/testenv"
	"github.com/riskmon/riskmon/services/web"
	"github.com/riskmon/riskmon/services/whatif"
	"github.com/riskmon/riskmon/services/whatif/page"
)

// replayed returns a monitor that has replayed three simulated days, and the last day's results.
func replayed(t *testing.T) (*monitor.Monitor, events.Result) {
	c, err := config.Load("")
	testenv.OK(t, err)
	c.State, c.Kafka.Brokers, c.NATS.URL, c.ClickHouse.Address = t.TempDir(), "", "", ""
	c.Kafka.Listen, c.NATS.Listen, c.HTTP.Listen = connect.AnyPort, connect.AnyPort, connect.AnyPort
	episode, err := replay.NewEpisode("", "2024-06-03", "2024-06-05")
	testenv.OK(t, err)
	recent := slices.DeleteFunc(bundled.Simulated(c.Catalogue, 1, episode.First, episode.Last),
		func(e events.Event) bool {
			return e.Period < episode.First-7*365
		})
	plan, err := replay.NewPlan(episode, recent, c)
	testenv.OK(t, err)
	m, err := monitor.Start(t.Context(), c, monitor.Options{Timeline: "trial", Feeds: true})
	testenv.OK(t, err)
	t.Cleanup(m.Close)
	log, err := m.Kafka.Create(t.Context(), "trial")
	testenv.OK(t, err)
	testenv.OK(t, plan.Publish(t.Context(), log, 0))
	var last events.Result
	watcher := replay.Watcher{Progress: func(int, events.Date) {},
		Alert: func(*events.Alert) {}, Result: func(r *events.Result) {
			if r.Run.Last {
				last.Rows = append(last.Rows, r.Rows...)
			}
		}}
	testenv.OK(t, watcher.Watch(t.Context(), m, episode))
	return m, last
}

// send posts a body, or with none gets the address.
func send(t *testing.T, address, body string, header ...string) (int, string) {
	t.Helper()
	method := http.MethodPost
	if body == "" {
		method = http.MethodGet
	}
	request, err := http.NewRequestWithContext(t.Context(), method, address, strings.NewReader(body))
	testenv.OK(t, err)
	if len(header) > 0 {
		request.Header.Set(header[0], header[1])
	}
	response, err := http.DefaultClient.Do(request)
	testenv.OK(t, err)
	defer func() { _ = response.Body.Close() }()
	text, err := io.ReadAll(response.Body)
	testenv.OK(t, err)
	return response.StatusCode, string(text)
}

func serve(t *testing.T, m *monitor.Monitor, s *page.Service) string {
	mux := http.NewServeMux()
	s.Attach(web.New(m.Bus, "trial"), mux)
	server := httptest.NewServer(mux)
	t.Cleanup(server.Close)
	return server.URL + "/api/v1/whatif"
}

func TestWhatIfOnAStoredTimeline(t *testing.T) {
	testenv.Long(t)
	m, stored := replayed(t)
	api := m.URL + "/api/v1/whatif"
	log, err := m.Kafka.Open(t.Context(), "trial")
	testenv.OK(t, err)
	contents := func() (offsets events.Offsets, runs int, metrics string) {
		offsets, err := log.Ends(t.Context(), events.InputTopics()...)
		testenv.OK(t, err)
		for _, err := range log.Runs(t.Context(), 0) {
			testenv.OK(t, err)
			runs++
		}
		_, metrics = send(t, m.URL+"/api/v1/runs/trial.3", "")
		return offsets, runs, metrics
	}
	offsets, runs, results := contents()

	t.Run("before is the stored run", func(t *testing.T) {
		status, text := send(t, api, `{"changes": ["rates=+200bp", "gate=5%", "banks.cet1-=10%"], "all": true}`)
		var c whatif.Comparison
		if err := json.Unmarshal([]byte(text), &c); status != http.StatusOK ||
			err != nil || c.Run != "trial.3" || len(c.Rows) < 50 {
			t.Fatalf("got %d, %v: %.300s", status, err, text)
		}
		for _, row := range c.Rows {
			if want, ok := stored.Value(row.Key); ok != (row.Before != nil) || ok && want.Value != *row.Before {
				t.Errorf("%s differs from the stored %v", row.Path(), want.Value)
			}
		}
	})
	t.Run("the form computes, and keeps text as text", func(t *testing.T) {
		form := m.URL + "/whatif?run=last&rates=200&banks.cet1%2B=-20&selling=mixed"
		if _, text := send(t, form, ""); !strings.Contains(text, "Fund outflows") ||
			!strings.Contains(text, "tag simulated") || !strings.Contains(text, "<code>rates=200bp</code>") {
			t.Errorf("got %s", text)
		}
		if _, text := send(t, form, "", "Sec-Fetch-Site", "cross-site"); strings.Contains(text, "Fund outflows") ||
			!strings.Contains(text, `value="200"`) {
			t.Error("a link from another site should fill the form and compute nothing")
		}
		if _, text := send(t, form+"&others="+url.QueryEscape("</textarea><b>x=1"), ""); strings.Contains(text,
			"<b>x") || !strings.Contains(text, "Not computed") {
			t.Errorf("got %s", text)
		}
	})
	t.Run("bad requests are refused", func(t *testing.T) {
		for body, want := range map[string]int{
			`{"changes": ["vix=60%"]}`:                     http.StatusBadRequest,
			`{"changes": ["mfraf.draws=100000"]}`:          http.StatusBadRequest,
			`{"change": "vix=60"}`:                         http.StatusBadRequest,
			`{}`:                                           http.StatusBadRequest,
			`{"path": "PK\u0003\u0004"}`:                   http.StatusBadRequest,
			`{"run": "1999-01-04", "changes": ["vix=60"]}`: http.StatusNotFound,
			`{"timeline": "other", "changes": ["vix=60"]}`: http.StatusNotFound,
			strings.Repeat(" ", 40000):                     http.StatusRequestEntityTooLarge,
		} {
			if status, text := send(t, api, body); status != want || !strings.HasPrefix(text, `{"error":`) {
				t.Errorf("%.50s: got %d %s, want %d", body, status, text, want)
			}
		}
	})
	t.Run("work and memory are bounded", func(t *testing.T) {
		s := page.New(m.Kafka, m.Config.Catalogue, "trial")
		api := serve(t, m, s)
		for _, run := range []string{"trial.1", "trial.2", "2024-06-03", "last"} {
			send(t, api, `{"run": "`+run+`", "changes": ["vix=60"]}`)
		}
		release := s.Occupy()
		defer release()
		if got := s.Loaded(); !slices.Equal(got, []string{"trial.1", "trial.3"}) {
			t.Errorf("it holds %v", got)
		}
		if status, _ := send(t, api, `{"changes": ["vix=60"]}`); status != http.StatusTooManyRequests {
			t.Errorf("a second question at once got %d", status)
		}
	})
	t.Run("a process without Kafka says so", func(t *testing.T) {
		status, text := send(t, serve(t, m, page.New(nil, m.Config.Catalogue, "trial")), `{"changes": ["vix=60"]}`)
		if status != http.StatusServiceUnavailable || !strings.Contains(text, "no Kafka connection") {
			t.Errorf("got %d %s", status, text)
		}
	})

	timelines, err := m.Kafka.Timelines(t.Context())
	if o, n, r := contents(); err != nil || len(timelines) != 1 || !reflect.DeepEqual(o, offsets) || n != runs ||
		r != results || o.Total() == 0 || !strings.Contains(r, "cet1_p05") {
		t.Errorf("the timeline changed: offsets %v to %v, runs %d to %d, timelines %v (%v)",
			offsets, o, runs, n, timelines, err)
	}
}
