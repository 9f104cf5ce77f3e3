package history

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"

	"github.com/riskmon/riskmon/engine/state"
	"github.com/riskmon/riskmon/events"
)

// holdsEvents reports whether JSON text starts with one of riskmon's own events, alone or in an array.
func holdsEvents(text string) bool {
	var first struct {
		V    jsontext.Value `json:"v"`
		Type jsontext.Value `json:"type"`
	}
	text = strings.TrimLeft(text, "[ \t\r\n")
	err := json.UnmarshalDecode(jsontext.NewDecoder(strings.NewReader(text)), &first)
	return err == nil && first.V != nil && first.Type != nil
}

// readEvents takes events as they stand, with their own known_at, once the fold would admit them.
func (r *reader) readEvents(text string) error {
	if r.Series != "" || r.Column != "" || r.Scale != 0 {
		return errors.New("the file holds events, which name their series and unit; give no series, column or scale")
	}
	rules := state.Rules{Catalogue: r.catalogue, CheckCalibration: func([]byte) error {
		return errors.New("a data file cannot change the calibration; set it in the config")
	}}
	decoder := jsontext.NewDecoder(strings.NewReader(text))
	for count := 1; ; {
		if kind := decoder.PeekKind(); kind == '[' || kind == ']' {
			if _, err := decoder.ReadToken(); err != nil {
				return events.PlainJSONError(err)
			}
			continue
		}
		value, err := decoder.ReadValue()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return fmt.Errorf("event %d: %w", count, events.PlainJSONError(err))
		}
		e, err := r.decodeEvent(value, rules)
		if err != nil {
			return fmt.Errorf("line %d: %w", 1+strings.Count(text[:decoder.InputOffset()], "\n"), err)
		}
		r.verbatim = append(r.verbatim, e)
		count++
	}
}

func (r *reader) decodeEvent(text []byte, rules state.Rules) (events.Event, error) {
	e, err := events.Decode(text)
	switch {
	case err != nil:
		return e, err
	case e.Type == events.EndOfDay:
		return e, errors.New("an end_of_day mark belongs to a replay; remove it")
	case e.Type == events.Retraction || e.Type == events.BatchOpened:
		return e, fmt.Errorf("a %s belongs to the log that it was sent to;"+
			" remove it, and any events that were retracted", e.Type)
	case e.KnownAt.After(r.Now.Add(events.MaxFuture)):
		return e, fmt.Errorf("known_at %s is in the future", e.KnownAt.Format("2006-01-02T15:04:05Z07:00"))
	}
	return e, rules.Admit(&e)
}
