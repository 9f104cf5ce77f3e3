package chain

import (
	"errors"
	"fmt"

	"github.com/riskmon/riskmon/engine/internal/stages/standing"
	"github.com/riskmon/riskmon/engine/scenario"
)

// Severe is the standing deep recession.
const Severe = scenario.Severe

// Standing names the stress scenarios that every run takes through the models:
// adverse, severe, then those of the calibration.
func (c *Calibration) Standing() []string {
	names := []string{Adverse}
	for _, s := range c.Scenarios.Standing() {
		names = append(names, s.Name)
	}
	return names
}

// PathOf returns the path of a table from the run's levels, as a named scenario would have it.
func (b *Back) PathOf(in Inputs, table *scenario.Table) (Part[scenario.Path], error) {
	if !in.Calibration.OK() {
		return Part[scenario.Path]{}, errors.New(in.Calibration.Missing)
	}
	if err := table.Validate(); err != nil {
		return Part[scenario.Path]{}, err
	}
	path := standing.Path(b.run(in), scenario.Named{Name: Adverse, Table: table})
	if !path.OK() {
		return path, fmt.Errorf("the path cannot be set: %s", path.Missing)
	}
	return path, nil
}
