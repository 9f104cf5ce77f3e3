package events

import "strings"

// PipelineModel is the model name of HealthRows.
const PipelineModel = "pipeline"

// Intake is the tracker's view of the log at a run.
type Intake struct {
	// Events and DeadLetters count the messages in the input topics and the dead-letter topic so far.
	Events      int64 `json:"events"`
	DeadLetters int64 `json:"dead_letters"`
	// Lag counts the messages not yet folded.
	Lag int64 `json:"lag"`
}

// HealthRows describes how the result was made, as rows for panels and alert rules.
// They differ from one execution to the next, so they are no part of what is verified or exported.
func (r *Result) HealthRows() []Row {
	if r.Run.Afterwards {
		return nil
	}
	var rows []Row
	add := func(entity, metric string, value float64) {
		rows = append(rows, Row{
			Key:   Key{Model: PipelineModel, Scenario: string(r.Lane), Entity: entity, Metric: metric},
			Value: value,
		})
	}
	if r.Intake != nil {
		add(System, "events", float64(r.Intake.Events))
		add(System, "dead_letters", float64(r.Intake.DeadLetters))
		add(System, "lag", float64(r.Intake.Lag))
	}
	at := make(map[string]int)
	var total, reused float64
	for _, stage := range r.Stages {
		model, _, _ := strings.Cut(stage.Name, "/")
		if _, ok := at[model]; !ok {
			at[model] = len(rows)
			add(model, "seconds", 0)
		}
		rows[at[model]].Value += stage.Seconds
		total += stage.Seconds
		if stage.Reused {
			reused++
		}
	}
	add(System, "seconds", total)
	add(System, "stages", float64(len(r.Stages)))
	add(System, "stages_reused", reused)
	add(System, "statuses", float64(len(r.Statuses)))
	return rows
}
