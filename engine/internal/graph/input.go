package graph

import (
	"reflect"
	"slices"

	"github.com/go-json-experiment/json"
)

// Input is a named part that the tracker sets and a worker reads.
type Input[T any] struct{ name string }

// NewInput declares an input. The name identifies it in jobs, so it must not change between releases.
func NewInput[T any](name string) Input[T] { return Input[T]{name} }

// Of returns the input's part in a run. It is not OK if nothing has set it.
func (i Input[T]) Of(r *Run) Part[T] {
	part, _ := r.inputs.find(i.name).(Part[T])
	return part
}

// Set gives the input its part for the coming job.
func (i Input[T]) Set(s *Source, part Part[T]) { s.inputs.put(i.name, part) }

// Read sets the input to what Read returns.
func (i Input[T]) Read(s *Source, name string, reader Reader[T]) { i.Set(s, Read(s, name, reader)) }

// Name returns the name by which a job holds the input.
func (i Input[T]) Name() string { return i.name }

func (Input[T]) decode(from origin, text []byte) (anyPart, error) {
	part := Part[T]{origin: from}
	if !from.OK() {
		return part, nil
	}
	err := json.Unmarshal(text, &part.Value)
	return part, err
}

// Port is an Input of any type.
type Port interface {
	Name() string
	decode(from origin, text []byte) (anyPart, error)
}

// Inputs holds the parts of one run by name.
type Inputs struct{ parts []namedPart }

type namedPart struct {
	name string
	anyPart
}

func (in Inputs) find(name string) anyPart {
	for _, part := range in.parts {
		if part.name == name {
			return part.anyPart
		}
	}
	return nil
}

func (in Inputs) header(name string) origin {
	if part := in.find(name); part != nil {
		return part.header()
	}
	return origin{}
}

func (in *Inputs) put(name string, part anyPart) {
	i := slices.IndexFunc(in.parts, func(p namedPart) bool { return p.name == name })
	if i < 0 {
		in.parts = append(in.parts, namedPart{name, part})
		return
	}
	in.parts[i].anyPart = part
}

func (in Inputs) clone() Inputs { return Inputs{slices.Clone(in.parts)} }

// Changed names, in order, the parts that differ from those of before.
func (in Inputs) Changed(before Inputs) []string {
	var names []string
	for _, part := range in.parts {
		if part.header() != before.header(part.name) {
			names = append(names, part.name)
		}
	}
	return names
}

// Taking returns a copy in which the named part is that of from.
func (in Inputs) Taking(name string, from Inputs) Inputs {
	changed := in.clone()
	if part := from.find(name); part != nil {
		changed.put(name, part)
	}
	return changed
}

// FromFields returns the exported Part fields of a struct by their names, then those of others that it lacks.
func FromFields[S any](fields *S, others Inputs) Inputs {
	var in Inputs
	for field, value := range reflect.ValueOf(fields).Elem().Fields() {
		if field.IsExported() && field.Type.Implements(partType) {
			in.put(field.Name, value.Interface().(anyPart))
		}
	}
	for _, part := range others.parts {
		if in.find(part.name) == nil {
			in.parts = append(in.parts, part)
		}
	}
	return in
}

// ToFields sets each field of a struct that has the name of a part.
func ToFields[S any](in Inputs, fields *S) {
	for field, value := range reflect.ValueOf(fields).Elem().Fields() {
		if part := in.find(field.Name); part != nil {
			value.Set(reflect.ValueOf(part))
		}
	}
}
