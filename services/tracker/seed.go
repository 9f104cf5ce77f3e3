package tracker

import (
	"bytes"
	"context"
	"log/slog"
	"slices"
	"time"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/riskmon/riskmon/engine/chain"
	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/feed/bundled"
	"github.com/riskmon/riskmon/services/fold"
)

// configSource is the source of a calibration that a config asked for.
const configSource = "config"

// seed gives the live log the illustrative books before its first run, and the config's calibration.
func (t *tracker) seed(ctx context.Context) (err error) {
	var lacking []events.Event
	if t.last == nil {
		lacking, err = bundled.Books()
		if err != nil {
			return err
		}
	}
	last, standing, err := t.configured(ctx)
	if err != nil {
		return err
	}
	// Only a change in the config is published, so a restart undoes neither a calibration
	// that was sent as an event nor a retraction.
	switch wanted := canonical(t.Calibration); {
	case bytes.Equal(wanted, canonical(standing)):
	case bytes.Equal(wanted, canonical(last)):
		slog.Warn("the config's calibration was retracted and is not in force; change it, or send it as an event")
	default:
		slog.Info("publishing the config's calibration")
		now := time.Now().UTC()
		lacking = append(lacking, events.Event{
			V: events.Version, Type: events.Calibration, Period: events.DateOf(now), KnownAt: now,
			Source: configSource, Data: wanted,
		})
	}
	return t.Log.Publish(ctx, lacking)
}

// configured returns the calibration that a config last published, and the last such that has not been
// retracted. Either may be nil. It asks the log, which outlives NATS.
func (t *tracker) configured(ctx context.Context) (last, standing []byte, err error) {
	ends, err := t.Log.Ends(ctx, events.ControlTopic)
	if err != nil {
		return nil, nil, err
	}
	var published []events.Event
	var retracted events.Retractions
	rules := chain.Rules(t.Catalogue)
	for partition, end := range ends[events.ControlTopic] {
		for m, err := range t.Log.Scan(ctx, events.ControlTopic, partition, 0, end) {
			if err != nil {
				return nil, nil, err
			}
			var e events.Event
			switch refusal := fold.Check(rules, m, &e); {
			case refusal != nil:
			case e.Type == events.Calibration && e.Source == configSource:
				published = append(published, e)
			case e.Type == events.Retraction:
				scope, _ := e.Scope() // Check has read it once
				retracted.Add(scope)
			}
		}
	}
	slices.SortStableFunc(published, func(a, b events.Event) int { return a.KnownAt.Compare(b.KnownAt) })
	for _, e := range published {
		last = e.Data
		if !retracted.Covers(&e) {
			standing = e.Data
		}
	}
	return last, standing, nil
}

func canonical(overrides []byte) jsontext.Value {
	value := jsontext.Value(bytes.Clone(overrides))
	if len(value) == 0 {
		return jsontext.Value("{}")
	}
	_ = value.Canonicalize() // what is not JSON is refused when it is published
	return value
}
