package fetch

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/schemas"
	"github.com/riskmon/riskmon/services/feed/history"
	"github.com/riskmon/riskmon/services/feed/table"
)

const (
	// overlapDays is how far back a daily series is asked for again, to catch its corrections.
	// Monthly and quarterly ones are always asked for whole, since revisions reach back years.
	overlapDays = 45
	// mostFailures is how many series in a row may run out of attempts before a publisher is left for this round.
	mostFailures = 3
)

// Store is where fetched values go.
type Store interface {
	// Known returns what the store holds that bears on a source.
	Known(schemas.Source) (*history.Known, error)
	// Add keeps a source's new and revised values, after which Known reflects them.
	Add(context.Context, schemas.Source, []events.Event) error
}

// Fetcher downloads the series of a catalogue.
type Fetcher struct {
	catalogue   *schemas.Catalogue
	options     Options
	fred, valet *server
	now         func() time.Time
}

// New returns a fetcher. It makes no request.
func New(catalogue *schemas.Catalogue, options Options) (*Fetcher, error) {
	key, err := options.key()
	if err := errors.Join(options.Validate(), err); err != nil {
		return nil, err
	}
	return &Fetcher{catalogue, options, newServer(options, key), newServer(options, ""), time.Now}, nil
}

// Outcome is what came of asking one source for one series.
type Outcome struct {
	Series schemas.Series
	Source schemas.Source
	// Fresh counts the values that were new or revised.
	Fresh int
	Err   error

	from   events.Date
	events []events.Event
}

// Round is the outcomes of one pass over the catalogue, in its order.
type Round []Outcome

// Once asks every FRED and Valet source for its series and adds to the store what it lacks.
// A source that fails does not stop the others. The error is the store's or the context's.
func (f *Fetcher) Once(ctx context.Context, store Store) (Round, error) {
	round, err := f.plan(store)
	if err != nil {
		return nil, err
	}
	var both sync.WaitGroup
	both.Go(func() { f.download(ctx, round, endpoint{"fred", f.fred, f.fred.fromFRED, f.adviceOnFRED()}) })
	both.Go(func() { f.download(ctx, round, endpoint{"valet", f.valet, f.valet.fromValet, ""}) })
	both.Wait()
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	// In catalogue order, a preferred source is stored before its fallback is compared with it.
	for i := range round {
		o := &round[i]
		known, err := store.Known(o.Source)
		if err != nil {
			return nil, err
		}
		fresh := known.Fresh(o.events, f.now())
		o.Fresh, o.events = len(fresh), nil
		if len(fresh) > 0 {
			if err := store.Add(ctx, o.Source, fresh); err != nil {
				return nil, err
			}
		}
	}
	return round, nil
}

func isFetchable(source schemas.Source) bool {
	return source.Publisher() == "fred" || source.Publisher() == "valet"
}

func (f *Fetcher) plan(store Store) (Round, error) {
	var round Round
	for _, series := range f.catalogue.All() {
		for _, source := range series.Sources {
			if !isFetchable(source) || isWithdrawn(series, source) {
				continue
			}
			known, err := store.Known(source)
			if err != nil {
				return nil, err
			}
			newest, held := known.Newest(series, source)
			if held && f.isComplete(series, newest) {
				continue
			}
			o := Outcome{Series: series, Source: source, from: f.options.Start}
			if held && series.Frequency == schemas.Daily {
				o.from = max(o.from, newest-overlapDays)
			}
			round = append(round, o)
		}
	}
	return round, nil
}

// isComplete reports whether a series has ended and the store has its last period.
func (f *Fetcher) isComplete(series schemas.Series, newest events.Date) bool {
	ended, err := events.ParseDate(series.Ended)
	return err == nil && series.EndedBefore(f.now()) && newest == events.PeriodStart(series.Frequency, ended)
}

// endpoint is a publisher, with the way to ask it for a series.
type endpoint struct {
	name   string
	server *server
	get    func(ctx context.Context, series schemas.Series, id string, from events.Date) ([]byte, error)
	// advice follows the error for a publisher that stalls or keeps failing.
	advice string
}

// download fills in one publisher's outcomes.
func (f *Fetcher) download(ctx context.Context, round Round, p endpoint) {
	p.server.startRound()
	var givenUp error
	// failed holds the outcomes in a row that ran out of attempts.
	var failed []*Outcome
	for i := range round {
		o := &round[i]
		if o.Source.Publisher() != p.name {
			continue
		}
		if givenUp != nil {
			o.Err = givenUp
			continue
		}
		content, err := p.get(ctx, o.Series, o.Source.ID(), o.from)
		o.Err = err
		switch {
		case err == nil:
			failed = nil
			o.events, o.Err = f.parse(o, content)
		case hasStatus(err, http.StatusNotFound) && o.Series.EndedBefore(f.now()):
			failed, o.Err = nil, nil
		case hasStatus(err, http.StatusForbidden):
			failed, o.Err = nil, fmt.Errorf("%w%s", err, p.advice)
		case isRefusal(err):
			failed = nil
		case errors.Is(err, errUnreachable), errors.Is(err, errBadKey):
			givenUp = err
		case errors.Is(err, errSilent):
			givenUp = fmt.Errorf("%w%s", err, p.advice)
			for _, earlier := range append(failed, o) {
				if earlier == o || errors.Is(earlier.Err, errTimedOut) {
					earlier.Err = givenUp
				}
			}
		default:
			failed = append(failed, o)
			if len(failed) == mostFailures {
				givenUp = fmt.Errorf("not asked for, after %d series in a row failed%s", mostFailures, p.advice)
			}
		}
	}
}

// adviceOnFRED names the ways round the filter in front of FRED's downloads.
func (f *Fetcher) adviceOnFRED() string {
	advice := ""
	if f.fred.secret == "" {
		advice = "; set FRED_API_KEY to use FRED's API instead (the key is free)"
	}
	if f.options.UserAgent != "" {
		advice += "; FRED may also object to fetch.user_agent, so try without it"
	}
	return advice
}

func (f *Fetcher) parse(o *Outcome, content []byte) ([]events.Event, error) {
	// A publisher's own unit and notation need no guessing; the range still applies.
	options := history.Options{Series: string(o.Source), Scale: 1, Now: f.now()}
	options.Decimal = table.Point
	all, _, err := history.Parse("the reply", content, f.catalogue, options)
	if errors.Is(err, history.ErrEmpty) {
		return nil, nil
	}
	for i := range all {
		all[i].Source = string(o.Source)
	}
	return all, err
}

// Summary counts a round's values and failures in one line.
func (r Round) Summary() string {
	fresh, changed, failed := 0, 0, 0
	for _, o := range r {
		fresh, changed = fresh+o.Fresh, changed+min(o.Fresh, 1)
		if o.Err != nil {
			failed++
		}
	}
	return fmt.Sprintf("%d new or revised values from %d of %d sources; %d failed", fresh, changed, len(r), failed)
}

// Err returns an error if any source failed.
func (r Round) Err() error {
	if failures := r.Failures(); len(failures) > 0 {
		return errors.New(strings.Join(failures, "\n"))
	}
	return nil
}

// Failures returns a line for each cause of failure, with the sources that it stopped.
func (r Round) Failures() []string {
	var causes []string
	stopped := map[string][]string{}
	for _, o := range r {
		if o.Err == nil {
			continue
		}
		cause := o.Err.Error()
		if stopped[cause] == nil {
			causes = append(causes, cause)
		}
		stopped[cause] = append(stopped[cause], string(o.Source))
	}
	for i, cause := range causes {
		causes[i] = fewOf(stopped[cause]) + ": " + cause
	}
	return causes
}

// AllFailed reports whether no source answered.
func (r Round) AllFailed() bool {
	return !slices.ContainsFunc(r, func(o Outcome) bool { return o.Err == nil })
}

func fewOf(names []string) string {
	const few = 3
	if len(names) > few+1 {
		return fmt.Sprintf("%s and %d more", strings.Join(names[:few], ", "), len(names)-few)
	}
	return strings.Join(names, ", ")
}
