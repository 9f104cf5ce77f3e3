package events

import (
	"strconv"
	"time"
)

// Lane separates a run's fast results from its heavy ones.
type Lane string

const (
	// SignalLane holds the index, the regime and feed ages, which the tracker computes on every event.
	SignalLane Lane = "signal"
	// ModelsLane holds the stages that workers compute.
	ModelsLane Lane = "models"
)

// System is the entity of totals over a whole book.
const System = "system"

// Key names one number within a run.
type Key struct {
	Model    string `json:"model"`
	Scenario string `json:"scenario"`
	Entity   string `json:"entity"`
	Metric   string `json:"metric"`
	// Horizon is months ahead; zero for today's value or a summary over the whole horizon.
	Horizon int `json:"horizon,omitzero"`
}

// Path returns the key as "model/scenario/entity/metric", with "@horizon" if it has one.
func (k Key) Path() string {
	path := k.Model + "/" + k.Scenario + "/" + k.Entity + "/" + k.Metric
	if k.Horizon != 0 {
		path += "@" + strconv.Itoa(k.Horizon)
	}
	return path
}

// Row is one number. Ratios are fractions and money is in billions of its book's currency.
type Row struct {
	Key
	Value      float64    `json:"value"`
	Provenance Provenance `json:"provenance,omitzero"`
}

// StatusCode classifies a reason to doubt or miss a number.
type StatusCode string

const (
	// Stale means that a series is past its staleness limit and was left out or replaced.
	Stale StatusCode = "stale"
	// Suspect means that a value could not be explained, and that models went on without it.
	Suspect StatusCode = "suspect"
	// Outranked means that what was sent last changes nothing, because something sent before it takes precedence.
	Outranked StatusCode = "outranked"
	// MissingInput means that an input was never fed.
	MissingInput StatusCode = "missing_input"
	// InvalidInput means that a model refused its input.
	InvalidInput StatusCode = "invalid_input"
	// NotConverged means that a solver or sampler stopped at its limit.
	NotConverged StatusCode = "not_converged"
	// Spiral means that a feedback loop has no fixed point.
	Spiral StatusCode = "spiral"
	// OutOfRange means that the answer lies outside the range searched or modelled.
	OutOfRange StatusCode = "out_of_range"
	// Failed means that a stage crashed or produced a number that is not finite.
	Failed StatusCode = "failed"
)

// Status names the cause when a result is missing or rests on less than it should.
type Status struct {
	Model   string     `json:"model"`
	Entity  string     `json:"entity,omitzero"`
	Code    StatusCode `json:"code"`
	Message string     `json:"message"`
}

// StageRun records how one stage of a run was obtained.
type StageRun struct {
	Name string `json:"name"`
	// Key is the hash of the stage's inputs.
	Key     string  `json:"key"`
	Reused  bool    `json:"reused,omitzero"`
	Seconds float64 `json:"seconds"`
}

// RunRef identifies a run.
type RunRef struct {
	ID       string `json:"id"`
	Timeline string `json:"timeline"`
	// Seq counts a timeline's runs from 1.
	Seq int64 `json:"seq"`
	// AsOf bounds what the run knows: it sees no event with a later known_at.
	AsOf time.Time `json:"as_of"`
	// Day is the market day that the results describe. In a replay it is the day of AsOf;
	// live, it is the newest business day with a market observation.
	Day Date `json:"day"`
	// CatchUp marks a live run over freshly loaded history, which pages nobody.
	CatchUp bool `json:"catch_up,omitzero"`
	// Afterwards marks a past day of the live timeline that was computed later. It is no run, and its Seq is zero.
	Afterwards bool `json:"afterwards,omitzero"`
	// Last marks the final run of a replay.
	Last bool `json:"last,omitzero"`
}

// Result is one lane of one run.
type Result struct {
	V        int        `json:"v"`
	Run      RunRef     `json:"run"`
	Lane     Lane       `json:"lane"`
	Rows     []Row      `json:"rows"`
	Statuses []Status   `json:"statuses,omitempty"`
	Stages   []StageRun `json:"stages,omitempty"`
	// Names holds the names of entities whose ids say little, such as US banks.
	Names []EntityName `json:"names,omitempty"`
	// Intake is set on the signal lane.
	Intake *Intake `json:"intake,omitzero"`
}

// Value returns the row with the given key.
func (r *Result) Value(key Key) (Row, bool) {
	for _, row := range r.Rows {
		if row.Key == key {
			return row, true
		}
	}
	return Row{}, false
}

// EntityName is what a reader calls an entity. It is the user's or a publisher's text.
type EntityName struct {
	Entity string `json:"entity"`
	Name   string `json:"name"`
}

// NameOf returns an entity's name, or an empty text if the result has none.
func (r *Result) NameOf(entity string) string {
	for _, named := range r.Names {
		if named.Entity == entity {
			return named.Name
		}
	}
	return ""
}
