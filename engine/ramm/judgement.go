package ramm

import (
	"fmt"

	"github.com/riskmon/riskmon/engine/bounds"
)

// Judgement fixes a variable in every path. The block's other shocks that
// month are drawn conditional on it; earlier months do not anticipate it.
type Judgement struct {
	Country  Country  `json:"country"`
	Variable Variable `json:"variable"`
	// Month is the first month ahead, from 1.
	Month int `json:"month"`
	// Values holds that month and the ones after it, in the units of
	// scenario.Economy: an index is 1 today.
	Values []float64 `json:"values"`
}

func (j Judgement) validate(name string) error {
	if j.Country < US || j.Country > CA || j.Variable < Stress || j.Variable >= variableCount {
		return fmt.Errorf("%s names no known country and variable", name)
	}
	low, high := 0.0, 1.0
	switch {
	case j.Variable.isIndex():
		low, high = 0.01, 100
	case j.Variable.isRate():
		low = -0.1
	}
	ranges := []bounds.Range{
		bounds.Of(name+".month", j.Month, 1, Horizon),
		bounds.Of("the length of "+name+".values", len(j.Values), 1, max(1, Horizon-j.Month+1)),
	}
	for i, value := range j.Values {
		ranges = append(ranges, bounds.Of(fmt.Sprintf("%s.values[%d] (%s)", name, i, j.Variable), value, low, high))
	}
	return bounds.Check(ranges...)
}
