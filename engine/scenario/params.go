package scenario

import (
	"fmt"
	"regexp"
	"slices"

	"github.com/riskmon/riskmon/engine/bounds"
)

const (
	// Severe names the standing deep recession.
	Severe = "severe"
	// Quarters is the length of a path set by a rule or a table.
	Quarters = 12
	// mostNamed bounds a run's work: each scenario goes through every model.
	mostNamed = 8
)

// Params is the calibration of the standing scenarios.
// schemas/calibration/scenarios.yaml gives each value's source.
type Params struct {
	Severe Rule    `json:"severe"`
	Named  []Named `json:"named"`
	Timing Timing  `json:"timing"`
	Record Record  `json:"record"`
	// IndustrialMultiple is the move in US industrial production for a unit move in GDP, in logs.
	IndustrialMultiple float64 `json:"industrial_multiple"`
	JumpOff            JumpOff `json:"jump_off"`
}

// Named is a standing scenario, set by either a rule or a table.
type Named struct {
	// Name is the scenario of its rows.
	Name  string `json:"name"`
	Rule  *Rule  `json:"rule,omitzero"`
	Table *Table `json:"table,omitzero"`
}

// Frame is what these paths share with those that RAMM simulates.
type Frame struct {
	// No path takes a rate under its floor, though one that starts there may stay.
	RateFloor, SpreadFloor, UnemploymentFloor float64
	// VIXPerStress is the rise in VIX, in points, for a unit rise in the stress index.
	VIXPerStress float64
}

// Standing returns the severe scenario, then the named ones.
func (p Params) Standing() []Named {
	return append([]Named{{Name: Severe, Rule: &p.Severe}}, p.Named...)
}

// Path returns a valid scenario's path from today's rates, over Quarters quarters.
// Credit stays as it is today: supervisors hold balance sheets constant.
func (p Params) Path(s Named, today Month, frame Frame) Path {
	path := Steady(today, 3*Quarters)
	if s.Table != nil {
		s.Table.fill(path, p.JumpOff, frame)
	} else {
		s.Rule.fill(path, p.Timing, frame)
	}
	for h := range path {
		path[h].CA.Output = path[h].CA.GDP
	}
	fillIndustrialProduction(path, p.IndustrialMultiple)
	return path
}

var (
	// A name goes into rows, stage names, subjects and queries.
	validName = regexp.MustCompile(`^[a-z][a-z0-9_]{0,39}$`)
	// takenNames are the scenarios that the models' own rows have.
	takenNames = []string{
		"observed", "rate_shock", "baseline", "adverse", Severe, "response_low", "response_high",
	}
)

// Validate names the values that are out of range.
func (p Params) Validate() error {
	ranges := slices.Concat(
		p.Severe.ranges("severe."), p.Timing.ranges(), p.Record.ranges(), p.JumpOff.ranges(),
		[]bounds.Range{
			bounds.Of("industrial_multiple", p.IndustrialMultiple, 0, 5),
			bounds.Of("the number of named scenarios", len(p.Named), 0, mostNamed),
		})
	problems := []error{bounds.Check(ranges...)}
	taken := slices.Clone(takenNames)
	for i, s := range p.Named {
		if err := s.validate(taken); err != nil {
			problems = append(problems, fmt.Errorf("named[%d]: %w", i, err))
		}
		taken = append(taken, s.Name)
	}
	return bounds.Join(problems...)
}

func (s Named) validate(taken []string) error {
	switch {
	case !validName.MatchString(s.Name):
		return fmt.Errorf("name is %.50q; use up to 40 of a-z, 0-9 and _, a letter first", s.Name)
	case slices.Contains(taken, s.Name):
		return fmt.Errorf("another scenario is named %s", s.Name)
	case (s.Rule == nil) == (s.Table == nil):
		return fmt.Errorf("%s needs either a rule or a table", s.Name)
	case s.Table != nil:
		return s.Table.Validate()
	}
	return bounds.Check(s.Rule.ranges("rule.")...)
}

// floored returns level plus change, but no lower than the floor unless it starts there.
func floored(level, change, floor float64) float64 {
	return max(level+change, min(level, floor))
}
