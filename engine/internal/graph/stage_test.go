package graph

import (
	"bytes"
	"errors"
	"log/slog"
	"math"
	"strings"
	"testing"

	"github.com/riskmon/riskmon/engine/rng"
	"github.com/riskmon/riskmon/events"
)

type toyInput struct {
	Needed Part[float64]
	Extra  Optional[float64]
	Scale  float64
}

func toy(in toyInput, rep *Report) (float64, error) {
	switch {
	case in.Scale < 0:
		return 0, errors.New("scale is negative")
	case in.Scale > 100:
		panic("too large")
	}
	value := math.Log(in.Scale) * (in.Needed.Value + in.Extra.Value)
	rep.Rows("observed", events.System).Add("value", value)
	return value, nil
}

// outcome is what one stage gave in a run of its own.
type outcome struct {
	Part[float64]
	rows     []events.Row
	statuses []events.Status
	stages   []events.StageRun
}

func runOnce[In any](cache *Cache, in In, compute func(In, *Report) (float64, error)) outcome {
	r := NewRun(cache, Calibration{}, Inputs{})
	out := outcome{Part: Stage(r, "toy/step", in, compute)}
	out.rows, out.statuses, out.stages = r.Results()
	return out
}

func (o outcome) wantOnly(t *testing.T, code events.StatusCode, message string) {
	t.Helper()
	if len(o.rows) > 0 || len(o.statuses) != 1 {
		t.Fatalf("want one status, %q; got rows %v and statuses %v", message, o.rows, o.statuses)
	}
	if s := o.statuses[0]; s.Model != "toy" || s.Code != code || !strings.Contains(s.Message, message) {
		t.Errorf("want %s, %q; got %v", code, message, s)
	}
}

var one = NewPart(1.0, events.Observed)

func TestStageIsReusedUntilAnInputChanges(t *testing.T) {
	cache := new(Cache)
	for i, c := range []struct {
		needed, scale float64
		provenance    events.Provenance
		reused        bool
	}{
		{1, 2, 0, false}, {1, 2, 0, true}, {3, 2, 0, false},
		{1, 2, 0, true}, {1, 3, 0, false}, {1, 2, events.Simulated, false},
	} {
		out := runOnce(cache, toyInput{Needed: NewPart(c.needed, c.provenance), Scale: c.scale}, toy)
		want := math.Log(c.scale) * c.needed
		if out.Value != want || out.rows[0].Value != want || out.stages[0].Reused != c.reused {
			t.Errorf("call %d gave %g, reused: %t", i, out.Value, out.stages[0].Reused)
		}
	}
}

func TestStageTakesTheWeakestProvenance(t *testing.T) {
	out := runOnce(new(Cache), toyInput{one, Maybe(NewPart(1.0, events.Illustrative)), 2}, toy)
	if out.Provenance != events.Illustrative || out.rows[0].Provenance != events.Illustrative {
		t.Errorf("the output is %s and its row %s", out.Provenance, out.rows[0].Provenance)
	}
}

func TestStageTurnsEveryFailureIntoAStatus(t *testing.T) {
	stale := Missing[float64]("us.vix is stale")
	runOnce(new(Cache), toyInput{Needed: stale, Scale: 2}, toy).wantOnly(t, events.MissingInput, "us.vix is stale")
	runOnce(new(Cache), toyInput{Scale: 2}, toy).wantOnly(t, events.MissingInput, "Needed was never computed")
	runOnce(new(Cache), toyInput{Needed: one, Scale: -1}, toy).wantOnly(t, events.InvalidInput, "scale is negative")
	runOnce(new(Cache), toyInput{Needed: one, Scale: 101}, toy).wantOnly(t, events.Failed, "toy crashed: too large")
	runOnce(new(Cache), toyInput{Needed: one}, toy).wantOnly(t, events.Failed, "not a finite number")
}

func zero[In any](In, *Report) (float64, error) { return 0, nil }

func TestANestedPartCounts(t *testing.T) {
	type leg struct{ Rate Part[float64] }
	type nested struct {
		Inner struct{ Legs []*leg }
	}
	with := func(rate Part[float64]) (in nested) {
		in.Inner.Legs = []*leg{{one}, nil, {rate}}
		return in
	}
	cache := new(Cache)
	simulated := runOnce(cache, with(NewPart(2.0, events.Simulated)), zero)
	if simulated.Provenance != events.Simulated {
		t.Errorf("the output is %s", simulated.Provenance)
	}
	if other := runOnce(cache, with(NewPart(3.0, events.Simulated)), zero); other.Hash == simulated.Hash {
		t.Error("another nested value has the same key")
	}
	runOnce(cache, with(Missing[float64]("no rate")), zero).wantOnly(t, events.MissingInput, "no rate")
}

func TestAnInputThatEscapesTheKeyIsRefused(t *testing.T) {
	type params struct{ Shown, hidden float64 }
	type unexported struct{ Params []params }
	type skipped struct {
		Scale float64 `json:"-"`
	}
	type embedding struct {
		Part[float64]
		Scale float64
	}
	type unordered struct{ ByName map[string]Part[float64] }
	cache := new(Cache)
	runOnce(cache, unexported{[]params{{1, 2}}}, zero).wantOnly(t, events.Failed, "Params.hidden is not exported")
	runOnce(cache, skipped{}, zero).wantOnly(t, events.Failed, "Scale is left out")
	runOnce(cache, embedding{one, 2}, zero).wantOnly(t, events.Failed, "embeds a Part")
	runOnce(cache, unordered{}, zero).wantOnly(t, events.Failed, "map of Parts")
}

func TestAStageRunsOnceHoweverManyAsk(t *testing.T) {
	ask := func(r *Run) { Stage(r, "toy", toyInput{Needed: one, Scale: 2}, toy) }
	r := NewRun(new(Cache), Calibration{}, Inputs{})
	r.Together(ask, ask, ask)
	rows, _, stages := r.Results()
	if len(rows) != 1 || len(stages) != 1 || stages[0].Reused {
		t.Errorf("got rows %v and stages %v", rows, stages)
	}
	if other := Stage(r, "toy", toyInput{Needed: NewPart(5.0, 0), Scale: 2}, toy); other.OK() {
		t.Error("a second input under the same name got the first one's answer")
	}
}

func crashInBlock(int, int) { panic("in a block") }

func TestAPanicKeepsItsStackInTheLog(t *testing.T) {
	var log bytes.Buffer
	defer slog.SetDefault(slog.Default())
	slog.SetDefault(slog.New(slog.NewTextHandler(&log, nil)))
	out := runOnce(new(Cache), toyInput{Needed: one}, func(toyInput, *Report) (float64, error) {
		rng.Blocks(4, 1, crashInBlock)
		return 0, nil
	})
	out.wantOnly(t, events.Failed, "toy crashed: in a block")
	if !strings.Contains(log.String(), "crashInBlock") {
		t.Errorf("the log lacks the function that panicked: %s", &log)
	}
}
