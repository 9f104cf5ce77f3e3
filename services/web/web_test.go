package web

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"html/template"
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/riskmon/riskmon/dashboards"
	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/internal/situation"
	"github.com/riskmon/riskmon/services/testenv"
)

func TestFirstScreen(t *testing.T) {
	s := newSite(t)
	s.get("/", "No results yet", "riskmon ingest")
	s.get("/api/v1/summary", `"regime":"unknown"`)

	s.publish(s.live, signal(1, 0, 0.6))
	s.get("/", "Financial stress is high in Canada and normal in the United States",
		"since at least 1 Mar 2021", "One day so far")

	// Out of order, repeated, and with a day's earlier run arriving after its later one.
	s.publish(s.live, signal(4, 2, 0.9), signal(2, 1, 0.2), signal(3, 2, 0.3), signal(2, 1, 0.2), signal(5, 3, 0.8))
	s.get("/", "since 3 Mar 2021", "Index <b>0.800</b>, threshold <b>0.500</b>", "Peak 0.900")
	s.get("/?to=2021-03-02", "Financial stress is normal in Canada and the United States",
		"since 2 Mar 2021", "Not the latest day")
	canada := getJSON[struct {
		Countries []situation.Country `json:"countries"`
	}](s.client, "/api/v1/summary?from=2021-03-04").Countries[0]
	if canada.Regime != situation.High || canada.Since != monday+2 ||
		canada.Drivers[0].Name != "money" || canada.Peak.Value != 0.8 {
		t.Errorf("Canada is %+v", canada)
	}

	stopped := result(6, monday+4, events.SignalLane)
	stopped.Statuses = []events.Status{{Model: "fsi", Code: events.MissingInput, Message: "there is no ca stress index"}}
	s.publish(s.live, stopped)
	s.get("/", "The stress regime is not known", "on 4 Mar 2021", "there is no ca stress index")
}

func TestOldAndSimulatedDataAreAnnounced(t *testing.T) {
	s := newSite(t, func(s *Service) { s.now = (monday + 30).Time })
	s.publish(s.live, signal(1, 0, 0.2), result(1, monday, events.ModelsLane,
		row("feed/observed/us.vix/days_overdue", 3), row("feed/observed/us.oil/days_overdue", 0)))
	s.get("/boards/funds", "Market data is old", "30 days ago", "</strong> us.vix. ")

	simulated := signal(1, 0, 0.2)
	simulated.Rows[0].Provenance = events.Simulated
	s.publish(s.create(t, "demo"), simulated)
	if page := s.get("/boards/banks?timeline=demo", "Simulated data."); strings.Contains(page, "Market data is old") {
		t.Error("a replay is said to be old")
	}
}

func TestNamesStayText(t *testing.T) {
	s, results := newSite(t), week()
	s.publish(s.live, results...)
	s.alert(results[1].Run, hostile, events.Firing)
	paths := []string{"/runs/live.2"}
	for _, board := range dashboards.Boards() {
		paths = append(paths, "/boards/"+board.ID)
	}
	for _, path := range paths {
		if page := s.get(path, "&lt;img src=x", "illustrative"); strings.Contains(page, "<img") {
			t.Errorf("%s has a name as markup", path)
		}
	}
	for _, panel := range []string{"bank-table", "alerts", "statuses"} {
		records, err := csv.NewReader(strings.NewReader(s.get("/api/v1/panels/" + panel + "?format=csv"))).ReadAll()
		testenv.OK(t, err)
		if cells := slices.Concat(records...); !slices.Contains(cells, "'"+hostile) || slices.Contains(cells, hostile) {
			t.Errorf("%s has a name as a formula: %q", panel, records)
		}
	}
	want := "day,model,scenario,entity,metric,horizon,value,unit,provenance\n2021-03-08,x,y,z,w,0,-0.25,,observed\n"
	s.publish(s.live, result(6, monday+7, events.ModelsLane, row("x/y/z/w", -0.25)))
	if got := s.get("/api/v1/metrics?model=x&format=csv"); got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestBadRequestsNameTheirFault(t *testing.T) {
	s := newSite(t)
	s.publish(s.live, signal(1, 0, 0.2))
	for _, c := range []struct {
		path   string
		status int
		want   string
	}{
		{"/?from=yesterday", 400, "YYYY-MM-DD"},
		{"/?from=2021-03-02&to=2021-03-01", 400, "is after"},
		{"/boards/banks?scenario=rate_shock", 400, "observed, adverse"},
		{"/boards/nothing", 404, "no board"},
		{"/?timeline=a.%3E", 404, "no timeline"},
		{"/runs/live", 404, "not a run id"},
		{"/runs/live.99", 404, "riskmon explain live.99"},
		{"/assets/..%2Fweb.go", 404, "no such file"},
		{"/api/v1/panels/nothing", 404, `{"error":"there is no panel`},
		{"/api/v1/panels/regime?format=xml", 400, "use json or csv"},
		{"/api/v1/metrics", 400, "fsi, pipeline, ramm"},
		{"/?from=0001-01-01&to=9999-12-31", 200, "As of 1 Mar 2021"},
		{"/?from=2030-01-01", 200, "No results in these dates"},
		{"/?to=1960-01-01", 200, "Not the latest day"},
	} {
		response, body := s.do(c.path, "")
		if response.StatusCode != c.status || !strings.Contains(body, c.want) ||
			response.Header.Get("Content-Security-Policy") != contentPolicy {
			t.Errorf("%s gives %s without %q, or lacks the policy", c.path, response.Status, c.want)
		}
	}
}

func TestUnchangedPageIsNotSentAgain(t *testing.T) {
	s := newSite(t)
	s.publish(s.live, signal(1, 0, 0.2))
	var first *http.Response
	testenv.Eventually(t, "an unchanged page is not sent", func() bool {
		first, _ = s.do("/", "")
		again, _ := s.do("/", first.Header.Get("ETag"))
		return again.StatusCode == http.StatusNotModified
	})
	s.publish(s.live, signal(2, 0, 0.3))
	if _, body := s.do("/", first.Header.Get("ETag")); !strings.Contains(body, "0.300") {
		t.Error("a changed page is not sent")
	}
}

func TestRunPageShowsThatRunAfterARestart(t *testing.T) {
	s, fired := newSite(t), signal(2, 1, 0.7)
	s.publish(s.live, signal(1, 0, 0.2), fired, signal(3, 1, 0.9), signal(4, 2, 0.8))
	s.alert(fired.Run, "ca", events.Firing)
	restarted := serve(t, s.bus)
	restarted.get("/runs/live.2", "Index <b>0.700</b>", "Stress in ca", "to=2021-03-02")
	restarted.get("/?to=2021-03-02", "Index <b>0.900</b>", "1 alert firing",
		"Stress in ca (Canada)", `href="/runs/live.2"`)
	if record := getJSON[runRecord](restarted, "/api/v1/runs/live.2"); len(record.Alerts) != 1 ||
		!slices.Equal(record.Results[0].Rows, fired.Rows) {
		t.Errorf("the run is %+v", record)
	}
}

func TestTimelinesLoadOnDemandAndAreLetGo(t *testing.T) {
	testenv.Long(t)
	var service *Service
	s := newSite(t, func(s *Service) { service = s })
	for i := range mostGuests + 2 {
		s.publish(s.create(t, fmt.Sprint("replay-", i)), signal(1, i, 0.1), signal(2, 9, float64(i+1)/10))
	}
	s.get("/?timeline=replay-0", "Index <b>0.100</b>", "<option>replay-4</option>")
	service.timelines.mu.Lock()
	held := len(service.timelines.held)
	service.timelines.mu.Unlock()
	if held != mostGuests+1 {
		t.Errorf("%d timelines are in memory", held)
	}

	testenv.OK(t, s.bus.Drop(t.Context(), "replay-0"))
	s.publish(s.create(t, "replay-0"), signal(1, 0, 0.45))
	s.await("/api/v1/summary?timeline=replay-0", `"to":"2021-03-01"`)
}

func TestPageOutlivesNATS(t *testing.T) {
	s := newSite(t)
	s.publish(s.live, signal(1, 0, 0.2))
	s.bus.Close()
	s.get("/", "Index <b>0.200</b>")
	if response, _ := s.do("/api/v1/runs/live.1", ""); response.StatusCode != http.StatusServiceUnavailable {
		t.Errorf("a run that cannot be read gives %s", response.Status)
	}
}

func TestTab(t *testing.T) {
	s := newSite(t, func(s *Service) {
		s.AddTab(Tab{Path: "/extra", Title: "Extra", Render: func(r *http.Request, v View) (template.HTML, error) {
			if r.FormValue("bad") != "" {
				return "", errors.New("that cannot be done")
			}
			return template.HTML("<p>" + v.Timeline + " " + v.To.String()), nil
		}})
	})
	s.publish(s.live, signal(1, 0, 0.2))
	s.get("/?timeline=live", `href="/extra?timeline=live">Extra`)
	s.get("/extra", "<p>live 2021-03-01")
	if response, body := s.do("/extra?bad=1", ""); response.StatusCode != http.StatusBadRequest ||
		!strings.Contains(body, "that cannot be done") {
		t.Errorf("a refusal gives %s", response.Status)
	}
}

func reportOf(t *testing.T, timeline string, results []*events.Result) []byte {
	var report Report
	for i, result := range results {
		result.Run.Timeline, result.Run.ID = timeline, events.RunID(timeline, result.Run.Seq)
		result.Stages = []events.StageRun{{Name: "ceto", Seconds: float64(i)}}
		report.AddResult(result)
		report.AddAlert(&events.Alert{
			Key:     result.Run.ID,
			Run:     result.Run,
			Rule:    stressRule,
			Entity:  "ca",
			State:   events.Firing,
			Summary: hostile,
		})
	}
	var text bytes.Buffer
	testenv.OK(t, report.Write(&text))
	return text.Bytes()
}

func TestReportDependsOnResultsAlone(t *testing.T) {
	backward := week()
	slices.Reverse(backward)
	one := reportOf(t, "one", week())
	if !bytes.Equal(one, reportOf(t, "other", append(backward, backward[2]))) {
		t.Error("the report depends on arrival order, run times or the timeline's name")
	}
	for _, outside := range []string{`href="/`, `href="?`, "://", ` src="`, "<img", "url("} {
		if bytes.Contains(one, []byte(outside)) {
			t.Errorf("the report has %q", outside)
		}
	}
	if calmed := reportOf(t, "calmed",
		[]*events.Result{signal(1, 0, 0.9), signal(2, 1, 0.2)}); !bytes.Contains(calmed, []byte("high in Canada")) {
		t.Error("the report does not show the day of the highest stress")
	}
	if !bytes.Contains(reportOf(t, "none", nil), []byte("No results")) {
		t.Error("an empty report does not say so")
	}
}
