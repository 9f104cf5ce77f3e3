package graph

import (
	"errors"
	"fmt"
	"log/slog"
	"math"
	"runtime/debug"
	"strings"

	"github.com/riskmon/riskmon/engine/state"
	"github.com/riskmon/riskmon/events"
)

// Report collects the rows and statuses of one stage or reader.
type Report struct {
	name       string
	model      string
	provenance events.Provenance
	rows       []events.Row
	statuses   []events.Status
	names      []events.EntityName
}

// NewReport returns an empty report. name is "model" or "model/step".
func NewReport(name string) *Report {
	model, _, _ := strings.Cut(name, "/")
	return &Report{name: name, model: model}
}

// Provenance returns the weakest provenance so far.
func (r *Report) Provenance() events.Provenance { return r.provenance }

// Weaken marks all of the results as resting on something weaker than the inputs, such as a stand-in.
func (r *Report) Weaken(to events.Provenance) { r.provenance = max(r.provenance, to) }

// Status records a reason to doubt or miss a number; entity may be empty.
func (r *Report) Status(entity string, code events.StatusCode, message string) {
	status := events.Status{Model: r.model, Entity: entity, Code: code, Message: message}
	r.statuses = append(r.statuses, status)
}

// Statusf is Status with a formatted message.
func (r *Report) Statusf(entity string, code events.StatusCode, format string, args ...any) {
	r.Status(entity, code, fmt.Sprintf(format, args...))
}

// Problem records an error as a status, keeping the code of a stale or missing series.
func (r *Report) Problem(entity string, err error) {
	code := events.InvalidInput
	if unusable, ok := errors.AsType[*state.Unusable](err); ok {
		code = unusable.Code
	}
	r.Status(entity, code, err.Error())
}

// Name gives an entity the name that pages and alerts show for it.
func (r *Report) Name(entity, name string) {
	if name != "" {
		r.names = append(r.names, events.EntityName{Entity: entity, Name: name})
	}
}

// Rows returns a writer of rows for one scenario and entity.
func (r *Report) Rows(scenario, entity string) Rows { return Rows{r, scenario, entity} }

// Rows writes the rows of one scenario and entity. Every metric must be among its Model's Metrics.
type Rows struct {
	report           *Report
	scenario, entity string
}

// Add writes a row without a horizon.
func (w Rows) Add(metric string, value float64) { w.At(metric, 0, value) }

// Flag writes 1 or 0.
func (w Rows) Flag(metric string, set bool) {
	if set {
		w.Add(metric, 1)
	} else {
		w.Add(metric, 0)
	}
}

// At writes a row for a horizon in months. A value that is not finite becomes a status.
func (w Rows) At(metric string, horizon int, value float64) {
	r := w.report
	if math.IsNaN(value) || math.IsInf(value, 0) {
		r.Statusf(w.entity, events.Failed, "%s in scenario %s is not a finite number", metric, w.scenario)
		return
	}
	key := events.Key{Model: r.model, Scenario: w.scenario, Entity: w.entity, Metric: metric, Horizon: horizon}
	// Adding zero turns minus zero into zero.
	r.rows = append(r.rows, events.Row{Key: key, Value: value + 0})
}

// Attempt runs compute, and turns its error or panic into a status and the cause of a missing part.
func Attempt[T any](r *Report, compute func() (T, error)) (value T, cause string) {
	defer func() {
		crash := recover()
		if crash == nil {
			return
		}
		cause = fmt.Sprintf("%s crashed: %v", r.model, crash)
		r.rows = nil
		r.Status("", events.Failed, cause)
		// A stack would make results differ between builds, so it goes to the log alone.
		stack := debug.Stack()
		if relayed, ok := crash.(interface{ Stack() []byte }); ok {
			stack = relayed.Stack()
		}
		slog.Error(cause, "stage", r.name, "stack", string(stack))
	}()
	value, err := compute()
	if err != nil {
		r.Problem("", err)
		return value, err.Error()
	}
	return value, ""
}
