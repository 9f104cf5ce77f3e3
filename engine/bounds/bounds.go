// Package bounds checks that parameters lie in their ranges.
package bounds

import (
	"errors"
	"fmt"
	"strings"
)

// Range is a named value with the lowest and highest that it may be.
type Range struct {
	key                    string
	value, lowest, highest float64
}

// Of returns the range of one parameter, named by its key in the calibration.
func Of[N int | float64](key string, value, lowest, highest N) Range {
	return Range{key, float64(value), float64(lowest), float64(highest)}
}

// Check reports every value that is outside its range or is not a number.
func Check(ranges ...Range) error {
	var problems []error
	for _, r := range ranges {
		if !(r.value >= r.lowest && r.value <= r.highest) {
			problems = append(problems, fmt.Errorf("%s is %g; it must be from %g to %g", r.key, r.value, r.lowest, r.highest))
		}
	}
	return Join(problems...)
}

// Join returns the errors that are not nil as one line, or nil.
func Join(problems ...error) error {
	if err := errors.Join(problems...); err != nil {
		return errors.New(strings.ReplaceAll(err.Error(), "\n", "; "))
	}
	return nil
}
