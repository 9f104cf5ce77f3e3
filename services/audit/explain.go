package audit

import (
	"cmp"
	"context"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/riskmon/riskmon/engine/chain"
	"github.com/riskmon/riskmon/engine/state"
	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/schemas"
	"github.com/riskmon/riskmon/services/fold"
	"github.com/riskmon/riskmon/services/internal/words"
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
	// Text is the value in its unit.
	Text   string          `json:"text"`
	Was    *float64        `json:"was,omitzero"`
	Causes []events.Driver `json:"causes,omitempty"`
}

// Explain computes a run and the one before it. Without f.Checkpoints it trusts the log alone.
func (f *Found) Explain(ctx context.Context, catalogue *schemas.Catalogue) (*Explanation, error) {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	reader, err := fold.Open(ctx, f.Log, f.checkpoints(), catalogue, f.Before)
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
			move := Move{Row: row, Text: words.ValueIn(&now.result, key, row.Value)}
			if old, ok := before.result.Value(key); ok {
				move.Was = &old.Value
			}
			list = append(list, move)
		}
	}
	return list
}

// attribute splits the index's change by segment, and severity's by indicator.
// It splits a model's by moving from the old inputs
// to the new one part at a time, so the causes add up, and their sizes depend a little on that order.
func attribute(list []Move, back *chain.Back, now, before computed) {
	for i := range list {
		if list[i].Model == "fsi" {
			list[i].Causes = partChanges(list[i].Key, now.result, before.result)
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
		slices.SortStableFunc(move.Causes, func(a, b events.Driver) int {
			return cmp.Compare(math.Abs(b.Value), math.Abs(a.Value))
		})
		for i := range move.Causes {
			move.Causes[i].Text = causeInWords(move.Key, move.Causes[i])
		}
	}
}

// partChanges returns the changes in the rows that add up to an index or a severity. An absent one is zero.
func partChanges(total events.Key, now, before events.Result) (changes []events.Driver) {
	prefix := "contribution_"
	if total.Metric == "severity" {
		prefix = "severity_from_"
	}
	for _, row := range slices.Concat(now.Rows, before.Rows) {
		name, isPart := strings.CutPrefix(row.Metric, prefix)
		listed := slices.ContainsFunc(changes, func(d events.Driver) bool { return d.Name == name })
		if !isPart || listed || row.Model != total.Model || row.Entity != total.Entity {
			continue
		}
		is, _ := now.Value(row.Key)
		was, _ := before.Value(row.Key)
		if is.Value != was.Value {
			changes = append(changes, events.Driver{Name: name, Value: is.Value - was.Value})
		}
	}
	return changes
}

// wordStart finds where the words of an input's name, such as FundNAVs, meet.
var wordStart = regexp.MustCompile(`([a-z])([A-Z])|([A-Z])([A-Z][a-z]{2})`)

func causeInWords(moved events.Key, cause events.Driver) string {
	var name []string
	for word := range strings.FieldsSeq(wordStart.ReplaceAllString(cause.Name, "$1$3 $2$4")) {
		name = append(name, words.InSentence(word))
	}
	if moved.Metric == "severity" {
		name = []string{words.InSentence(words.Name(words.ReadingKey(moved.Entity, cause.Name)))}
	}
	return strings.Join(name, " ") + " " + words.FineChange(moved, cause.Value)
}
