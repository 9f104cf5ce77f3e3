// Package scoring gives the page a scorecard of a timeline's own history, computed when it is first asked for.
package scoring

import (
	"context"
	"errors"
	"fmt"
	"html/template"
	"io/fs"
	"log/slog"
	"net/http"
	"os"
	"path/filepath"
	"runtime/debug"
	"strings"
	"sync"
	"time"

	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/schemas"
	"github.com/riskmon/riskmon/services/alerter/rules"
	"github.com/riskmon/riskmon/services/bus"
	"github.com/riskmon/riskmon/services/internal/rewind"
	"github.com/riskmon/riskmon/services/kafkalog"
	"github.com/riskmon/riskmon/services/validate"
	"github.com/riskmon/riskmon/services/web"
)

const (
	noteKey = "scorecard"
	// newEvents is how many events make a scorecard out of date within its month.
	newEvents = 20_000
	// retryAfter is how long a failure stands before a reader's visit tries again.
	retryAfter = time.Minute
)

// Env is what scorecards are made from.
type Env struct {
	// Kafka is nil in a process that does not read the log.
	Kafka     *kafkalog.Client
	Bus       *bus.Bus
	Catalogue *schemas.Catalogue
	Rules     []rules.Rule
	// Published is a folder of published indices, or empty. State may hold a scorecard that the user saved.
	Published, State string
}

// Scorer makes one scorecard at a time and keeps each in NATS. It is safe for concurrent use.
type Scorer struct {
	env  Env
	jobs chan job

	mutex sync.Mutex
	// working names the timeline being scored, and share says how far that has got.
	working string
	share   float64
	failed  map[string]failure
}

type job struct {
	log  *kafkalog.Log
	last *events.RunRecord
}

type failure struct {
	at  time.Time
	err error
}

// kept is a scorecard and what it was made from.
type kept struct {
	Basis string              `json:"basis"`
	Card  *validate.Scorecard `json:"card"`
}

// New returns a scorer. The caller must call Run.
func New(env Env) *Scorer {
	return &Scorer{env: env, jobs: make(chan job, 1), failed: make(map[string]failure)}
}

// Run computes the scorecards that readers ask for until ctx ends.
func (s *Scorer) Run(ctx context.Context) error {
	for {
		select {
		case <-ctx.Done():
			return nil
		case j := <-s.jobs:
			err := s.score(ctx, j)
			// Scoring holds several copies of the history, which a monitor should not keep.
			debug.FreeOSMemory()
			s.mutex.Lock()
			if err != nil && ctx.Err() == nil {
				slog.Warn("the scorecard could not be made", "timeline", s.working, "cause", err)
				s.failed[s.working] = failure{time.Now(), err}
			}
			s.working, s.share = "", 0
			s.mutex.Unlock()
		}
	}
}

func (s *Scorer) basisOf(last *events.RunRecord) string {
	return events.Hash(fmt.Append(nil, last.Model, last.Catalogue, last.Run.Day.Month(), last.Run.Last,
		last.Offsets.Total()/newEvents, s.env.Published))
}

func (s *Scorer) score(ctx context.Context, j job) error {
	timeline := s.env.Bus.Timeline(j.log.Timeline())
	history, err := rewind.Load(ctx, j.log, timeline, s.env.Catalogue, j.last)
	if err != nil {
		return err
	}
	in := validate.Input{
		Catalogue: s.env.Catalogue, Feed: history.Values(), Calibration: history.Calibration(), Rules: s.env.Rules,
		Progress: func(_ events.Date, share float64) {
			s.mutex.Lock()
			defer s.mutex.Unlock()
			s.share = share
		},
	}
	if s.env.Published != "" {
		if in.Published, _, err = validate.ReadPublished(s.env.Published); err != nil {
			return fmt.Errorf("published: %w", err)
		}
	}
	card, err := validate.Run(ctx, in)
	if err != nil {
		return err
	}
	return bus.SaveNote(ctx, timeline, noteKey, kept{s.basisOf(j.last), card})
}

var remarks = template.Must(template.New("").Parse(`
{{- with .Failure}}<p class="notice warning"><strong>The scorecard could not be made.</strong> {{.}}</p>{{end}}
{{- with .Progress}}<p class="notice" data-reload><strong>Scoring this timeline's history: {{.}}.</strong>
It steps through every day, which takes a minute or two. This page fills in by itself.</p>{{end}}
{{- if .Unpublished}}<p class="notice">Comparisons with published stress indices and recession dates need those
files: name their folder as <code>published</code> in the config.</p>{{end}}<br>`))

type remarksView struct {
	Failure, Progress string
	Unpublished       bool
}

// Render is the Scorecard tab. A scorecard saved in the state folder comes before the timeline's own.
func (s *Scorer) Render(r *http.Request, view web.View) (template.HTML, error) {
	_, err := os.Stat(filepath.Join(s.env.State, validate.SavedName))
	if !errors.Is(err, fs.ErrNotExist) || s.env.Kafka == nil {
		return validate.Page(s.env.State)
	}
	ctx := r.Context()
	log, err := s.env.Kafka.Open(ctx, view.Timeline)
	if err != nil {
		return "", err
	}
	last, _, err := log.LastRun(ctx)
	if err != nil || last == nil {
		return "", errors.Join(err, errors.New("the timeline's last run cannot be read"))
	}
	var have kept
	if err := bus.LoadNote(ctx, s.env.Bus.Timeline(view.Timeline), noteKey, &have); err != nil {
		have = kept{}
	}
	said := remarksView{Unpublished: have.Card != nil && s.env.Published == ""}
	if have.Basis != s.basisOf(last) {
		said.Progress, said.Failure = s.ask(job{log, last})
	}
	var out strings.Builder
	if err := remarks.Execute(&out, said); err != nil || have.Card == nil {
		return template.HTML(out.String()), err
	}
	card, err := have.Card.HTML()
	return template.HTML(out.String()) + card, err
}

// ask starts a job unless one is under way, and says how it stands.
func (s *Scorer) ask(j job) (progress, failed string) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	name := j.log.Timeline()
	if f, ok := s.failed[name]; ok && time.Since(f.at) < retryAfter {
		return "", f.err.Error()
	}
	if s.working == "" {
		s.working = name
		s.jobs <- j
	}
	if s.working != name {
		return "waiting for another timeline's", ""
	}
	return fmt.Sprintf("%.0f%% done", 100*s.share), ""
}
