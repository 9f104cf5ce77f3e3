package chain

import (
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/riskmon/riskmon/engine/state"
	"github.com/riskmon/riskmon/events"
)

// The scenarios and countries that rows name.
const (
	Observed  = "observed"
	RateShock = "rate_shock"
	Baseline  = "baseline"
	Adverse   = "adverse"

	US = "us"
	CA = "ca"
)

// report collects the rows and statuses of one stage.
type report struct {
	// model is the stage's name up to the first slash.
	model      string
	provenance events.Provenance
	out        []events.Row
	statuses   []events.Status
}

func newReport(stageName string) *report {
	model, _, _ := strings.Cut(stageName, "/")
	return &report{model: model}
}

// weaken marks all of the stage's results as resting on something weaker than its inputs, such as a stand-in.
func (r *report) weaken(to events.Provenance) { r.provenance = max(r.provenance, to) }

// status records a reason to doubt or miss a number; entity may be empty.
func (r *report) status(entity string, code events.StatusCode, message string) {
	r.statuses = append(r.statuses, events.Status{Model: r.model, Entity: entity, Code: code, Message: message})
}

// problem records an error as a status, keeping the code of a stale or missing series.
func (r *report) problem(entity string, err error) {
	code := events.InvalidInput
	if unusable, ok := errors.AsType[*state.Unusable](err); ok {
		code = unusable.Code
	}
	r.status(entity, code, err.Error())
}

// rows returns a writer of rows for one scenario and entity.
func (r *report) rows(scenario, entity string) rowWriter { return rowWriter{r, scenario, entity} }

type rowWriter struct {
	report           *report
	scenario, entity string
}

func (w rowWriter) add(metric string, value float64) { w.at(metric, 0, value) }

func (w rowWriter) flag(metric string, set bool) {
	if set {
		w.add(metric, 1)
	} else {
		w.add(metric, 0)
	}
}

// at adds a row for a horizon in months. A value that is not finite becomes a status.
func (w rowWriter) at(metric string, horizon int, value float64) {
	if math.IsNaN(value) || math.IsInf(value, 0) {
		w.report.status(w.entity, events.Failed, fmt.Sprintf("%s in scenario %s is not a finite number", metric, w.scenario))
		return
	}
	key := events.Key{Model: w.report.model, Scenario: w.scenario, Entity: w.entity, Metric: metric, Horizon: horizon}
	w.report.out = append(w.report.out, events.Row{Key: key, Value: value + 0})
}

// attempt runs compute, and turns its error or panic into a status and the cause of a missing part.
func attempt[T any](r *report, compute func() (T, error)) (value T, cause string) {
	defer func() {
		if crash := recover(); crash != nil {
			cause = fmt.Sprintf("%s crashed: %v", r.model, crash)
			r.out = nil
			r.status("", events.Failed, cause)
		}
	}()
	value, err := compute()
	if err != nil {
		r.problem("", err)
		return value, err.Error()
	}
	return value, ""
}
