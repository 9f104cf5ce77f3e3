// Package graph runs stages, each keyed by a hash of its inputs, and carries those
// inputs from the tracker to the workers. It knows no model.
package graph

import "github.com/riskmon/riskmon/engine/internal/metric"

// Model is all that the chain knows of one model. Any of its functions may be nil.
type Model struct {
	// Name is the model field of its rows, and begins the names of its stages.
	Name string
	// Title says what it is, for the metric reference.
	Title   string
	Metrics []metric.Metric
	// Inputs lists what Signal and Gather set. Only these reach a worker.
	Inputs []Port
	// Signal runs in the tracker on every event, so it must be quick.
	Signal func(*Source)
	// Gather reads the fold for a job, after every model's Signal.
	Gather func(*Source)
	// Compute runs the model's stages on a worker, and those of other models that it needs.
	Compute func(*Run)
}

// Compute runs the models side by side. A crash in one leaves a status, and the others go on.
func (r *Run) Compute(models []Model) {
	var branches []func(*Run)
	for _, model := range models {
		if model.Compute != nil {
			branches = append(branches, func(r *Run) {
				r.guard(model.Name, func() { model.Compute(r) })
			})
		}
	}
	r.Together(branches...)
}

// Signal runs each model's part of the signal lane in turn.
func (s *Source) Signal(models []Model) {
	for _, model := range models {
		if model.Signal != nil {
			model.Signal(s)
		}
	}
}

// Gather lets each model read its inputs in turn.
func (s *Source) Gather(models []Model) {
	for _, model := range models {
		if model.Gather != nil {
			s.guard(model.Name, func() { model.Gather(s) })
		}
	}
}

func (r *Run) guard(model string, work func()) {
	rep := NewReport(model)
	_, cause := Attempt(rep, func() (None, error) {
		work()
		return None{}, nil
	})
	if cause != "" {
		r.Include(rep)
	}
}
