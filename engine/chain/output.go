package chain

import (
	"slices"

	"github.com/riskmon/riskmon/engine/internal/graph"
	"github.com/riskmon/riskmon/events"
)

// Output is what one lane of a run produced.
type Output struct {
	Rows     []events.Row
	Statuses []events.Status
	Stages   []events.StageRun
	Names    []events.EntityName
}

func outputOf(r *graph.Run, begun ...events.Status) Output {
	rows, statuses, stages := r.Results(begun...)
	return Output{rows, statuses, stages, r.Names()}
}

// Result labels the output with its run and lane.
func (o Output) Result(run events.RunRef, lane events.Lane) events.Result {
	return events.Result{
		V: events.Version, Run: run, Lane: lane,
		Rows: o.Rows, Statuses: o.Statuses, Stages: o.Stages, Names: o.Names,
	}
}

// Join returns the output of both lanes.
func (o Output) Join(other Output) Output {
	return Output{
		Rows:     slices.Concat(o.Rows, other.Rows),
		Statuses: slices.Concat(o.Statuses, other.Statuses),
		Stages:   slices.Concat(o.Stages, other.Stages),
		Names:    slices.Concat(o.Names, other.Names),
	}
}
