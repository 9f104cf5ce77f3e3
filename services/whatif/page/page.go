// Package page offers what-if on the built-in page and as a JSON route, within fixed bounds on work and memory.
package page

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net/http"
	"reflect"
	"slices"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/schemas"
	"github.com/riskmon/riskmon/services/audit"
	"github.com/riskmon/riskmon/services/bus"
	"github.com/riskmon/riskmon/services/feed/table"
	"github.com/riskmon/riskmon/services/kafkalog"
	"github.com/riskmon/riskmon/services/web"
	"github.com/riskmon/riskmon/services/whatif"
)

const (
	// keptRuns is the number of loaded runs held, each with its whole fold.
	keptRuns = 2
	// mostBytes bounds a request's body or query, and mostChanges its changes.
	mostBytes, mostChanges = 32 << 10, 50
	// longestWait is for a turn, and longestLoad for reading the log.
	longestWait, longestLoad = 10 * time.Second, 2 * time.Minute
)

var errNoKafka = errors.New("what-if reads the Kafka log, and this process has no Kafka connection; " +
	"give it the brokers' address, or use the riskmon whatif command")

// Service answers one question at a time.
type Service struct {
	// Checkpoints may be set before Attach, as in audit.Found.
	Checkpoints *bus.Bus

	kafka     *kafkalog.Client
	catalogue *schemas.Catalogue
	home      string

	// turn is held while a question is answered. It guards loaded, whose last entry is the newest used.
	turn   chan struct{}
	wait   time.Duration
	loaded []loadedRun
}

type loadedRun struct {
	record events.RunRecord
	base   *whatif.Base
}

// New returns a service whose questions go to the timeline named home unless they name another. kafka may be nil.
func New(kafka *kafkalog.Client, catalogue *schemas.Catalogue, home string) *Service {
	return &Service{kafka: kafka, catalogue: catalogue, home: home, turn: make(chan struct{}, 1), wait: longestWait}
}

// Attach adds the tab to the site, whose own routes must not be added yet, and the JSON route to mux.
func (s *Service) Attach(site *web.Service, mux *http.ServeMux) {
	site.AddTab(web.Tab{Path: "/whatif", Title: "What if", Render: s.render})
	mux.HandleFunc("GET /whatif/form.css", func(w http.ResponseWriter, r *http.Request) {
		http.ServeFileFS(w, r, files, "form.css")
	})
	mux.HandleFunc("POST /api/v1/whatif", s.serveJSON)
}

// request is a question with its run.
type request struct {
	Timeline string   `json:"timeline"`
	Run      string   `json:"run"`
	Changes  []string `json:"changes"`
	// Path is the text of a scenario file.
	Path string `json:"path"`
	All  bool   `json:"all"`
}

func (r request) question() (q whatif.Question, err error) {
	q = whatif.Question{Changes: r.Changes, Bounded: true}
	switch path := strings.TrimSpace(r.Path); {
	case len(r.Changes) > mostChanges:
		err = fmt.Errorf("give at most %d changes", mostChanges)
	case len(r.Changes) == 0 && path == "":
		err = errors.New("give at least one change, or a macro path")
	case !utf8.ValidString(path) || strings.HasPrefix(path, "PK\x03\x04"):
		// An archive could unpack to far more than the request's size.
		err = errors.New("give the macro path as CSV text")
	case path != "":
		q.Path, err = whatif.ReadFedPath("the path given", []byte(path), table.Format{})
	}
	return q, err
}

// answer returns an HTTP status with any error.
func (s *Service) answer(ctx context.Context, r request) (*whatif.Comparison, int, error) {
	if s.kafka == nil {
		return nil, http.StatusServiceUnavailable, errNoKafka
	}
	question, err := r.question()
	if err != nil {
		return nil, http.StatusBadRequest, err
	}
	ctx, stop := context.WithTimeout(ctx, longestLoad)
	defer stop()
	select {
	case s.turn <- struct{}{}:
		defer func() { <-s.turn }()
	case <-time.After(s.wait):
		return nil, http.StatusTooManyRequests, errors.New("another what-if is being computed; try again shortly")
	case <-ctx.Done():
		return nil, http.StatusServiceUnavailable, ctx.Err()
	}

	found, err := audit.Find(ctx, s.kafka, r.Timeline, r.Run)
	if err != nil && s.kafka.Ping(ctx) == nil {
		return nil, http.StatusNotFound, err
	}
	var base *whatif.Base
	if err == nil {
		found.Checkpoints = s.Checkpoints
		base, err = s.load(ctx, found)
	}
	if err != nil {
		slog.Warn("a run could not be loaded for a what-if", "cause", err)
		return nil, http.StatusServiceUnavailable,
			errors.New("the run cannot be read from the log just now; the service's log has the cause")
	}
	comparison, err := base.Compare(question, r.All)
	if err != nil {
		return nil, http.StatusBadRequest, err
	}
	return comparison, http.StatusOK, nil
}

// load compares whole records, as a timeline that is deleted and made again uses the same ids.
func (s *Service) load(ctx context.Context, found *audit.Found) (base *whatif.Base, err error) {
	if i := slices.IndexFunc(s.loaded,
		func(l loadedRun) bool { return reflect.DeepEqual(l.record, found.Record) }); i >= 0 {
		base = s.loaded[i].base
		s.loaded = slices.Delete(s.loaded, i, i+1)
	} else {
		s.loaded = slices.Delete(s.loaded, 0, max(0, len(s.loaded)+1-keptRuns))
		if base, err = whatif.Stored(ctx, found, s.catalogue); err != nil {
			return nil, err
		}
	}
	s.loaded = append(s.loaded, loadedRun{found.Record, base})
	return base, nil
}
