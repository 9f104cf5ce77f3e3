package chain

import (
	"fmt"

	"github.com/go-json-experiment/json"

	"github.com/riskmon/riskmon/events"
)

// Part is an input or a stage's output, with the hash that stands for it in the keys of later stages.
type Part[T any] struct {
	origin
	Value T
}

type origin struct {
	Hash       string
	Provenance events.Provenance
	// Missing is the cause when there is no value.
	Missing string
}

// Optional is a Part that a stage can do without. Check OK before reading Value.
type Optional[T any] struct{ Part[T] }

// NewPart returns a part identified by its content, as for an input that a what-if replaces.
func NewPart[T any](value T, provenance events.Provenance) Part[T] {
	text, err := encode(value)
	if err != nil {
		return missing[T](err.Error())
	}
	return Part[T]{origin{Hash: events.Hash(text), Provenance: provenance}, value}
}

func missing[T any](cause string) Part[T] {
	return Part[T]{origin: origin{Hash: events.Hash([]byte(cause)), Missing: cause}}
}

// pick returns one piece of a part as a part of its own, without hashing the piece.
func pick[T, Piece any](whole Part[T], name string, piece func(T) Piece) Part[Piece] {
	part := Part[Piece]{origin: whole.origin}
	if whole.OK() {
		part.Hash, part.Value = whole.Hash+"/"+name, piece(whole.Value)
	}
	return part
}

// OK reports whether the part has a value.
func (o origin) OK() bool { return o.Hash != "" && o.Missing == "" }

// MarshalText writes what a stage's key needs of the part.
func (o origin) MarshalText() ([]byte, error) { return []byte(o.Hash + o.Provenance.String()), nil }

func (o origin) need() (from origin, required bool) { return o, true }

func (o Optional[T]) need() (from origin, required bool) { return o.origin, false }

// dependency is any Part or Optional among a stage's inputs.
type dependency interface {
	need() (from origin, required bool)
}

func encode[T any](value T) ([]byte, error) {
	text, err := json.Marshal(value, json.Deterministic(true))
	if err != nil {
		return nil, fmt.Errorf("cannot encode %T: %w", value, err)
	}
	return text, nil
}
