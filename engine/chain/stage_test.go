package chain

import (
	"errors"
	"math"
	"strings"
	"testing"

	"github.com/riskmon/riskmon/events"
)

type toyInput struct {
	Needed Part[float64]
	Extra  Optional[float64]
	Scale  float64
}

func toy(in toyInput, rep *report) (float64, error) {
	switch {
	case in.Scale < 0:
		return 0, errors.New("scale is negative")
	case in.Scale > 100:
		panic("too large")
	}
	value := math.Log(in.Scale) * (in.Needed.Value + in.Extra.Value)
	rep.rows(Observed, events.System).add("value", value)
	return value, nil
}

func TestStageIsReusedUntilAnInputChanges(t *testing.T) {
	r := &run{cache: new(cache)}
	for i, c := range []struct {
		needed, scale float64
		provenance    events.Provenance
		reused        bool
	}{{1, 2, 0, false}, {1, 2, 0, true}, {3, 2, 0, false}, {1, 2, 0, true}, {1, 3, 0, false}, {1, 2, events.Simulated, false}} {
		out := stage(r, "toy", toyInput{Needed: NewPart(c.needed, c.provenance), Scale: c.scale}, toy)
		if want := math.Log(c.scale) * c.needed; out.Value != want || r.Rows[i].Value != want || r.Stages[i].Reused != c.reused {
			t.Errorf("call %d gave %g, reused: %t", i, out.Value, r.Stages[i].Reused)
		}
	}
}

func TestStageTakesTheWeakestProvenance(t *testing.T) {
	r := &run{cache: new(cache)}
	out := stage(r, "toy", toyInput{NewPart(1.0, events.Observed), Optional[float64]{NewPart(1.0, events.Illustrative)}, 2}, toy)
	if out.Provenance != events.Illustrative || r.Rows[0].Provenance != events.Illustrative {
		t.Errorf("the output is %s and its row %s", out.Provenance, r.Rows[0].Provenance)
	}
}

func TestStageTurnsEveryFailureIntoAStatus(t *testing.T) {
	one := NewPart(1.0, events.Observed)
	for _, c := range []struct {
		in      toyInput
		code    events.StatusCode
		message string
	}{
		{toyInput{Needed: missing[float64]("us.vix is stale"), Scale: 2}, events.MissingInput, "us.vix is stale"},
		{toyInput{Needed: one, Scale: -1}, events.InvalidInput, "scale is negative"},
		{toyInput{Needed: one, Scale: 101}, events.Failed, "toy crashed: too large"},
		{toyInput{Needed: one, Scale: 0}, events.Failed, "not a finite number"},
	} {
		r := &run{cache: new(cache)}
		stage(r, "toy/step", c.in, toy)
		if len(r.Rows) > 0 || len(r.Statuses) != 1 || r.Statuses[0].Model != "toy" || r.Statuses[0].Code != c.code || !strings.Contains(r.Statuses[0].Message, c.message) {
			t.Errorf("want %s, %q; got rows %v and statuses %v", c.code, c.message, r.Rows, r.Statuses)
		}
	}
}
