package config_test

import (
	"strings"
	"testing"

	"github.com/riskmon/riskmon/engine/chain"
	"github.com/riskmon/riskmon/services/config"
	"github.com/riskmon/riskmon/services/testenv"
)

func TestTheEnvironmentBeatsTheFileAndBothKeepOtherDefaults(t *testing.T) {
	t.Setenv("RISKMON_KAFKA", "from-environment:9092")
	c, err := config.Load(testenv.File(t, "riskmon.yaml", `
kafka: {brokers: "from-file:9092", replicas: 3}
nats:
  retention: {result_days: 2}
catalogue:
  - {id: my.rate, name: Mine, unit: percent, frequency: daily, range: [0, 10], stale_days: 5}
calibration:
  fsi: {decay: 0.9}
  run:
    rate_shock: 2e-2
`))
	testenv.OK(t, err)
	if c.Kafka.Brokers != "from-environment:9092" || c.Kafka.Replicas != 3 || c.Kafka.Partitions != 3 ||
		c.NATS.Retention.ResultDays != 2 || c.NATS.Retention.WorkDays != 7 {
		t.Errorf("got %+v and %+v", c.Kafka, c.NATS)
	}
	if _, ok := c.Catalogue.Lookup("my.rate"); !ok {
		t.Error("the user's series is not in the catalogue")
	}
	calibration, err := chain.NewCalibration(c.Calibration)
	if err != nil || calibration.FSI.Decay != 0.9 || calibration.FSI.WarmupDays != 252 ||
		calibration.Run.RateShock != 0.02 {
		t.Errorf("got %s: %v", c.Calibration, err)
	}
}

func TestAnEmptyFileOrSectionMeansTheDefaults(t *testing.T) {
	for _, text := range []string{"", "# nothing\n", "\xff\xfel\x00o\x00g\x00:\x00", "\uFEFFkafka:\r\ncalibration:\r\n"} {
		if c, err := config.Load(testenv.File(t, "riskmon.yaml", text)); err != nil ||
			c.Kafka.Partitions != 3 || c.Calibration != nil {
			t.Errorf("%q: %v", text, err)
		}
	}
}

func TestMistakesAreNamedOnOneLineWithoutSecrets(t *testing.T) {
	for text, reason := range map[string]string{
		"kafka:\n  broker: x":               `[2:3] unknown field "broker"`,
		"kafka: {partitions: 0}":            "kafka.partitions",
		"calibration: {fsi: {decai: 1}}":    `unknown field "fsi.decai"`,
		"catalogue: [{id: x}]":              `catalogue entry "x"`,
		"nats:\n  password: hunter2":        "[2:13]",
		"http: {public_url: //a:hunter2@b}": "without credentials",
	} {
		_, err := config.Load(testenv.File(t, "riskmon.yaml", text))
		if err == nil || !strings.Contains(err.Error(), reason) || strings.Contains(err.Error(), "\n") ||
			strings.Contains(err.Error(), "hunter2") {
			t.Errorf("%q: got %v, want %q", text, err, reason)
		}
	}
}
