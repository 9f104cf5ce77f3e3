package fetch

import (
	"context"
	"errors"
	"fmt"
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
	// patience is how many series in a row may fail, after all their attempts, before a publisher is left for this round.
	patience = 3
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
	both.Go(func() { f.download(ctx, round, "fred", f.fred.fromFRED) })
	both.Go(func() { f.download(ctx, round, "valet", f.valet.fromValet) })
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
		if o.Fresh, o.events = len(fresh), nil; len(fresh) > 0 {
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
			if !isFetchable(source) {
				continue
			}
			known, err := store.Known(source)
			if err != nil {
				return nil, err
			}
			o := Outcome{Series: series, Source: source, from: f.options.Start}
			if newest, ok := known.Newest(series, source); ok && series.Frequency == schemas.Daily {
				o.from = max(o.from, newest-overlapDays)
			}
			round = append(round, o)
		}
	}
	return round, nil
}

type download func(ctx context.Context, series schemas.Series, id string, from events.Date) ([]byte, error)

// download fills in one publisher's outcomes.
func (f *Fetcher) download(ctx context.Context, round Round, publisher string, get download) {
	var givenUp error
	failures := 0
	for i := range round {
		o := &round[i]
		if o.Source.Publisher() != publisher {
			continue
		}
		if o.Err = givenUp; givenUp != nil {
			continue
		}
		var content []byte
		content, o.Err = get(ctx, o.Series, o.Source.ID(), o.from)
		if _, refused := errors.AsType[*refusal](o.Err); o.Err == nil || refused {
			failures = 0
		} else if failures++; errors.Is(o.Err, errUnreachable) || errors.Is(o.Err, errBadKey) {
			givenUp = o.Err
		} else if failures == patience {
			givenUp = fmt.Errorf("not asked for, after %d series in a row failed", patience)
		}
		if o.Err == nil {
			o.events, o.Err = f.parse(o, content)
		}
	}
}

func (f *Fetcher) parse(o *Outcome, content []byte) ([]events.Event, error) {
	// A publisher's own unit and notation need no guessing; the range still applies.
	options := history.Options{Series: string(o.Source), Scale: 1, Now: f.now(), Format: table.Format{Decimal: table.Point}}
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
