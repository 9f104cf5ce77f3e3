package graph

import (
	"slices"
	"sync"

	"github.com/riskmon/riskmon/engine/rng"
	"github.com/riskmon/riskmon/events"
)

// Run is one pass over the stages of a lane. Each stage runs once in it, however many models ask for it.
type Run struct {
	*pass
	// steps is what this branch asked for, in order and with repeats.
	steps []*step
}

// pass is what the branches of a run share.
type pass struct {
	cache       *Cache
	calibration Calibration
	inputs      Inputs

	mutex  sync.Mutex
	stages map[string]*step
}

// step is one stage of a run, or a report from outside any stage.
type step struct {
	once sync.Once
	// asked identifies the input with which the stage was first asked for.
	asked  string
	part   anyPart
	report *Report
	// timing has no name unless the stage ran or was reused.
	timing events.StageRun
}

// NewRun starts a run over the given inputs.
func NewRun(cache *Cache, calibration Calibration, inputs Inputs) *Run {
	stages := make(map[string]*step)
	return &Run{pass: &pass{cache: cache, calibration: calibration, inputs: inputs, stages: stages}}
}

// Include adds the rows and statuses of a report that was made outside a stage.
func (r *Run) Include(report *Report) { r.steps = append(r.steps, &step{report: report}) }

// Together runs branches at once, and leaves the output of running them in turn.
func (r *Run) Together(branches ...func(*Run)) {
	apart := make([]Run, len(branches))
	rng.Blocks(len(branches), 1, func(i, _ int) {
		apart[i].pass = r.pass
		branches[i](&apart[i])
	})
	for _, branch := range apart {
		r.steps = append(r.steps, branch.steps...)
	}
}

// distinctSteps returns the steps in the order in which they were first asked for.
func (r *Run) distinctSteps() (steps []*step) {
	included := make(map[*step]bool, len(r.steps))
	for _, s := range r.steps {
		if !included[s] {
			included[s] = true
			steps = append(steps, s)
		}
	}
	return steps
}

// Results returns what the run has produced so far, after the statuses that it began with.
func (r *Run) Results(begun ...events.Status) (rows []events.Row, _ []events.Status, stages []events.StageRun) {
	steps, count := r.distinctSteps(), 0
	for _, s := range steps {
		count += len(s.report.rows)
	}
	rows = slices.Grow(rows, count)
	for _, s := range steps {
		for _, row := range s.report.rows {
			row.Provenance = s.report.provenance
			rows = append(rows, row)
		}
		if s.timing.Name != "" {
			stages = append(stages, s.timing)
		}
	}
	return rows, r.Statuses(begun...), stages
}

// Statuses returns those given and then the run's own, each once.
func (r *Run) Statuses(begun ...events.Status) (statuses []events.Status) {
	said := make(map[events.Status]bool)
	say := func(some []events.Status) {
		for _, status := range some {
			if !said[status] {
				said[status] = true
				statuses = append(statuses, status)
			}
		}
	}
	say(begun)
	for _, s := range r.steps {
		say(s.report.statuses)
	}
	return statuses
}

// Names returns the first name that the run has given to each entity.
func (r *Run) Names() []events.EntityName {
	var names []events.EntityName
	named := make(map[string]bool)
	for _, s := range r.steps {
		for _, name := range s.report.names {
			if !named[name.Entity] {
				named[name.Entity] = true
				names = append(names, name)
			}
		}
	}
	return names
}

func (p *pass) step(name, asked string) *step {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if p.stages[name] == nil {
		p.stages[name] = &step{asked: asked}
	}
	return p.stages[name]
}
