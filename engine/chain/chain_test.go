package chain_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/go-json-experiment/json"

	"github.com/riskmon/riskmon/engine/chain"
	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/backtest"
	"github.com/riskmon/riskmon/services/feed/bundled"
	"github.com/riskmon/riskmon/services/testenv"
	"github.com/riskmon/riskmon/services/testenv/realdata"
)

// simulatedCrisis returns a backtest over the simulated feed, and a day in its crisis.
func simulatedCrisis(tb testing.TB) (*backtest.Backtest, events.Date) {
	catalogue := realdata.Catalogue(tb)
	b, err := backtest.New(catalogue,
		bundled.Simulated(catalogue, 1, realdata.Date(tb, "2024-01-01"), realdata.Date(tb, "2024-12-31")), nil)
	testenv.OK(tb, err)
	return b, realdata.Date(tb, "2024-06-12")
}

func TestAJobCarriesAllThatAWorkerNeeds(t *testing.T) {
	b, day := simulatedCrisis(t)
	var (
		packer   chain.Packer
		unpacker chain.Unpacker
		worker   chain.Back
		stored   = make(map[string][]byte)
	)
	conforms := testenv.Schema(t, "job.v1")
	for i := range events.Date(2) {
		run := b.Signal(day + i).Run
		run.Seq = 1
		in, before := b.Front.Gather(), len(stored)
		job, err := packer.Pack(run, in, func(hash string, value []byte) error { stored[hash] = value; return nil })
		testenv.OK(t, err)
		if i == 1 && len(stored)-before >= before {
			t.Errorf("the second day stored %d large parts, and the first %d", len(stored)-before, before)
		}
		text, err := json.Marshal(job)
		testenv.OK(t, err)
		testenv.OK(t, conforms(text))
		var received events.Job
		testenv.OK(t, json.Unmarshal(text, &received))
		unpacked, err := unpacker.Unpack(&received, func(hash string) ([]byte, error) { return stored[hash], nil })
		testenv.OK(t, err)
		if !slices.Equal(worker.Models(unpacked).Rows, b.Back.Models(in).Rows) {
			t.Errorf("on %s the worker's rows differ from those computed in place", run.Day)
		}
	}
}

func TestEveryRowOfTheSimulatedFeedIsLabelledAndUnique(t *testing.T) {
	testenv.Long(t)
	b, day := simulatedCrisis(t)
	result := b.Run(day)
	for _, key := range chain.Headlines() {
		if row, ok := result.Value(key); !ok || row.Provenance != events.Simulated {
			t.Errorf("%s: present %t, %s; statuses: %v", key.Path(), ok, row.Provenance, result.Statuses)
		}
	}
	seen := make(map[events.Key]bool)
	for _, row := range result.Rows {
		if seen[row.Key] || row.Provenance == events.Observed {
			t.Errorf("%s: repeated %t, %s", row.Path(), seen[row.Key], row.Provenance)
		}
		seen[row.Key] = true
	}
	result.Run.Seq = 1
	text, err := json.Marshal(result)
	testenv.OK(t, err)
	testenv.OK(t, testenv.Schema(t, "result.v1")(text))
}

func TestALateEventGivesWhatAPunctualOneWould(t *testing.T) {
	testenv.Long(t)
	late, day := simulatedCrisis(t)
	punctual, _ := simulatedCrisis(t)
	event := events.Event{
		V:       1,
		Type:    events.Observation,
		Series:  "us.equity",
		Period:  day - 7,
		KnownAt: (day - 6).Time(),
		Value:   100,
	}
	punctual.State.Add(&event)
	before := late.Signal(day).Rows
	late.State.Add(&event)
	if after := late.Signal(day).Rows; slices.Equal(after, before) || !slices.Equal(after, punctual.Signal(day).Rows) {
		t.Error("the late event changed nothing, or not what it would have changed on time")
	}
}

func TestCalibrationNamesWhatItRefuses(t *testing.T) {
	for overrides, reason := range map[string]string{
		`{"fsi":{"decai":0.9}}`:    `unknown field "fsi.decai"`,
		`{"fsi":{"decay":1.5}}`:    "calibration of fsi: decay is 1.5",
		`{"run":{"seed":"three"}}`: "run.seed must be",
	} {
		if _, err := chain.NewCalibration([]byte(overrides)); err == nil || !strings.Contains(err.Error(), reason) {
			t.Errorf("%s: got %v, want %q", overrides, err, reason)
		}
	}
}

func TestAPremiumBeyondTheCalibrationCarriesAStatus(t *testing.T) {
	b, day := simulatedCrisis(t)
	result := b.Run(day)
	for name, beyond := range map[string]bool{chain.RateShock: false, chain.Severe: true} {
		premium := realdata.Value(t, result, "ceto", name, events.System, "premium_bps")
		flagged := slices.ContainsFunc(result.Statuses, func(s events.Status) bool {
			return s.Model == "ceto" && strings.HasPrefix(s.Message, "in scenario "+name+" the premium")
		})
		if (premium > 1000) != beyond || flagged != beyond {
			t.Errorf("%s: a premium of %.0f bp, flagged: %t", name, premium, flagged)
		}
	}
}
