package web

import (
	"context"
	"errors"
	"log/slog"
	"slices"
	"sync"
	"time"

	"github.com/nats-io/nats.go/jetstream"
	"golang.org/x/sync/errgroup"

	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/bus"
	"github.com/riskmon/riskmon/services/retry"
	"github.com/riskmon/riskmon/services/web/store"
)

const (
	// mostGuests bounds the timelines held in memory beside the home one.
	mostGuests = 3
	// overlap is how many of the newest results are read twice, since the stream of days trails the stream of results.
	overlap = 256
	// watchInterval is how often a follower checks that its streams are the ones that it loaded, and retries a failure.
	watchInterval = 2 * time.Second
	// listPatience bounds the wait for the list of timelines: pages are served from memory while NATS is away.
	listPatience = time.Second
)

// followed is a timeline held in memory and kept up to date.
type followed struct {
	name string
	// loaded is closed once the store has what NATS held at the start, or reading has failed.
	loaded chan struct{}
	stop   context.CancelFunc

	mu    sync.Mutex
	store *store.Store
	// loads counts the stores so far, and down says that the last attempt to read failed.
	loads int
	down  bool
}

// timelines loads each timeline when it is first asked for.
type timelines struct {
	bus       *bus.Bus
	home      string
	ctx       context.Context
	stop      context.CancelFunc
	followers sync.WaitGroup

	mu sync.Mutex
	// held is in order of last use.
	held  []*followed
	names []string
}

func newTimelines(b *bus.Bus, home string) *timelines {
	ctx, stop := context.WithCancel(context.Background())
	return &timelines{bus: b, home: home, ctx: ctx, stop: stop}
}

// Run follows the timelines that readers open until ctx ends, and then waits for their followers to stop.
// A live home is loaded at once; a replay that nobody looks at costs nothing.
func (s *Service) Run(ctx context.Context) error {
	t := s.timelines
	if t.home == events.Live {
		t.hold(t.home)
	}
	<-ctx.Done()
	t.mu.Lock()
	t.stop()
	t.mu.Unlock()
	t.followers.Wait()
	return nil
}

// list returns the timelines in NATS, or the last list known, with the home one first.
func (t *timelines) list(ctx context.Context) []string {
	ctx, cancel := context.WithTimeout(ctx, listPatience)
	defer cancel()
	names, err := t.bus.Timelines(ctx)
	t.mu.Lock()
	defer t.mu.Unlock()
	if err == nil {
		t.names = slices.DeleteFunc(names, func(name string) bool { return name == t.home })
	}
	return append([]string{t.home}, t.names...)
}

// open returns a timeline once it is loaded.
func (t *timelines) open(ctx context.Context, name string) (*followed, error) {
	if name != t.home && !slices.Contains(t.list(ctx), name) {
		return nil, notFound("there is no timeline %.60q", name)
	}
	f := t.hold(name)
	select {
	case <-f.loaded:
		return f, nil
	case <-ctx.Done():
		return nil, ctx.Err()
	case <-t.ctx.Done():
		return nil, errors.New("the service is stopping")
	}
}

func (t *timelines) hold(name string) *followed {
	t.mu.Lock()
	defer t.mu.Unlock()
	if at := slices.IndexFunc(t.held, func(f *followed) bool { return f.name == name }); at >= 0 {
		f := t.held[at]
		t.held = append(slices.Delete(t.held, at, at+1), f)
		return f
	}
	if len(t.held) > mostGuests {
		at := slices.IndexFunc(t.held, func(f *followed) bool { return f.name != t.home })
		t.held[at].stop()
		t.held = slices.Delete(t.held, at, at+1)
	}
	ctx, stop := context.WithCancel(t.ctx)
	f := &followed{name: name, loaded: make(chan struct{}), stop: stop, store: new(store.Store)}
	t.held = append(t.held, f)
	if ctx.Err() == nil {
		t.followers.Go(func() { f.run(ctx, t.bus.Timeline(name)) })
	}
	return f
}

func (f *followed) state() (s *store.Store, loads int, down bool) {
	f.mu.Lock()
	defer f.mu.Unlock()
	return f.store, f.loads, f.down
}

// run loads and follows, and after any failure does so again, while readers keep the store that they had.
func (f *followed) run(ctx context.Context, timeline *bus.Timeline) {
	announce := sync.OnceFunc(func() { close(f.loaded) })
	for ctx.Err() == nil {
		err := follow(ctx, timeline, func(loaded *store.Store) {
			f.mu.Lock()
			f.store, f.loads, f.down = loaded, f.loads+1, false
			f.mu.Unlock()
			announce()
		})
		// A timeline that is yet to be created, or was dropped, is empty and not broken.
		gone := errors.Is(err, jetstream.ErrStreamNotFound) || errors.Is(err, errReplaced)
		f.mu.Lock()
		if !gone && !f.down && ctx.Err() == nil {
			slog.Warn("the page cannot follow a timeline", "timeline", f.name, "cause", err)
		}
		f.down = !gone
		if gone {
			f.store, f.loads = new(store.Store), 0
		}
		f.mu.Unlock()
		announce()
		select {
		case <-ctx.Done():
		case <-time.After(watchInterval):
		}
	}
}

var errReplaced = errors.New("the timeline was dropped and made again")

// follow loads a timeline into a new store, hands it over, and keeps it current until it fails.
func follow(ctx context.Context, timeline *bus.Timeline, loaded func(*store.Store)) error {
	s := new(store.Store)
	results, alerts, err := load(ctx, timeline, s)
	if err != nil {
		return err
	}
	loaded(s)
	group, ctx := errgroup.WithContext(ctx)
	group.Go(func() error { return timeline.Results().Follow(ctx, results, each(s.AddResult)) })
	group.Go(func() error { return timeline.Alerts().Follow(ctx, alerts, each(s.AddAlert)) })
	if timeline.IsLive() {
		// Decades of it must not hold up today's page.
		group.Go(func() error { return followPast(ctx, timeline, s) })
	}
	group.Go(func() error {
		for {
			select {
			case <-ctx.Done():
				return ctx.Err()
			case <-time.After(watchInterval):
			}
			if end, err := timeline.Results().End(ctx); err != nil {
				return err
			} else if end.Stream != results.Stream {
				return errReplaced
			}
		}
	})
	return group.Wait()
}

// followPast waits for the stream, which is missing until a service of this release has made it.
func followPast(ctx context.Context, timeline *bus.Timeline, s *store.Store) error {
	for {
		err := timeline.Past().Follow(ctx, bus.Position{}, each(s.AddResult))
		if !errors.Is(err, jetstream.ErrStreamNotFound) || !retry.Sleep(ctx, watchInterval) {
			return err
		}
	}
}

// load reads what NATS holds now, and returns the positions from which to follow.
func load(ctx context.Context, timeline *bus.Timeline, s *store.Store) (results, alerts bus.Position, err error) {
	if results, err = timeline.Results().End(ctx); err != nil {
		return results, alerts, err
	}
	if alerts, err = timeline.Alerts().End(ctx); err != nil {
		return results, alerts, err
	}
	if err := timeline.Days().Drain(ctx, bus.Position{}, each(s.AddResult)); err != nil {
		return results, alerts, err
	}
	if timeline.Name() == events.Live {
		var recent bus.Position
		if results.Seq > overlap {
			recent = bus.Position{Stream: results.Stream, Seq: results.Seq - overlap}
		}
		if err := timeline.Results().Drain(ctx, recent, each(s.AddResult)); err != nil {
			return results, alerts, err
		}
	}
	return results, alerts, timeline.Alerts().Drain(ctx, bus.Position{}, each(s.AddAlert))
}

func each[T any](add func(*T)) func([]bus.Entry[T]) error {
	return func(entries []bus.Entry[T]) error {
		for _, entry := range entries {
			add(entry.Value)
		}
		return nil
	}
}
