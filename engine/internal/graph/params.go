package graph

import (
	"fmt"
	"reflect"
)

// Calibration is a struct with one field for each model's parameters, which are found by their type.
type Calibration struct {
	origin
	sections reflect.Value
}

// NewCalibration wraps a part whose value is such a struct.
func NewCalibration[C any](part Part[C]) Calibration {
	return Calibration{part.origin, reflect.ValueOf(&part.Value).Elem()}
}

// Params returns the run's parameters of type P. The caller must not change them.
func Params[P any](r *Run) *P {
	sections := r.calibration.sections
	for i := range sections.NumField() {
		if params, ok := sections.Field(i).Addr().Interface().(*P); ok {
			return params
		}
	}
	panic(fmt.Sprintf("the calibration has no section of type %s", reflect.TypeFor[P]()))
}

// ParamsPart returns Params as a part keyed by the whole calibration.
// That spares encoding a large section for the key of a stage that runs on every tick.
func ParamsPart[P any](r *Run) Part[P] {
	whole := Part[*P]{r.calibration.origin, Params[P](r)}
	return Pick(whole, reflect.TypeFor[P]().String(), func(params *P) P { return *params })
}
