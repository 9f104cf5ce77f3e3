package graph

import (
	"encoding"
	"fmt"
	"reflect"
	"sync"

	"github.com/go-json-experiment/json"

	"github.com/riskmon/riskmon/events"
)

var partType = reflect.TypeFor[anyPart]()

// shape is what a walk over a type found.
type shape struct {
	hasParts bool
	// isPart, and for any other struct the fields that have Parts, spare collect most reflection.
	isPart     bool
	partFields []reflect.StructField
	// fault names something in the type that its JSON, and so its hash, would leave out.
	fault error
}

// shapes holds the shape of each reflect.Type seen so far.
var shapes sync.Map

func shapeOf(t reflect.Type) shape {
	if known, ok := shapes.Load(t); ok {
		return known.(shape)
	}
	var s shape
	s.walk(t, t.String(), make(map[reflect.Type]bool))
	s.isPart = s.hasParts && isPart(t)
	if s.hasParts && !s.isPart && t.Kind() == reflect.Struct {
		for field := range t.Fields() {
			if shapeOf(field.Type).hasParts {
				s.partFields = append(s.partFields, field)
			}
		}
	}
	shapes.Store(t, s)
	return s
}

// checkKeyed refuses a type whose values could differ while their hashes are equal.
func checkKeyed(t reflect.Type) error { return shapeOf(t).fault }

func (s *shape) walk(t reflect.Type, path string, inside map[reflect.Type]bool) {
	// inside holds the types being walked, so that a recursive one ends.
	if inside[t] {
		return
	}
	inside[t] = true
	defer delete(inside, t)
	switch {
	case t.Kind() == reflect.Interface || t.Kind() == reflect.Func || t.Kind() == reflect.Chan:
		s.refuse(path, "is not plain data")
	case t.Implements(partType):
		s.hasParts = true
		if !isPart(t) {
			s.refuse(path, "embeds a Part, which hides its other fields")
		}
	case encodesItself(t):
	case t.Kind() == reflect.Struct:
		for field := range t.Fields() {
			s.walkField(field, path+"."+field.Name, inside)
		}
	case t.Kind() == reflect.Map:
		values := shape{fault: s.fault}
		values.walk(t.Elem(), path, inside)
		s.fault = values.fault
		if values.hasParts {
			s.refuse(path, "is a map of Parts, which has no order")
		}
	case t.Kind() == reflect.Slice || t.Kind() == reflect.Array || t.Kind() == reflect.Pointer:
		s.walk(t.Elem(), path, inside)
	}
}

func (s *shape) walkField(field reflect.StructField, path string, inside map[reflect.Type]bool) {
	inlined := field.Anonymous && field.Type.Kind() == reflect.Struct
	switch {
	case !field.IsExported() && !inlined:
		s.refuse(path, "is not exported")
	case field.Tag.Get("json") == "-":
		s.refuse(path, "is left out of the JSON")
	default:
		s.walk(field.Type, path, inside)
	}
}

func (s *shape) refuse(path, reason string) {
	if s.fault == nil {
		s.fault = fmt.Errorf("%s %s, so a change in it would go unnoticed", path, reason)
	}
}

// isPart tells a Part or an Optional from a struct that has their methods by embedding one.
func isPart(t reflect.Type) bool {
	if t.Kind() != reflect.Struct {
		return false
	}
	if t.NumField() == 1 && t.Field(0).Anonymous {
		return isPart(t.Field(0).Type)
	}
	return t.NumField() == 2 && t.Field(0).Type == reflect.TypeFor[origin]()
}

func encodesItself(t reflect.Type) bool {
	pointer := reflect.PointerTo(t)
	return pointer.Implements(reflect.TypeFor[encoding.TextMarshaler]()) ||
		pointer.Implements(reflect.TypeFor[json.Marshaler]()) ||
		pointer.Implements(reflect.TypeFor[json.MarshalerTo]())
}

// needs sums up the Parts of a stage's input, however deeply they are nested.
type needs struct {
	provenance events.Provenance
	// missing is the cause of the first required part that has no value.
	missing string
	hashes  []byte
}

func (n *needs) collect(value reflect.Value, name string) {
	t := value.Type()
	switch s := shapeOf(t); {
	case !s.hasParts:
	case s.isPart:
		n.add(value.Interface().(anyPart), name)
	case t.Kind() == reflect.Struct:
		for _, field := range s.partFields {
			n.collect(value.FieldByIndex(field.Index), field.Name)
		}
	case t.Kind() == reflect.Pointer:
		if !value.IsNil() {
			n.collect(value.Elem(), name)
		}
	default:
		for i := range value.Len() {
			n.collect(value.Index(i), name)
		}
	}
}

func (n *needs) add(part anyPart, name string) {
	from := part.header()
	n.hashes = append(n.hashes, from.Hash...)
	switch {
	case from.OK():
		n.provenance = max(n.provenance, from.Provenance)
	case !part.required() || n.missing != "":
	case from.Missing == "":
		n.missing = name + " was never computed"
	default:
		n.missing = from.Missing
	}
}
