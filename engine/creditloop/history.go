package creditloop

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/riskmon/riskmon/engine/book"
	"github.com/riskmon/riskmon/engine/regress"
)

// Series is quarterly and oldest first. Growth is a change in logs.
type Series struct {
	Name   string    `json:"name"`
	Values []float64 `json:"values"`
}

// Unit is one member of a panel: a bank, by its id, or a loan sector.
type Unit struct {
	Name   string    `json:"name"`
	Values []float64 `json:"values"`
	// Control is the unit's own variable, which enters with a lag of one quarter. It is
	// the change in the capital ratio in the lending panel, and loan growth in the other.
	// It is used only when every unit of the panel has one.
	Control []float64 `json:"control,omitempty"`
}

// History is what the blocks are estimated on. Every series ends in the same quarter.
type History struct {
	// Macro is y. Its first series is real GDP growth.
	Macro []Series `json:"macro"`
	// Credit is the growth of total credit.
	Credit []float64 `json:"credit"`
	// Defaults holds default or delinquency rates, and Lending holds loan growth.
	Defaults []Unit `json:"defaults"`
	Lending  []Unit `json:"lending"`
}

// Refusal says what was left out and why.
type Refusal = book.Refusal

// prepare returns a copy, trimmed and clipped, without the units that cannot be used.
func (p Params) prepare(h History) (History, []Refusal, error) {
	if len(h.Macro) == 0 {
		return h, nil, errors.New("history.macro is empty; its first series must be GDP growth")
	}
	quarters := min(p.MaxQuarters, len(h.Credit))
	if err := p.checkSeries("credit", h.Credit, -1, 1); err != nil {
		return h, nil, err
	}
	for i, s := range h.Macro {
		if slices.ContainsFunc(h.Macro[:i], func(other Series) bool { return other.Name == s.Name }) {
			return h, nil, fmt.Errorf("history.macro lists %q twice", s.Name)
		}
		if err := p.checkSeries(s.Name, s.Values, -1, 1); err != nil {
			return h, nil, err
		}
		quarters = min(quarters, len(s.Values))
	}
	out := History{Credit: regress.Clip(last(h.Credit, quarters), p.Clip)}
	for _, s := range h.Macro {
		out.Macro = append(out.Macro, Series{s.Name, regress.Clip(last(s.Values, quarters), p.Clip)})
	}
	var refused []Refusal
	usable := func(units []Unit, what string, lowest, highest float64) (kept []Unit) {
		for _, u := range units {
			err := p.checkSeries("its "+what, u.Values, lowest, highest)
			if len(u.Control) > 0 {
				err = cmp.Or(err, p.checkSeries("its control", u.Control, -1, 1))
			}
			if slices.ContainsFunc(kept, func(other Unit) bool { return other.Name == u.Name }) {
				err = fmt.Errorf("its %s is listed twice", what)
			}
			if err != nil {
				refused = append(refused, Refusal{Entity: u.Name, Reason: err.Error()})
				continue
			}
			n := min(quarters, len(u.Values), cmp.Or(len(u.Control), quarters))
			kept = append(kept, Unit{u.Name, last(u.Values, n), last(u.Control, n)})
		}
		return kept
	}
	out.Defaults, out.Lending = usable(h.Defaults, "default rate", 1e-6, 0.999), usable(h.Lending, "loan growth", -1, 1)
	for i, u := range out.Lending {
		out.Lending[i].Values = regress.Clip(u.Values, p.Clip)
	}
	return out, refused, nil
}

func (p Params) checkSeries(name string, values []float64, lowest, highest float64) error {
	if len(values) < p.MinQuarters {
		return fmt.Errorf("%s has %d quarters; it needs %d", name, len(values), p.MinQuarters)
	}
	return checkValues(name, values, lowest, highest)
}

func checkValues(name string, values []float64, lowest, highest float64) error {
	for t, value := range values {
		if !(value >= lowest && value <= highest) {
			return fmt.Errorf("%s is %g in quarter %d; it must be a fraction from %g to %g", name, value, t+1, lowest, highest)
		}
	}
	return nil
}

func last(values []float64, n int) []float64 { return values[max(0, len(values)-n):] }
