// Package stages holds what the models' stage packages share. Each folder below
// says what one model reads from the fold, which stages it runs and what its rows mean.
package stages

import (
	"errors"
	"fmt"

	"github.com/riskmon/riskmon/engine/internal/graph"
	"github.com/riskmon/riskmon/engine/scenario"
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

// Scenario is a macro path and the market shock that goes with it.
type Scenario struct {
	// Name is the scenario field of the rows, and ends the names of the stages.
	Name   string
	Path   graph.Part[scenario.Path]
	Market graph.Part[scenario.Market]
	// Monthly is set for a path that starts from the end of last month. A stage that
	// follows it should take no daily input, so that it is reused within the month.
	Monthly bool
}

// RunParams is what the models share.
type RunParams struct {
	Seed uint64 `json:"seed"`
	// ShockDays is the number of business days of market moves in the observed scenario.
	ShockDays int `json:"shock_days"`
	// RateShock is the parallel rise in yields of the rate_shock scenario.
	RateShock float64 `json:"rate_shock"`
}

// Validate reports the first parameter out of range.
func (p RunParams) Validate() error {
	if p.ShockDays < 1 || p.ShockDays > 1000 {
		return errors.New("shock_days must be from 1 to 1000")
	}
	if p.RateShock < -0.2 || p.RateShock > 0.2 {
		return errors.New("rate_shock must be a fraction from -0.2 to 0.2")
	}
	return nil
}

// Seed returns the seed of the run's random draws.
func Seed(r *graph.Run) uint64 { return graph.Params[RunParams](r).Seed }

// Lacking returns the error for an input that is absent, as opposed to wrong.
func Lacking(format string, args ...any) error {
	return &state.Unusable{Code: events.MissingInput, Message: fmt.Sprintf(format, args...)}
}

// FundEntity keeps a user's fund id apart from "system".
func FundEntity(id string) string { return "fund." + id }
