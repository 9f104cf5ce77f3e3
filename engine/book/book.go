// Package book defines the funds, banks and households that the models share.
// Funds and banks are in billions of their currency, CAD by default, and households in dollars.
// Rates are fractions a year.
package book

import (
	"fmt"
	"math"
	"strings"
)

// Problem is one reason to refuse an entry.
type Problem struct {
	// Field is the JSON path within the entry, such as "loans[2].pd".
	Field  string
	Reason string
}

// Problems is everything wrong with an entry.
type Problems []Problem

// Err returns the problems as one error, or nil when there are none.
func (p Problems) Err() error {
	if len(p) == 0 {
		return nil
	}
	reasons := make([]string, len(p))
	for i, problem := range p {
		reasons[i] = problem.Field + " " + problem.Reason
	}
	return fmt.Errorf("%s", strings.Join(reasons, "; "))
}

func (p *Problems) add(field, reason string) { *p = append(*p, Problem{field, reason}) }

func (p *Problems) within(field string, value, lowest, highest float64) {
	if !(value >= lowest && value <= highest) {
		p.add(field, fmt.Sprintf("is %g; it must be from %g to %g", value, lowest, highest))
	}
}

func (p *Problems) nonNegative(field string, value float64) {
	if !(value >= 0) || math.IsInf(value, 0) {
		p.add(field, fmt.Sprintf("is %g; it must be zero or more", value))
	}
}

func (p *Problems) positive(field string, value float64) {
	if !(value > 0) || math.IsInf(value, 0) {
		p.add(field, fmt.Sprintf("is %g; it must be above zero", value))
	}
}
