// Package calculate runs one model on its own, with JSON in and out.
package calculate

import (
	"bytes"
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/riskmon/riskmon/engine/chain"
	"github.com/riskmon/riskmon/events"
)

// Model is one calculation.
type Model struct {
	Name, Summary string
	run           func(input []byte, calibration *chain.Calibration) ([]byte, error)
}

// newModel wraps a function. defaults, if not nil, gives the input that the user's JSON is laid over.
// A field with no default is required unless it is a pointer or tagged omitzero or omitempty.
func newModel[In, Out any](
	name, summary string, compute func(In) (Out, error), defaults func(*chain.Calibration) In,
) Model {
	return Model{name, summary, func(text []byte, calibration *chain.Calibration) ([]byte, error) {
		var in In
		if defaults != nil {
			// Decoding writes into slices, and the calibration must serve the next case unchanged.
			own, err := calibration.With(nil)
			if err != nil {
				return nil, err
			}
			in = defaults(&own)
		}
		required := requiredFields(reflect.ValueOf(in))
		if err := events.DecodeStrict(text, &in); err != nil {
			return nil, err
		}
		if absent := absentFrom(text, required); len(absent) > 0 {
			return nil, fmt.Errorf("the input lacks %s", strings.Join(absent, ", "))
		}
		out, err := compute(in)
		if err != nil {
			return nil, err
		}
		return json.Marshal(out, json.Deterministic(true))
	}}
}

func requiredFields(in reflect.Value) (names []string) {
	for field, value := range in.Fields() {
		name, options, _ := strings.Cut(field.Tag.Get("json"), ",")
		if field.Anonymous && name == "" && value.Kind() == reflect.Struct {
			names = append(names, requiredFields(value)...)
		} else if name != "" && name != "-" && options == "" && value.Kind() != reflect.Pointer && value.IsZero() {
			names = append(names, name)
		}
	}
	return names
}

func absentFrom(text []byte, names []string) []string {
	var given map[string]jsontext.Value
	_ = json.Unmarshal(text, &given) // text has been decoded as an object already
	return slices.DeleteFunc(names, func(name string) bool { return len(given[name]) > 0 && given[name].Kind() != 'n' })
}

// Find returns the model with the given name.
func Find(name string) (Model, error) {
	var names []string
	for _, model := range Models() {
		if model.Name == name {
			return model, nil
		}
		names = append(names, model.Name)
	}
	return Model{}, fmt.Errorf("there is no model %q; use one of %s", name, strings.Join(names, ", "))
}

// Run computes one input, or a list of them, and returns indented JSON of the same shape.
// An input may also be wrapped as {"input": ...}, as in a file of test cases.
func (m Model) Run(text []byte, calibration *chain.Calibration) (jsontext.Value, error) {
	text, _, err := transform.Bytes(unicode.BOMOverride(transform.Nop), text)
	if err != nil {
		return nil, err
	}
	isList := jsontext.Value(text).Kind() == '['
	cases := []jsontext.Value{text}
	if isList {
		if err := events.DecodeStrict(text, &cases); err != nil {
			return nil, err
		}
	}
	outputs := make([][]byte, len(cases))
	for i, input := range cases {
		var wrapped struct {
			Input jsontext.Value `json:"input"`
		}
		if json.Unmarshal(input, &wrapped) == nil && len(wrapped.Input) > 0 {
			input = wrapped.Input
		}
		if outputs[i], err = m.run(input, calibration); err != nil {
			if isList {
				err = fmt.Errorf("case %d: %w", i+1, err)
			}
			return nil, err
		}
	}
	out := jsontext.Value(bytes.Join(outputs, []byte(",")))
	if isList {
		out = slices.Concat([]byte("["), out, []byte("]"))
	}
	err = out.Indent(jsontext.WithIndent("  "))
	return out, err
}
