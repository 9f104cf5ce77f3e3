// Package schemas embeds riskmon's data contracts: the JSON Schemas of events,
// the ClickHouse migrations, the series catalogue and the default calibration.
package schemas

import (
	"embed"
	"fmt"

	"github.com/goccy/go-yaml"
)

//go:embed calibration/*.yaml
var calibration embed.FS

// JSON holds the JSON Schemas of what travels on Kafka and NATS, as json/NAME.vN.json.
//
//go:embed json/*.json
var JSON embed.FS

// Migrations holds the ClickHouse migrations as clickhouse/NNNN_name.sql. A released one never changes.
//
//go:embed clickhouse/*.sql
var Migrations embed.FS

// Defaults decodes the bundled calibration of one model into params.
// A key that params lacks is an error.
func Defaults[P any](model string, params *P) error { return DecodeDefaults(model, params) }

// DecodeDefaults is Defaults for a pointer whose type is known only at run time.
func DecodeDefaults(model string, params any) error {
	text, err := calibration.ReadFile("calibration/" + model + ".yaml")
	if err != nil {
		return fmt.Errorf("no default calibration for %q: %w", model, err)
	}
	if err := yaml.UnmarshalWithOptions(text, params, yaml.Strict()); err != nil {
		return fmt.Errorf("default calibration of %s: %w", model, err)
	}
	return nil
}
