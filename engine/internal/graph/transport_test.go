package graph

import (
	"slices"
	"strings"
	"testing"

	"github.com/riskmon/riskmon/events"
)

func TestPartsAreMatchedByName(t *testing.T) {
	rate, history := NewInput[float64]("Rate"), NewInput[[]float64]("History")
	long := slices.Repeat([]float64{0.123456789}, inlineLimit)
	source := NewSource(nil)
	rate.Set(source, NewPart(0.05, events.Simulated))
	history.Set(source, NewPart(long, events.Observed))

	stored := make(map[string][]byte)
	parts, err := new(Packer).Pack(source.Inputs(), func(hash string, value []byte) error {
		stored[hash] = value
		return nil
	})
	if err != nil || len(stored) != 1 {
		t.Fatalf("stored %d parts: %v", len(stored), err)
	}
	slices.Reverse(parts)
	load := func(hash string) ([]byte, error) { return stored[hash], nil }
	in, err := new(Unpacker).Unpack(parts, []Port{rate, NewInput[int]("Unsent"), history}, load)
	if err != nil {
		t.Fatal(err)
	}
	r := NewRun(new(Cache), Calibration{}, in)
	if got := rate.Of(r); got.Value != 0.05 || got.Provenance != events.Simulated {
		t.Errorf("the rate arrived as %g, %s", got.Value, got.Provenance)
	}
	if !slices.Equal(history.Of(r).Value, long) {
		t.Error("the history changed on the way")
	}

	_, err = new(Unpacker).Unpack(parts, []Port{rate}, load)
	if err == nil || !strings.Contains(err.Error(), `"History"`) {
		t.Errorf("a part that nothing reads gave %v", err)
	}
}
