// Package web serves the built-in page and the JSON API, and writes the stand-alone report.
// It reads only NATS, and shows the panels that package dashboards declares.
package web

import (
	"bytes"
	"context"
	"embed"
	"errors"
	"fmt"
	"html/template"
	"log/slog"
	"net/http"
	"time"

	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/bus"
	"github.com/riskmon/riskmon/services/internal/brief"
)

//go:embed assets templates
var files embed.FS

const contentPolicy = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; " +
	"form-action 'self'; base-uri 'none'; frame-ancestors 'none'"

// Service follows timelines and serves them. It is safe for concurrent use once its routes are added.
type Service struct {
	bus       *bus.Bus
	timelines *timelines
	tabs      []Tab
	// started tells this process's revisions from an earlier one's.
	started int64
	now     func() time.Time
	faults  func(context.Context) []string
}

// New returns a service whose pages open on the timeline named home. The caller must call Run.
func New(b *bus.Bus, home string) *Service {
	s := &Service{bus: b, timelines: newTimelines(b, home), started: time.Now().UnixNano(), now: time.Now}
	s.AddTab(Tab{Path: briefPath, Title: "Brief", Render: s.renderBrief})
	return s
}

// Tab is a page beside the boards, inside the same header and timeline picker. It is not refreshed live.
type Tab struct {
	// Path is like "/whatif".
	Path, Title string
	// Render returns the page's content, which may use the classes of assets/page.css but no inline script or style.
	// Its error is shown to the reader as a fault in the request.
	Render func(*http.Request, View) (template.HTML, error)
}

// AddTab adds a tab. It must be called before Routes.
func (s *Service) AddTab(tab Tab) { s.tabs = append(s.tabs, tab) }

// Routes adds the page and the API.
func (s *Service) Routes(mux *http.ServeMux) {
	page := func(pattern string, serve handler) { mux.Handle("GET "+pattern, secured(serve, s.failPage)) }
	api := func(pattern string, serve handler) { mux.Handle("GET /api/v1/"+pattern, secured(serve, failJSON)) }
	page("/{$}", s.serveBoard)
	page("/boards/{board}", s.serveBoard)
	page("/banks/{id}", s.serveBank)
	page("/runs/{id}", s.serveRun)
	page("/assets/{file}", serveAsset)
	for _, tab := range s.tabs {
		page(tab.Path, func(w http.ResponseWriter, r *http.Request) error { return s.serveTab(w, r, tab) })
	}
	api("timelines", s.apiTimelines)
	api("boards", apiBoards)
	api("summary", s.apiSummary)
	api("brief", s.apiBrief)
	api("panels/{id}", s.apiPanel)
	api("metrics", s.apiMetrics)
	api("runs/{id}", s.apiRun)
}

type handler func(http.ResponseWriter, *http.Request) error

// failure is an error with its HTTP status. Any other error means that NATS did not answer.
type failure struct {
	status  int
	message string
}

func (f failure) Error() string { return f.message }

func badRequest(format string, args ...any) error {
	return failure{http.StatusBadRequest, fmt.Sprintf(format, args...)}
}

func notFound(format string, args ...any) error {
	return failure{http.StatusNotFound, fmt.Sprintf(format, args...)}
}

func secured(serve handler, fail func(http.ResponseWriter, failure)) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Content-Security-Policy", contentPolicy)
		w.Header().Set("X-Content-Type-Options", "nosniff")
		w.Header().Set("Referrer-Policy", "same-origin")
		w.Header().Set("Cache-Control", "private, no-cache")
		err := serve(w, r)
		if err == nil || r.Context().Err() != nil {
			return
		}
		w.Header().Del("ETag")
		known, ok := errors.AsType[failure](err)
		if !ok {
			slog.Warn("a page could not be served", "path", r.URL.Path, "cause", err)
			known = failure{http.StatusServiceUnavailable, "results cannot be read just now; the service's log has the cause"}
		}
		fail(w, known)
	}
}

func serveAsset(w http.ResponseWriter, r *http.Request) error {
	name := "assets/" + r.PathValue("file")
	content, err := files.ReadFile(name)
	if name == "assets/brief.css" {
		content = []byte(brief.Style())
	} else if err != nil {
		return notFound("there is no such file")
	}
	w.Header().Set("ETag", `"`+events.Hash(content)+`"`)
	http.ServeContent(w, r, name, time.Time{}, bytes.NewReader(content))
	return nil
}
