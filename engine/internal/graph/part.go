package graph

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

// None is the output of a stage that only writes rows.
type None struct{}

// NewPart returns a part identified by its content.
func NewPart[T any](value T, provenance events.Provenance) Part[T] {
	text, err := Encode(value)
	if err != nil {
		return Missing[T](err.Error())
	}
	return Part[T]{origin{Hash: events.Hash(text), Provenance: provenance}, value}
}

// Missing returns a part that has no value, for the given cause.
func Missing[T any](cause string) Part[T] {
	return Part[T]{origin: origin{Hash: events.Hash([]byte(cause)), Missing: cause}}
}

// Maybe marks a part as one that a stage can do without.
func Maybe[T any](part Part[T]) Optional[T] { return Optional[T]{part} }

// Pick returns one piece of a part as a part of its own, without hashing the piece.
// name must tell the piece from any other of the same whole.
func Pick[T, Piece any](whole Part[T], name string, piece func(T) Piece) Part[Piece] {
	part := Part[Piece]{origin: whole.origin}
	if whole.OK() {
		part.Hash = whole.Hash + "/" + name
		part.Value = piece(whole.Value)
	}
	return part
}

// Rekey identifies a part by its value in place of its inputs, so that
// later stages are reused for as long as the value stays the same.
func Rekey[T any](part Part[T]) Part[T] {
	if !part.OK() {
		return part
	}
	return NewPart(part.Value, part.Provenance)
}

// Same reports whether two parts stand for the same value with the same provenance.
func Same[T any](a, b Part[T]) bool { return a.origin == b.origin }

// OK reports whether the part has a value.
func (o origin) OK() bool { return o.Hash != "" && o.Missing == "" }

// MarshalText writes what a stage's key needs of the part.
func (o origin) MarshalText() ([]byte, error) {
	return []byte(o.Hash + o.Provenance.String()), nil
}

// anyPart is a Part or an Optional of any type.
type anyPart interface {
	header() origin
	required() bool
	encodeValue() ([]byte, error)
	withHeader(origin) anyPart
}

func (p Part[T]) header() origin               { return p.origin }
func (Part[T]) required() bool                 { return true }
func (Optional[T]) required() bool             { return false }
func (p Part[T]) encodeValue() ([]byte, error) { return Encode(p.Value) }
func (p Part[T]) withHeader(o origin) anyPart  { return Part[T]{o, p.Value} }

// Encode returns JSON that is the same for equal values.
func Encode[T any](value T) ([]byte, error) {
	text, err := json.Marshal(value, json.Deterministic(true))
	if err != nil {
		return nil, fmt.Errorf("cannot encode %T: %w", value, err)
	}
	return text, nil
}
