package live

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/riskmon/riskmon/engine/state"
	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/schemas"
	"github.com/riskmon/riskmon/services/feed/history"
	"github.com/riskmon/riskmon/services/kafkalog"
)

const (
	// longRevision is a number of values, about a quarter of daily ones, beyond a correction by hand.
	longRevision = 60
	// spansPerManifest keeps a manifest well within Kafka's default size of a message.
	spansPerManifest = 2000
	// filesPerManifest is enough to recognise a batch by.
	filesPerManifest = 20
)

// Plan is what an ingest would send, and what its user should know first.
type Plan struct {
	// Events are those that are new or revised.
	Events []events.Event
	// Rewrites are the series of which most would be revised.
	Rewrites []history.Overlap
	// Outranked says, a line for each cause, what would change nothing.
	Outranked []string
	// Doubts are those that the screen would have about the values.
	Doubts []state.Doubt

	repeats []events.Span
}

// Prepare holds events, ordered by known_at, against the log. Unless the units are
// vouched for, it refuses values that differ in unit from those in the log.
func Prepare(ctx context.Context, log *kafkalog.Log, catalogue *schemas.Catalogue,
	all []events.Event, vouched bool,
) (*Plan, error) {
	keys := map[string]bool{}
	for _, id := range state.Related() {
		keys[id] = true
	}
	for i := range all {
		keys[all[i].Key()] = true
	}
	f := newFolding(catalogue)
	if err := f.catchUp(ctx, log, withKeys(keys)); err != nil {
		return nil, err
	}
	if !vouched {
		if err := f.known.CheckUnits(all); err != nil {
			return nil, err
		}
	}
	p := &Plan{Events: f.known.Fresh(all, time.Now())}
	p.noteOverlaps(f.known.Overlaps(all))
	// A book goes whole or not at all, since its roster dates its entries.
	if !slices.ContainsFunc(p.Events, f.isNewFiling) {
		for _, e := range p.Events {
			if isFiling(e) {
				p.repeats = append(p.repeats, events.Span{Type: e.Type, Subject: e.Key(), From: e.Period, To: e.Period})
			}
		}
		p.Events = slices.DeleteFunc(p.Events, isFiling)
	}
	p.noteOutrankedFilings(f.fold, all)
	p.noteDoubts(f.fold)
	return p, nil
}

func (f *Feed) isNewFiling(e events.Event) bool {
	return isFiling(e) && f.filings[keyOf(&e)].hash != events.Hash(e.Data)
}

func (p *Plan) noteOverlaps(overlaps []history.Overlap) {
	for _, o := range overlaps {
		p.repeats = append(p.repeats, o.Repeats...)
		mostOfSeries := o.Revised > 1 && 2*o.Revised > o.Held
		mostOfOverlap := o.Revised >= longRevision && 2*o.Revised > o.Shared
		if mostOfSeries || mostOfOverlap {
			p.Rewrites = append(p.Rewrites, o)
		}
		if o.Outranked > 0 {
			p.Outranked = append(p.Outranked, fmt.Sprintf(
				"%d values of %s are outranked and change nothing: the log has other values from %s",
				o.Outranked, o.Subject, o.OutrankedBy))
		}
	}
}

func (p *Plan) noteOutrankedFilings(fold *state.State, all []events.Event) {
	first := slices.IndexFunc(all, isFiling)
	if first < 0 {
		return
	}
	for i := range all {
		if isFiling(all[i]) {
			fold.Add(&all[i])
		}
	}
	for _, outranked := range fold.Outranked(all[first].KnownAt) {
		p.Outranked = append(p.Outranked, outranked.String())
	}
}

func (p *Plan) noteDoubts(fold *state.State) {
	before := fold.Doubts()
	for i := range p.Events {
		fold.Add(&p.Events[i])
	}
	p.Doubts = slices.DeleteFunc(fold.Doubts(), func(d state.Doubt) bool { return slices.Contains(before, d) })
}

// Send publishes the plan as one batch, and returns its id, or "" if there is nothing to send.
// It returns the id with an error too, once some of the batch may be in the log.
func (p *Plan) Send(ctx context.Context, log *kafkalog.Log, files []string) (batch string, err error) {
	if len(p.Events) == 0 {
		return "", nil
	}
	// The time is in the id, so that a file sent again after a retraction is a new batch.
	now := time.Now().UTC()
	batch = events.Hash(fmt.Append(nil, now.UnixNano(), files, len(p.Events)))[:12]
	manifest := events.Manifest{Files: files[:min(len(files), filesPerManifest)], Events: len(p.Events)}
	var opening []events.Event
	for rest := p.repeats; opening == nil || len(rest) > 0; rest = rest[len(manifest.Repeats):] {
		manifest.Repeats = rest[:min(len(rest), spansPerManifest)]
		e, err := events.WithData(events.BatchOpened, "", events.DateOf(now), now, manifest)
		if err != nil {
			return "", err
		}
		e.Batch = batch
		opening = append(opening, e)
	}
	for i := range p.Events {
		p.Events[i].Batch = batch
	}
	// The manifest goes first, so that a batch that is cut short can still be found.
	if err := log.Publish(ctx, opening); err != nil {
		return "", err
	}
	return batch, log.Publish(ctx, p.Events)
}

// Ingest publishes what Prepare finds new or revised, in no batch and without a question,
// and returns how much that was.
func Ingest(ctx context.Context, log *kafkalog.Log, catalogue *schemas.Catalogue,
	all []events.Event, vouched bool,
) (int, error) {
	plan, err := Prepare(ctx, log, catalogue, all, vouched)
	if err != nil {
		return 0, err
	}
	return len(plan.Events), log.Publish(ctx, plan.Events)
}
