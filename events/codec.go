package events

import (
	"errors"
	"fmt"
	"math"
	"strings"
	"time"
	"unicode"

	"github.com/go-json-experiment/json"
)

const (
	// MaxEventBytes bounds one event. A population of 100,000 households takes about two thirds of it.
	MaxEventBytes = 32 << 20
	// MaxNameBytes bounds a series, entity or source name.
	MaxNameBytes = 200
	// MaxFuture is how far known_at may lie beyond the time that the event was sent.
	MaxFuture = 24 * time.Hour

	earliestYear, latestYear = 1800, 2200
	largestSplit             = 1e4
)

var strict = json.RejectUnknownMembers(true)

// Encode checks the event and returns its JSON.
func (e *Event) Encode() ([]byte, error) {
	if err := e.Validate(); err != nil {
		return nil, err
	}
	return json.Marshal(e)
}

// ID returns the hash of the event's content, whatever the spacing, order and time zone it was sent in.
func (e *Event) ID() string {
	canonical := *e
	canonical.KnownAt, canonical.Batch = e.KnownAt.UTC(), ""
	canonical.Data = e.Data.Clone()
	// Both errors mean malformed data, which Decode and Encode refuse.
	_ = canonical.Data.Canonicalize()
	text, _ := json.Marshal(&canonical)
	return Hash(text)
}

// Decode reads and checks one event.
func Decode(text []byte) (e Event, err error) {
	if len(text) > MaxEventBytes {
		return Event{}, fmt.Errorf("the event is %d bytes; the limit is %d", len(text), MaxEventBytes)
	}
	e, ok := decodeFlat(text)
	if !ok {
		if e, err = decodeAny(text); err != nil {
			return Event{}, err
		}
	}
	return e, e.Validate()
}

func decodeAny(text []byte) (Event, error) {
	// Pointers tell a missing or null field from zero, which is a valid value and a valid date.
	var wire struct {
		Event
		Period *Date    `json:"period"`
		Value  *float64 `json:"value"`
	}
	if err := json.Unmarshal(text, &wire, strict); err != nil {
		return Event{}, PlainJSONError(err)
	}
	e := wire.Event
	if wire.Value != nil {
		e.Value = *wire.Value
	} else if e.Type.hasValue() || e.Type == Confirmation {
		return Event{}, errors.New("value is missing")
	}
	if wire.Period == nil {
		return Event{}, errors.New("period is missing")
	}
	e.Period = *wire.Period
	return e, nil
}

// DecodeStrict reads JSON into target and refuses fields that target lacks.
func DecodeStrict[T any](text []byte, target *T) error {
	if err := json.Unmarshal(text, target, strict); err != nil {
		return PlainJSONError(err)
	}
	return nil
}

// PlainJSONError rewords a decoding error so that it names the field, not Go's types.
func PlainJSONError(err error) error {
	semantic, ok := errors.AsType[*json.SemanticError](err)
	if !ok {
		return fmt.Errorf("not valid JSON: %.300s", strings.TrimPrefix(err.Error(), "jsontext: "))
	}
	field := strings.ReplaceAll(strings.TrimPrefix(string(semantic.JSONPointer), "/"), "/", ".")
	switch {
	case errors.Is(err, json.ErrUnknownName):
		return fmt.Errorf("unknown field %.200q", field)
	case field == "":
		return errors.New("expected a JSON object")
	case semantic.Err != nil:
		return fmt.Errorf("%.200s: %.300s", field, semantic.Err.Error())
	default:
		return fmt.Errorf("%.200s must be of type %s, not a JSON %s", field, semantic.GoType.Kind(), semantic.JSONKind)
	}
}

func (t Type) hasValue() bool {
	return t == Observation || t == FundNAV || t == FundFlow || t.IsFirmValue()
}

// Validate checks all that can be checked without the catalogue.
func (e *Event) Validate() error {
	if e.V != Version {
		return fmt.Errorf("v is %d; this release reads version %d", e.V, Version)
	}
	if err := e.validateSubject(); err != nil {
		return err
	}
	if e.KnownAt.IsZero() {
		return errors.New("known_at is missing")
	}
	if year := e.KnownAt.UTC().Year(); year < earliestYear || year > latestYear {
		return fmt.Errorf("known_at is in the year %d; it must be from %d to %d", year, earliestYear, latestYear)
	}
	// A day's grace covers producers east of Greenwich.
	if e.Period > DateOf(e.KnownAt)+1 {
		return fmt.Errorf("period %s is after known_at %s: nothing is observed before it happens",
			e.Period, DateOf(e.KnownAt))
	}
	if e.Period.Time().Year() < earliestYear {
		return fmt.Errorf("period %s is before %d", e.Period, earliestYear)
	}
	return e.validateValue()
}

// members says which of an event's optional members a type needs. It takes none of the others.
type members struct{ series, entity, data bool }

func (t Type) members() (needed members, known bool) {
	switch t {
	case Observation:
		return members{series: true}, true
	case FundNAV, FundFlow:
		return members{entity: true}, true
	case FundHoldings, BankFiling, FDICFilings, Roster, Confirmation:
		return members{entity: true, data: true}, true
	case Interbank, Households, Calibration, EndOfDay, FirmRoster, Retraction, BatchOpened:
		return members{data: true}, true
	}
	return members{entity: true}, t.IsFirmValue()
}

func (e *Event) validateSubject() error {
	needed, known := e.Type.members()
	if !known {
		return fmt.Errorf("unknown type %.40q", e.Type)
	}
	// A confirmation is about a fund's NAV or else a series.
	if e.Type == Confirmation && e.Entity == "" {
		needed.series, needed.entity = true, false
	}
	for _, field := range [...]struct {
		name        string
		set, needed bool
	}{
		{"series", e.Series != "", needed.series},
		{"entity", e.Entity != "", needed.entity},
		{"data", len(e.Data) > 0, needed.data},
	} {
		if field.needed && !field.set {
			return fmt.Errorf("%s is missing", field.name)
		}
		if field.set && !field.needed {
			return fmt.Errorf("an event of type %s takes no %s", e.Type, field.name)
		}
	}
	return errors.Join(
		CheckName("series", e.Series), CheckName("entity", e.Entity),
		CheckName("source", e.Source), CheckName("batch", e.Batch),
	)
}

func (e *Event) validateValue() error {
	switch {
	case math.IsNaN(e.Value) || math.IsInf(e.Value, 0):
		return errors.New("value is not a finite number")
	case !(e.TotalReturn >= 0) || math.IsInf(e.TotalReturn, 0):
		return errors.New("total_return must be above zero")
	case e.Split != 0 && !IsSplit(e.Split):
		return fmt.Errorf("split is %g; it is the number of new units for each old one, such as 2 or 0.1", e.Split)
	case !(e.Distribution >= 0 && e.Distribution <= largestSplit*math.Abs(e.Value)):
		return fmt.Errorf("distribution is %g; it is the cash paid on each unit", e.Distribution)
	case e.Type == FundNAV && e.Value <= 0:
		return fmt.Errorf("value is %g; a NAV must be above zero", e.Value)
	case e.Type == FundFlow && (e.Value < -1 || e.Value > 10):
		return fmt.Errorf("value is %g; a flow is a fraction of assets, from -1 to 10", e.Value)
	case e.Type.IsFirmValue():
		return e.validateFirmValue()
	}
	return nil
}

// IsSplit reports whether a number of new units for each old one is plausible.
func IsSplit(units float64) bool { return units >= 1/largestSplit && units <= largestSplit }

// CheckName refuses a name that is too long or holds control characters. Any other text is a valid name.
func CheckName(field, name string) error {
	if len(name) > MaxNameBytes {
		return fmt.Errorf("%s is %d bytes long; the limit is %d", field, len(name), MaxNameBytes)
	}
	if strings.ContainsFunc(name, unicode.IsControl) {
		return fmt.Errorf("%s %q holds a control character", field, name)
	}
	return nil
}

// WithData returns an event whose Data is the JSON of data.
func WithData[T any](kind Type, entity string, period Date, knownAt time.Time, data T) (Event, error) {
	text, err := json.Marshal(data, json.Deterministic(true))
	if err != nil {
		return Event{}, fmt.Errorf("encode %s %s: %w", kind, entity, err)
	}
	e := Event{V: Version, Type: kind, Entity: entity, Period: period, KnownAt: knownAt, Data: text}
	return e, e.Validate()
}
