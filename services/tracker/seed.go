package tracker

import (
	"bytes"
	"context"
	"log/slog"
	"time"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/riskmon/riskmon/engine/chain"
	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/feed/bundled"
	"github.com/riskmon/riskmon/services/fold"
)

// seed gives the live log the illustrative books before its first run, and the config's calibration.
func (t *tracker) seed(ctx context.Context) (err error) {
	var lacking []events.Event
	if t.last == nil {
		lacking, err = bundled.Books()
		if err != nil {
			return err
		}
	}
	last, err := t.lastConfigured(ctx)
	if err != nil {
		return err
	}
	// Only a change in the config is published, so a restart does not undo a calibration sent as an event.
	wanted := canonical(t.Calibration)
	if !bytes.Equal(wanted, canonical(last)) {
		slog.Info("publishing the config's calibration")
		now := time.Now().UTC()
		lacking = append(lacking, events.Event{
			V: events.Version, Type: events.Calibration, Period: events.DateOf(now), KnownAt: now,
			Source: events.ConfigSource, Data: wanted,
		})
	}
	return t.Log.Publish(ctx, lacking)
}

// lastConfigured returns the calibration that a config last published, or nil.
// It asks the log, which outlives NATS. No retraction covers such a calibration.
func (t *tracker) lastConfigured(ctx context.Context) ([]byte, error) {
	ends, err := t.Log.Ends(ctx, events.ControlTopic)
	if err != nil {
		return nil, err
	}
	var last events.Event
	rules := chain.Rules(t.Catalogue)
	for partition, end := range ends[events.ControlTopic] {
		for m, err := range t.Log.Scan(ctx, events.ControlTopic, partition, 0, end) {
			if err != nil {
				return nil, err
			}
			var e events.Event
			refusal := fold.Check(rules, m, &e)
			configured := refusal == nil && e.Type == events.Calibration && e.Source == events.ConfigSource
			if configured && !e.KnownAt.Before(last.KnownAt) {
				last = e
			}
		}
	}
	return last.Data, nil
}

func canonical(overrides []byte) jsontext.Value {
	value := jsontext.Value(bytes.Clone(overrides))
	if len(value) == 0 {
		return jsontext.Value("{}")
	}
	_ = value.Canonicalize() // what is not JSON is refused when it is published
	return value
}
