package fsi

import (
	"errors"
	"fmt"
	"regexp"
	"slices"

	"github.com/riskmon/riskmon/engine/bounds"
)

// An indicator's name ends the names of its metrics.
var indicatorName = regexp.MustCompile(`^[a-z][a-z0-9_]{0,39}$`)

// SeverityIndicator is one measure of stress in a country's severity.
type SeverityIndicator struct {
	Name string `json:"name"`
	// Transform, Series and Less are as in Indicator.
	Transform Transform `json:"transform"`
	Series    []string  `json:"series"`
	Less      string    `json:"less,omitzero"`
	// StandsInFor, if set, names an earlier indicator. This one counts only while
	// neither that one nor an earlier stand-in for it does.
	StandsInFor string `json:"stands_in_for,omitzero"`
}

// Indicator returns what is measured.
func (s SeverityIndicator) Indicator() Indicator {
	return Indicator{Transform: s.Transform, Series: s.Series, Less: s.Less}
}

// SeverityParams calibrates severity. It shares StartYear, WarmupDays, VolatilityDays
// and SwingDays with the index.
type SeverityParams struct {
	// WindowDays replaces the index's, in calendar days.
	WindowDays int `json:"window_days"`
	// FullWeightDays is how many past values give an indicator its full weight.
	FullWeightDays int `json:"full_weight_days"`
	MinIndicators  int `json:"min_indicators"`
	// A rise is a jump if only one past day in JumpOnceInDays had a larger one,
	// and it is above LeastJump standard deviations.
	JumpOnceInDays int                 `json:"jump_once_in_days"`
	LeastJump      float64             `json:"least_jump"`
	US             []SeverityIndicator `json:"us"`
	CA             []SeverityIndicator `json:"ca"`
}

func (p SeverityParams) validate() error {
	if len(p.US)+len(p.CA) == 0 {
		return nil
	}
	err := bounds.Check(
		bounds.Of("window_days", p.WindowDays, 1, 36_500),
		bounds.Of("full_weight_days", p.FullWeightDays, 1, 100_000),
		bounds.Of("min_indicators", p.MinIndicators, 1, 100),
		bounds.Of("jump_once_in_days", p.JumpOnceInDays, 2, 100_000),
		bounds.Of("least_jump", p.LeastJump, 0, 100),
	)
	if err != nil {
		return err
	}
	for _, indicators := range [][]SeverityIndicator{p.US, p.CA} {
		for i, indicator := range indicators {
			if err := indicator.validateAfter(indicators[:i]); err != nil {
				return fmt.Errorf("indicator %.40q: %w", indicator.Name, err)
			}
		}
	}
	return nil
}

func (s SeverityIndicator) validateAfter(earlier []SeverityIndicator) error {
	switch {
	case !indicatorName.MatchString(s.Name) || positionOf(earlier, s.Name) >= 0:
		return errors.New("it needs a name of its own, in lower-case letters, digits and underscores")
	case s.StandsInFor != "" && positionOf(earlier, s.StandsInFor) < 0:
		return fmt.Errorf("stands_in_for is %.40q, which is not listed before it", s.StandsInFor)
	}
	return s.Indicator().validate()
}

func positionOf(indicators []SeverityIndicator, name string) int {
	return slices.IndexFunc(indicators, func(s SeverityIndicator) bool { return s.Name == name })
}
