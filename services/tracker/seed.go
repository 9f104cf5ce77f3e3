package tracker

import (
	"bytes"
	"context"
	"log/slog"
	"time"

	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/bus"
	"github.com/riskmon/riskmon/services/feed/bundled"
)

// configuredNote holds the calibration that a config last asked for.
const configuredNote = "tracker.calibration"

// seed gives the live log the illustrative books before its first run, and the config's calibration.
func (t *tracker) seed(ctx context.Context) error {
	now := time.Now().UTC()
	var lacking []events.Event
	if t.last == nil {
		books, err := bundled.Books()
		if err != nil {
			return err
		}
		lacking = books
	}
	// Only a change in the config is published, so a restart does not undo a calibration sent as an event.
	var configured []byte
	if err := bus.LoadNote(ctx, t.Timeline, configuredNote, &configured); err != nil {
		return err
	}
	if !bytes.Equal(configured, t.Calibration) {
		overrides := t.Calibration
		if len(overrides) == 0 {
			overrides = []byte("{}")
		}
		slog.Info("publishing the config's calibration")
		lacking = append(lacking, events.Event{V: events.Version, Type: events.Calibration, Period: events.DateOf(now), KnownAt: now, Source: "config", Data: overrides})
	}
	if err := t.Log.Publish(ctx, lacking); err != nil {
		return err
	}
	return bus.SaveNote(ctx, t.Timeline, configuredNote, t.Calibration)
}
