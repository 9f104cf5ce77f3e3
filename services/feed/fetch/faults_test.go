package fetch

import (
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"
)

func TestEndedSeries(t *testing.T) {
	const libor, ted = "CAD3MTD156N", "TEDRATE"
	r := newRig(t, "", nil)
	r.clock = time.Date(2026, time.March, 10, 12, 0, 0, 0, time.UTC)
	r.on(libor, reply(404, ""))
	r.on(ted, inTurn(reply(404, ""), reply(200, "observation_date,TEDRATE\n2022-01-21,0.09\n")))
	for range 3 {
		if failures := r.once(); failures != "" {
			t.Error(failures)
		}
	}
	// The history of one that is still served is asked for until it is whole.
	if len(r.queries(libor)) != 0 || len(r.queries(ted)) != 2 {
		t.Errorf("asked %d times for LIBOR and %d for TED", len(r.queries(libor)), len(r.queries(ted)))
	}
}

func TestAStreamResetIsTriedAgain(t *testing.T) {
	r := newRig(t, "", nil)
	secure := httptest.NewUnstartedServer(r.publisher)
	secure.EnableHTTP2 = true
	secure.StartTLS()
	defer secure.Close()
	r.fetcher.fred.options.FREDURL = secure.URL
	r.on("VIXCLS", inTurn(func(_ http.ResponseWriter, request *http.Request) {
		if request.ProtoMajor != 2 {
			t.Errorf("the request is %s", request.Proto)
		}
		panic(http.ErrAbortHandler)
	}, reply(200, vix)))

	if failures := r.once(); !strings.Contains(failures, "cannot be reached") {
		t.Errorf("an unknown certificate: %s", failures)
	}
	trusting := secure.Client().Transport.(*http.Transport).TLSClientConfig
	r.fetcher.fred.client.Transport.(*http.Transport).TLSClientConfig.RootCAs = trusting.RootCAs
	if failures := r.once(); failures != "" || len(r.queries("VIXCLS")) != 2 {
		t.Errorf("%d requests; failures: %s", len(r.queries("VIXCLS")), failures)
	}
}

func TestTheUserAgentIsGosUnlessSet(t *testing.T) {
	for agent, want := range map[string]string{"": "Go-http-client/1.1", "desk/1": "desk/1"} {
		r := newRig(t, "", func(o *Options) { o.UserAgent = agent })
		r.on("*", func(w http.ResponseWriter, request *http.Request) {
			if request.UserAgent() != want {
				t.Errorf("got %q, want %q", request.UserAgent(), want)
			}
			w.WriteHeader(http.StatusNotFound)
		})
		r.once()
	}
}

func TestAStallEndsSoonWithAdvice(t *testing.T) {
	defaults := DefaultOptions()
	if worst := stallsInARow*defaults.FirstReplySeconds + defaults.BackoffSeconds; worst > 50 {
		t.Errorf("a silent publisher is waited for %g s", worst)
	}
	halfReply := func(w http.ResponseWriter, request *http.Request) {
		w.(http.Flusher).Flush()
		stall(w, request)
	}
	for _, handler := range []http.HandlerFunc{stall, halfReply} {
		r := newRig(t, "", func(o *Options) { o.FirstReplySeconds, o.UserAgent = 0.05, "desk/1" })
		r.on("*", handler)
		round, err := r.fetcher.Once(t.Context(), NewFolder(r.dir, r.fetcher.catalogue))
		if err != nil || !round.AllFailed() || len(round.Failures()) != 2 || len(r.queries("VIXCLS")) > 2 {
			t.Fatalf("%v; failures: %q", err, round.Failures())
		}
		fred, valet := round.Failures()[0], round.Failures()[1]
		if !strings.Contains(fred, "FRED_API_KEY") || !strings.Contains(fred, "user_agent") ||
			strings.Contains(valet, "FRED") {
			t.Errorf("got %q and %q", fred, valet)
		}
	}
}

func TestOneStalledSeriesDoesNotStopTheRest(t *testing.T) {
	r := newRig(t, "", func(o *Options) { o.FirstReplySeconds = 1 })
	r.on("VIXCLS", stall)
	if failures := r.once(); failures != "fred:VIXCLS: timed out (attempt 2 of 4)" {
		t.Error(failures)
	}
}
