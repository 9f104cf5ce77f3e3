package fetch

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/schemas"
	"github.com/riskmon/riskmon/services/feed/history"
	"github.com/riskmon/riskmon/services/testenv"
)

const testKey = "made-up key/123"

// publisher stands in for FRED and Valet. A series without a handler has no data.
type publisher struct {
	*httptest.Server
	mu       sync.Mutex
	handlers map[string]http.HandlerFunc
	// asked holds each series' queries, in order.
	asked map[string][]string
}

func (p *publisher) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	id, empty := r.FormValue("id"), "observation_date,"+r.FormValue("id")+"\n"
	if id == "" {
		id, empty = r.FormValue("series_id"), `{"count":0,"observations":[]}`
	}
	if id == "" {
		id = strings.Split(r.URL.Path, "/")[2]
	}
	p.mu.Lock()
	p.asked[id] = append(p.asked[id], r.URL.RawQuery)
	handler := p.handlers[id]
	if handler == nil {
		handler = p.handlers["*"]
	}
	p.mu.Unlock()
	if handler == nil {
		handler = reply(http.StatusOK, empty)
	}
	handler(w, r)
}

func (p *publisher) on(id string, handler http.HandlerFunc) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.handlers[id] = handler
}

func (p *publisher) queries(id string) []string {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.asked[id]
}

func reply(status int, body string) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) {
		w.WriteHeader(status)
		fmt.Fprint(w, body)
	}
}

// inTurn uses each handler once, and the last from then on.
func inTurn(handlers ...http.HandlerFunc) http.HandlerFunc {
	var mu sync.Mutex
	return func(w http.ResponseWriter, r *http.Request) {
		mu.Lock()
		handler := handlers[0]
		handlers = handlers[min(1, len(handlers)-1):]
		mu.Unlock()
		handler(w, r)
	}
}

type rig struct {
	*testing.T
	*publisher
	fetcher *Fetcher
	dir     string
	clock   time.Time
}

func newRig(t *testing.T, key string, change func(*Options)) *rig {
	t.Setenv("FRED_API_KEY", key)
	r := &rig{
		T:     t,
		dir:   filepath.Join(t.TempDir(), "history"),
		clock: time.Date(2008, time.September, 20, 12, 0, 0, 0, time.UTC),
	}
	r.publisher = &publisher{handlers: map[string]http.HandlerFunc{}, asked: map[string][]string{}}
	r.Server = httptest.NewServer(r.publisher)
	t.Cleanup(r.Close)
	options := DefaultOptions()
	options.FREDURL, options.FREDAPIURL, options.ValetURL = r.URL, r.URL, r.URL
	options.BackoffSeconds, options.RequestsPerMinute = 0.001, 1e6
	if change != nil {
		change(&options)
	}
	catalogue, err := schemas.NewCatalogue()
	testenv.OK(t, err)
	r.fetcher, err = New(catalogue, options)
	testenv.OK(t, err)
	r.fetcher.now = func() time.Time { return r.clock }
	return r
}

// once returns the round's failures, one to a line.
func (r *rig) once() string {
	r.Helper()
	round, err := r.fetcher.Once(r.Context(), NewFolder(r.dir, r.fetcher.catalogue))
	testenv.OK(r, err)
	return strings.Join(round.Failures(), "\n")
}

// holds checks the folder as a replay would read it.
func (r *rig) holds(want ...string) {
	r.Helper()
	all, _, err := history.Read([]string{r.dir}, r.fetcher.catalogue, history.Options{})
	testenv.OK(r, err)
	var got []string
	for _, e := range all {
		got = append(got, fmt.Sprint(e.Source, " ", e.Period, " ", e.Value, " ", e.KnownAt.Format("2006-01-02T15")))
	}
	if strings.Join(got, "\n") != strings.Join(want, "\n") {
		r.Errorf("the folder holds\n%s\nwant\n%s", strings.Join(got, "\n"), strings.Join(want, "\n"))
	}
}

const vix = "observation_date,VIXCLS\n2008-09-15,31.70\n2008-09-16,.\n"

func TestOnlyWhatIsNewOrRevised(t *testing.T) {
	r := newRig(t, "", nil)
	r.on("VIXCLS", inTurn(reply(200, vix), reply(200, vix),
		reply(200, "DATE,VIXCLS\n2008-09-15,31.8\n2008-09-17,36.22\n")))
	r.on("AVG.INTWO", reply(200, `{"observations":[{"d":"2008-09-16","AVG.INTWO":{"v":"3.010"}},{"d":"2008-09-12"},{"AVG.INTWO":{"v":""},"d":"2008-09-11"}]}`))
	first := []string{"fred:VIXCLS 2008-09-15 31.7 2008-09-15T22", "valet:AVG.INTWO 2008-09-16 3.01 2008-09-17T22"}
	for range 2 {
		if failures := r.once(); failures != "" {
			t.Fatal(failures)
		}
		r.holds(first...)
	}
	r.once()
	r.holds(append(first, "fred:VIXCLS 2008-09-17 36.22 2008-09-17T22", "fred:VIXCLS 2008-09-15 31.8 2008-09-20T12")...)
	if asked := r.queries("VIXCLS"); asked[0] != "cosd=1970-01-01&id=VIXCLS" || asked[1] != "cosd=2008-08-01&id=VIXCLS" {
		t.Errorf("asked %q", asked)
	}
}

func TestVintagesAndPages(t *testing.T) {
	r := newRig(t, testKey, nil)
	rows := []string{
		`{"realtime_start":"1995-01-01","date":"1990-01-01","value":"5.4"}`,
		`{"realtime_start":"2008-08-01","date":"2008-07-01","value":"5.7"}`,
		`{"realtime_start":"2008-09-05","date":"2008-07-01","value":"5.8"}`,
	}
	r.on("UNRATE", func(w http.ResponseWriter, request *http.Request) {
		offset, _ := strconv.Atoi(request.FormValue("offset"))
		if request.FormValue("api_key") == testKey && request.FormValue("realtime_start") != "" {
			fmt.Fprintf(w, `{"count":3,"observations":[%s]}`, strings.Join(rows[offset:min(offset+2, 3)], ","))
		}
	})
	r.on("GS10", inTurn(reply(400, `{"error_message":"The series does not exist in ALFRED."}`),
		reply(200, `{"count":1,"observations":[{"realtime_start":"2008-09-20","date":"2008-08-01","value":"3.89"}]}`)))
	r.on("BAA", reply(200, `{"count":5,"observations":[]}`))
	if failures := r.once(); failures != "fred:BAA: the reply stops after 0 of its 5 observations" {
		t.Error(failures)
	}
	r.holds("fred:UNRATE 1990-01-01 5.4 1990-02-08T22", "fred:UNRATE 2008-07-01 5.7 2008-08-01T22",
		"fred:GS10 2008-08-01 3.89 2008-09-03T22", "fred:UNRATE 2008-07-01 5.8 2008-09-05T22")
	round, err := r.fetcher.Once(t.Context(), NewFolder(r.dir, r.fetcher.catalogue))
	if err != nil || !strings.HasPrefix(round.Summary(), "0 new") {
		t.Errorf("the same vintages again: %s, %v", round.Summary(), err)
	}
}

func hangUp(w http.ResponseWriter, _ *http.Request) {
	w.Header().Set("Content-Length", "1000")
	fmt.Fprint(w, "observation_date,VIXCLS\n2008-09-15,3")
}

func stall(_ http.ResponseWriter, r *http.Request) { <-r.Context().Done() }

func TestPassingFaultsAreOutlasted(t *testing.T) {
	r := newRig(t, "", func(o *Options) { o.Attempts, o.TimeoutSeconds = 6, 1 })
	var limitedAt time.Time
	var waited time.Duration
	r.on("VIXCLS", inTurn(reply(503, "<html>"), hangUp, stall, reply(200, ""),
		func(w http.ResponseWriter, _ *http.Request) {
			limitedAt = time.Now()
			w.Header().Set("Retry-After", "1")
			w.WriteHeader(http.StatusTooManyRequests)
		}, func(w http.ResponseWriter, _ *http.Request) {
			waited = time.Since(limitedAt)
			fmt.Fprint(w, vix)
		}))
	if failures := r.once(); failures != "" || waited < time.Second {
		t.Errorf("waited %s after a 429; failures: %s", waited, failures)
	}
	r.holds("fred:VIXCLS 2008-09-15 31.7 2008-09-15T22")
}

func TestOneBadSeriesDoesNotStopTheRest(t *testing.T) {
	r := newRig(t, "", nil)
	r.on("VIXCLS", reply(200, vix))
	r.on("DGS2", reply(200, "<!DOCTYPE html>"))
	r.on("DGS5", reply(200, "observation_date,DGS5\n2008-09-15,259\n"))
	r.on("DFF", reply(500, ""))
	r.on("AVG.INTWO", reply(404, `{"message":"Series AVG.INTWO not found.","docs":"x"}`))
	r.on("FXUSDCAD", reply(200, `{"terms":{}}`))
	failures := r.once()
	for _, want := range []string{"fred:DGS2: the reply is not a table of DGS2",
		"259 is outside the plausible range", "fred:DFF: 500 Internal Server Error (attempt 4 of 4)",
		"valet:AVG.INTWO: 404 Not Found: Series AVG.INTWO not found.", "valet:FXUSDCAD: the reply is not Valet's JSON"} {
		if !strings.Contains(failures, want) {
			t.Errorf("no %q in\n%s", want, failures)
		}
	}
	if len(r.queries("AVG.INTWO")) != 1 {
		t.Error("a refusal was asked for again")
	}
	r.holds("fred:VIXCLS 2008-09-15 31.7 2008-09-15T22")
}

func TestAPublisherThatIsDownIsLeftAlone(t *testing.T) {
	r := newRig(t, "", nil)
	r.on("*", reply(502, ""))
	if failures := r.once(); len(r.asked) != 2*mostFailures || !strings.Contains(failures, "not asked for") {
		t.Errorf("asked for %d series; failures: %s", len(r.asked), failures)
	}
}

func TestTheKeyStaysSecret(t *testing.T) {
	elsewhere := httptest.NewServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) {
		t.Error("a redirect to another host was followed")
	}))
	defer elsewhere.Close()
	echo := func(status int) http.HandlerFunc {
		return func(w http.ResponseWriter, r *http.Request) {
			reply(status, fmt.Sprintf(`{"error_message":"%s in %s"}`, testKey,
				strings.ReplaceAll(r.URL.RawQuery, "api_key", "k")))(w, r)
		}
	}
	for want, handler := range map[string]http.HandlerFunc{
		"does not accept the API key": reply(400,
			`{"error_code":400,"error_message":"Bad Request.  The value for variable api_key is not registered."}`),
		"403 Forbidden: [key] in": echo(403),
		"503 Service":             echo(503),
		"timed out":               stall,
		"302 Found": func(w http.ResponseWriter, r *http.Request) {
			http.Redirect(w, r, elsewhere.URL+r.RequestURI, http.StatusFound)
		},
		"cannot be reached": nil,
	} {
		r := newRig(t, testKey, func(o *Options) { o.Attempts, o.TimeoutSeconds = 1, 1 })
		if r.on("VIXCLS", handler); handler == nil {
			r.Close()
		}
		if failures := r.once(); !strings.Contains(failures, want) || strings.Contains(failures, "made-up") {
			t.Errorf("want %q and no key in %q", want, failures)
		}
	}
}

func TestRequestsArePaced(t *testing.T) {
	r := newRig(t, "", func(o *Options) { o.RequestsPerMinute = 1 })
	ctx, cancel := context.WithTimeout(t.Context(), 30*time.Second)
	defer cancel()
	// The limiter refuses at once a request whose turn would come after the deadline.
	_, err := r.fetcher.Once(ctx, NewFolder(r.dir, r.fetcher.catalogue))
	testenv.OK(t, err)
	fred := 0
	for _, queries := range r.asked {
		if strings.Contains(queries[0], "cosd") {
			fred++
		}
	}
	if fred != burst || burst+DefaultOptions().RequestsPerMinute > 120 {
		t.Errorf("%d requests in the first half minute", fred)
	}
}

func TestCached(t *testing.T) {
	r := newRig(t, "", nil)
	through := events.NewDate(2008, time.September, 16)
	r.on("VIXCLS", reply(200, vix))
	for range 2 {
		if warnings, err := r.fetcher.Cached(t.Context(), r.dir, through); err != nil ||
			warnings != nil || len(r.queries("VIXCLS")) != 1 {
			t.Fatalf("%d requests, %q, %v", len(r.queries("VIXCLS")), warnings, err)
		}
	}
	r.Close()
	r.clock = r.clock.AddDate(0, 0, 1)
	if warnings, err := r.fetcher.Cached(t.Context(), r.dir, through); err != nil || len(warnings) == 0 {
		t.Errorf("offline with a cache: %q, %v", warnings, err)
	}

	r = newRig(t, "", nil)
	r.Close()
	_, err := r.fetcher.Cached(t.Context(), r.dir, through)
	if !errors.Is(err, errUnreachable) || !errors.Is(err, ErrNoHistory) {
		t.Errorf("offline without a cache: %v", err)
	}
	if _, err := os.Stat(r.dir); err == nil {
		t.Error("a failed fetch left a folder")
	}
}

func TestPollOutlastsFailures(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	rounds, reported := 0, 0
	Poll(ctx, time.Millisecond, func() error {
		if rounds++; rounds == 3 {
			cancel()
		}
		return errors.New("down")
	}, func(error) { reported++ })
	if rounds != 3 || reported != 2 {
		t.Errorf("%d rounds and %d reports", rounds, reported)
	}
}
