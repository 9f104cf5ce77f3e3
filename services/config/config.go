// Package config reads riskmon's settings: defaults, then one YAML file, then the environment.
package config

import (
	"errors"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/go-json-experiment/json/jsontext"
	"github.com/goccy/go-yaml"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/riskmon/riskmon/engine/chain"
	"github.com/riskmon/riskmon/schemas"
	"github.com/riskmon/riskmon/services/alerter"
	"github.com/riskmon/riskmon/services/bus"
	"github.com/riskmon/riskmon/services/feed/fetch"
	"github.com/riskmon/riskmon/services/internal/backfill"
	"github.com/riskmon/riskmon/services/internal/brief"
	"github.com/riskmon/riskmon/services/kafkalog"
	"github.com/riskmon/riskmon/services/ops"
	"github.com/riskmon/riskmon/services/sink"
	"github.com/riskmon/riskmon/services/tracker"
)

// DefaultState is the state folder when none is given.
const DefaultState = ".riskmon"

// Config is every setting. docs/configuration.md describes the keys.
type Config struct {
	// State is empty unless the user chose a folder.
	State      string              `json:"state"`
	Log        Log                 `json:"log"`
	HTTP       ops.HTTPOptions     `json:"http"`
	Kafka      kafkalog.Options    `json:"kafka"`
	NATS       bus.Options         `json:"nats"`
	ClickHouse sink.Options        `json:"clickhouse"`
	Alerts     alerter.Options     `json:"alerts"`
	Pace       tracker.Pace        `json:"pace"`
	Watchdog   ops.WatchdogOptions `json:"watchdog"`
	Fetch      fetch.Options       `json:"fetch"`
	Brief      brief.Schedule      `json:"brief"`
	Backfill   backfill.Options    `json:"backfill"`
	// Published is a folder of published indices and recession dates, for the page's scorecard.
	Published string `json:"published"`
	// Series adds to the catalogue, or replaces its entries.
	Series      []schemas.Series `json:"catalogue"`
	Calibration Overrides        `json:"calibration"`

	// Catalogue is the bundled catalogue with Series applied.
	Catalogue *schemas.Catalogue `json:"-"`
}

// Log says how to write logs.
type Log struct {
	// Format is text or json; Level is debug, info, warn or error.
	Format string `json:"format"`
	Level  string `json:"level"`
}

// Overrides is the canonical JSON of the parameters that differ from the defaults; nil when none do.
type Overrides []byte

// bareExponent finds a number such as 1e-6, which the YAML library takes for text because it has no decimal point.
var bareExponent = regexp.MustCompile(`"(-?[1-9][0-9]*[eE][-+]?[0-9]+)"`)

// UnmarshalYAML converts a YAML mapping.
func (o *Overrides) UnmarshalYAML(text []byte) error {
	converted, err := yaml.YAMLToJSON(text)
	if err != nil {
		return err
	}
	value := jsontext.Value(bareExponent.ReplaceAll(converted, []byte("$1")))
	if err := value.Canonicalize(); err != nil {
		return err
	}
	*o = Overrides(value)
	if string(value) == "{}" || string(value) == "null" {
		*o = nil
	}
	return nil
}

// Load returns the settings. path may be empty.
func Load(path string) (Config, error) {
	c := Config{
		Log: Log{Format: "text", Level: "info"}, Fetch: fetch.DefaultOptions(),
		Kafka: kafkalog.DefaultOptions(), NATS: bus.DefaultOptions(),
		ClickHouse: sink.DefaultOptions(), Alerts: alerter.DefaultOptions(),
		Pace: tracker.DefaultPace(), Watchdog: ops.DefaultWatchdogOptions(),
		Brief: brief.DefaultSchedule(), Backfill: backfill.DefaultOptions(),
	}
	place := "config"
	if path != "" {
		place += " " + path
		if err := c.readFile(path); err != nil {
			return c, fmt.Errorf("%s: %w", place, err)
		}
	}
	for _, variable := range c.variables() {
		if value := os.Getenv(variable.name); value != "" {
			*variable.setting = value
		}
	}
	if err := c.check(); err != nil {
		return c, fmt.Errorf("%s: %w", place, err)
	}
	return c, nil
}

func (c *Config) readFile(path string) error {
	text, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	// Windows editors and shells write a byte-order mark, and often UTF-16.
	if text, _, err = transform.Bytes(unicode.BOMOverride(transform.Nop), text); err != nil {
		return err
	}
	// A file of comments alone decodes as null, which would wipe the defaults.
	var keys yaml.MapSlice
	if err = yaml.Unmarshal(text, &keys); err == nil && len(keys) > 0 {
		err = yaml.UnmarshalWithOptions(text, c, yaml.Strict())
	}
	if err != nil {
		// Without the source lines, which may hold a secret put there by mistake.
		return errors.New(strings.TrimSpace(yaml.FormatError(err, false, false)) + "; docs/configuration.md lists the keys")
	}
	c.Calibration, err = c.Calibration.withScenarioFiles(filepath.Dir(path))
	return err
}

type variable struct {
	name    string
	setting *string
}

func (c *Config) variables() []variable {
	return []variable{
		{"RISKMON_STATE", &c.State},
		{"RISKMON_KAFKA", &c.Kafka.Brokers},
		{"RISKMON_KAFKA_LISTEN", &c.Kafka.Listen},
		{"RISKMON_NATS", &c.NATS.URL},
		{"RISKMON_NATS_LISTEN", &c.NATS.Listen},
		{"RISKMON_CLICKHOUSE", &c.ClickHouse.Address},
		{"RISKMON_LISTEN", &c.HTTP.Listen},
		{"RISKMON_PUBLIC_URL", &c.HTTP.PublicURL},
		{"RISKMON_FRED_URL", &c.Fetch.FREDURL},
		{"RISKMON_FRED_API_URL", &c.Fetch.FREDAPIURL},
		{"RISKMON_VALET_URL", &c.Fetch.ValetURL},
		{"RISKMON_FDIC_URL", &c.Fetch.FDIC.URL},
		{"RISKMON_LOG_FORMAT", &c.Log.Format},
		{"RISKMON_LOG_LEVEL", &c.Log.Level},
	}
}

func (c *Config) check() (err error) {
	keep := c.NATS.Retention
	switch {
	case c.Kafka.Partitions < 1 || c.Kafka.Partitions > 256:
		return errors.New("kafka.partitions must be from 1 to 256")
	case c.Kafka.Replicas < 1:
		return errors.New("kafka.replicas must be at least 1")
	case c.Kafka.MaxMessageBytes != 0 && c.Kafka.MaxMessageBytes < kafkalog.LeastMessageBytes:
		return fmt.Errorf("kafka.max_message_bytes must be at least %d", kafkalog.LeastMessageBytes)
	case c.ClickHouse.IntradayDays < 1 || c.ClickHouse.IntradayDays > 36600:
		return errors.New("clickhouse.intraday_days must be from 1 to 36600")
	case c.NATS.Replicas < 1 || c.NATS.Replicas > 5:
		return errors.New("nats.replicas must be from 1 to 5")
	case min(keep.ResultDays, keep.ResultGiB, keep.HistoryDays, keep.WorkDays) < 1 ||
		max(keep.ResultDays, keep.HistoryDays, keep.WorkDays) > 36600:
		return errors.New("every nats.retention value must be at least 1, and days at most 36600")
	}
	if link, err := url.Parse(c.HTTP.PublicURL); c.HTTP.PublicURL != "" &&
		(err != nil || link.Host == "" || link.User != nil) {
		return errors.New("http.public_url must be a URL without credentials, such as https://riskmon.example.org")
	}
	if err := c.Alerts.Validate(); err != nil {
		return fmt.Errorf("alerts: %w", err)
	}
	if err := c.Pace.Validate(); err != nil {
		return fmt.Errorf("pace: %w", err)
	}
	if err := c.Watchdog.Validate(c.Pace.IdleSeconds); err != nil {
		return fmt.Errorf("watchdog: %w", err)
	}
	if err := c.Brief.Validate(c.Alerts.Receivers); err != nil {
		return fmt.Errorf("brief: %w", err)
	}
	if err := c.Backfill.Validate(); err != nil {
		return fmt.Errorf("backfill: %w", err)
	}
	if err := c.Fetch.Validate(); err != nil {
		return fmt.Errorf("fetch: %w", err)
	}
	if c.Catalogue, err = schemas.NewCatalogue(c.Series...); err != nil {
		return err
	}
	_, err = chain.NewCalibration(c.Calibration)
	return err
}
