package audit

import (
	"cmp"
	"context"
	"math"
	"slices"
	"strings"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/riskmon/riskmon/engine/chain"
	"github.com/riskmon/riskmon/engine/state"
	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/schemas"
	"github.com/riskmon/riskmon/services/fold"
)

// Explanation is what a run saw and why it moved. It is computed again from the log.
type Explanation struct {
	Record events.RunRecord `json:"record"`
	// Before is the id of the run that this one is compared with; it is empty for a first run.
	Before string `json:"before,omitzero"`
	// SameRules is false when the run was made under another model version or catalogue than the explanation.
	SameRules bool `json:"same_rules"`
	// Calibration is the hash of all parameters, and Overrides those that differ from the defaults.
	Calibration string         `json:"calibration"`
	Overrides   jsontext.Value `json:"overrides,omitzero"`
	Inputs      []InputChange  `json:"inputs"`
	// Reused lists the stages whose inputs were those of the run before, and Computed the others.
	Reused   []string        `json:"reused"`
	Computed []string        `json:"computed"`
	Moves    []Move          `json:"moves"`
	Statuses []events.Status `json:"statuses"`
}

// InputChange is an input's newest vintage, and the one that the run before saw if that was another.
type InputChange struct {
	state.Input
	Was *state.Input `json:"was,omitzero"`
}

// Move is a headline figure and the causes of its change, which add up to it.
type Move struct {
	events.Row
	Was    *float64        `json:"was,omitzero"`
	Causes []events.Driver `json:"causes,omitempty"`
}

// Explain computes a run and the one before it. It trusts the log alone.
func (f *Found) Explain(ctx context.Context, catalogue *schemas.Catalogue) (*Explanation, error) {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	reader, err := fold.Open(ctx, f.Log, nil, catalogue, f.Before)
	if err != nil {
		return nil, err
	}
	x := &Explanation{Record: f.Record, SameRules: fold.SameRules(&f.Record, catalogue)}
	front, back := chain.NewFront(reader.State), new(chain.Back)
	var before computed
	var seenBefore []state.Input
	if f.Before != nil {
		x.Before, before = f.Before.Run.ID, compute(front, back, f.Before.Run)
		seenBefore = front.Seen()
	}
	if err := reader.MoveTo(ctx, &f.Record); err != nil {
		return nil, err
	}
	now := compute(front, back, f.Record.Run)

	x.Calibration, x.Overrides = now.inputs.Calibration.Hash, reader.State.View(f.Record.Run.Day).Calibration()
	x.Inputs, x.Statuses = inputChanges(front.Seen(), seenBefore), now.result.Statuses
	for _, stage := range now.result.Stages {
		if stage.Reused {
			x.Reused = append(x.Reused, stage.Name)
		} else {
			x.Computed = append(x.Computed, stage.Name)
		}
	}
	x.Moves = moves(now, before)
	if f.Before != nil {
		attribute(x.Moves, back, now, before)
	}
	return x, nil
}

func inputChanges(now, before []state.Input) []InputChange {
	changes := make([]InputChange, len(now))
	for i, input := range now {
		changes[i].Input = input
		j := slices.IndexFunc(before, func(old state.Input) bool { return old.Name == input.Name })
		if j >= 0 && (before[j].Period != input.Period || !before[j].KnownAt.Equal(input.KnownAt)) {
			changes[i].Was = &before[j]
		}
	}
	return changes
}

func moves(now, before computed) []Move {
	var list []Move
	for _, key := range chain.Headlines() {
		if row, ok := now.result.Value(key); ok {
			move := Move{Row: row}
			if old, ok := before.result.Value(key); ok {
				move.Was = &old.Value
			}
			list = append(list, move)
		}
	}
	return list
}

// attribute splits the index's change by segment. It splits a model's by moving from the old inputs
// to the new one part at a time, so the causes add up, and their sizes depend a little on that order.
func attribute(list []Move, back *chain.Back, now, before computed) {
	for i := range list {
		if list[i].Model == "fsi" {
			list[i].Causes = segmentChanges(list[i].Entity, now.result, before.result)
		}
	}
	step, last := before.inputs, before.result
	for _, name := range now.inputs.Changed(&before.inputs) {
		step.Take(name, &now.inputs)
		next := back.Models(step).Result(now.result.Run, events.ModelsLane)
		for i := range list {
			from, had := last.Value(list[i].Key)
			if to, has := next.Value(list[i].Key); had && has && to.Value != from.Value {
				list[i].Causes = append(list[i].Causes, events.Driver{Name: name, Value: to.Value - from.Value})
			}
		}
		last = next
	}
	for _, move := range list {
		slices.SortStableFunc(move.Causes, func(a, b events.Driver) int { return cmp.Compare(math.Abs(b.Value), math.Abs(a.Value)) })
	}
}

func segmentChanges(country string, now, before events.Result) (changes []events.Driver) {
	for _, row := range now.Rows {
		segment, isContribution := strings.CutPrefix(row.Metric, "contribution_")
		if old, _ := before.Value(row.Key); isContribution && row.Model == "fsi" && row.Entity == country && row.Value != old.Value {
			changes = append(changes, events.Driver{Name: segment, Value: row.Value - old.Value})
		}
	}
	return changes
}
