package tracker

import (
	"context"
	"log/slog"
	"maps"
	"slices"

	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/fold"
)

// reportDropped says which stored events a changed catalogue leaves out. Those that were never
// refused before become dead letters, which are written before the first run under that catalogue.
func (t *tracker) reportDropped(ctx context.Context) error {
	if t.last.Catalogue == t.catalogueHash {
		return nil
	}
	refused, err := refusedUpTo(ctx, t.Env, t.last.Offsets)
	if err != nil || len(refused) == 0 {
		return err
	}
	for _, d := range droppedSeries(refused) {
		slog.Warn("the catalogue leaves stored values out; widen or restore its entry to count them",
			"series", d.Subject, "values", d.values, "from", d.From, "to", d.To, "reason", d.reason)
	}
	letters, err := t.Log.DeadLetters(ctx)
	if err != nil {
		return err
	}
	listed := map[string]bool{}
	for _, letter := range letters {
		listed[letter.Place()] = true
	}
	unlisted := slices.DeleteFunc(refused, func(letter events.DeadLetter) bool { return listed[letter.Place()] })
	t.reader.Tally.Refused = append(t.reader.Tally.Refused, unlisted...)
	return nil
}

func refusedUpTo(ctx context.Context, env Env, offsets events.Offsets) ([]events.DeadLetter, error) {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	reader, err := fold.Open(ctx, env.Log, nil, env.Catalogue, nil)
	if err != nil {
		return nil, err
	}
	// With its clock at zero the fold would hold every event as not yet known.
	reader.State.Advance(events.NewDate(2201, 1, 1).Time())
	err = reader.ReadTo(ctx, offsets)
	return reader.Tally.Refused, err
}

// dropped is the refused values of one series, with the first one's reason.
type dropped struct {
	events.Span
	values int
	reason string
}

func droppedSeries(refused []events.DeadLetter) []dropped {
	bySeries := map[string]dropped{}
	for _, letter := range refused {
		// An observation is shorter than an excerpt.
		e, err := events.Decode([]byte(letter.Excerpt))
		if err != nil || e.Type != events.Observation {
			continue
		}
		d, seen := bySeries[e.Series]
		if !seen {
			d = dropped{Span: events.Span{Subject: e.Series, From: e.Period, To: e.Period}, reason: letter.Reason}
		}
		d.From, d.To = min(d.From, e.Period), max(d.To, e.Period)
		d.values++
		bySeries[e.Series] = d
	}
	var all []dropped
	for _, id := range slices.Sorted(maps.Keys(bySeries)) {
		all = append(all, bySeries[id])
	}
	return all
}
