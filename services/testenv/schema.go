package testenv

import (
	"bytes"
	"io/fs"
	"testing"

	"github.com/santhosh-tekuri/jsonschema/v6"

	"github.com/riskmon/riskmon/schemas"
)

// Schema returns a check of JSON text against a published schema, such as "event.v1".
func Schema(tb testing.TB, name string) func(text []byte) error {
	tb.Helper()
	compiler := jsonschema.NewCompiler()
	compiler.AssertFormat()
	paths, err := fs.Glob(schemas.JSON, "json/*.json")
	OK(tb, err)
	for _, path := range paths {
		text, err := schemas.JSON.ReadFile(path)
		OK(tb, err)
		document, err := jsonschema.UnmarshalJSON(bytes.NewReader(text))
		OK(tb, err)
		OK(tb, compiler.AddResource("embed:///"+path, document))
	}
	schema, err := compiler.Compile("embed:///json/" + name + ".json")
	OK(tb, err)
	return func(text []byte) error {
		value, err := jsonschema.UnmarshalJSON(bytes.NewReader(text))
		if err != nil {
			return err
		}
		return schema.Validate(value)
	}
}
