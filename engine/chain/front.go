package chain

import (
	"github.com/riskmon/riskmon/engine/internal/graph"
	fsistage "github.com/riskmon/riskmon/engine/internal/stages/fsi"
	"github.com/riskmon/riskmon/engine/state"
	"github.com/riskmon/riskmon/events"
)

// calibrationReader names the reader of the fold's calibration, and the model of its statuses.
const calibrationReader = "calibration"

// Front is the tracker's half of the chain. It reads the fold, and is not safe for concurrent use.
type Front struct {
	source      *graph.Source
	calibration Part[Calibration]
	// recalibrated is set once the fold's own calibration no longer counts.
	recalibrated bool
}

// NewFront returns the front of a chain over the given fold.
func NewFront(fold *state.State) *Front { return &Front{source: graph.NewSource(fold)} }

// Signal computes the signal lane for a market day.
func (f *Front) Signal(day events.Date) Output { return f.signal(day, models) }

func (f *Front) signal(day events.Date, models []graph.Model) Output {
	f.source.Begin(day)
	if !f.recalibrated {
		f.calibrate(graph.Read(f.source, calibrationReader, readCalibration))
	}
	if f.calibration.OK() {
		f.source.Signal(models)
	}
	return outputOf(f.source.Run)
}

// Gather returns the inputs of the models lane for the day of the last Signal.
func (f *Front) Gather() Inputs { return f.gather(models) }

func (f *Front) gather(models []graph.Model) Inputs {
	f.source.Begin(f.source.Day)
	if f.calibration.OK() {
		f.source.Gather(models)
	}
	in := inputsOf(f.source.Inputs())
	in.Calibration = f.calibration
	in.Statuses = f.source.Statuses()
	return in
}

// Seen lists the newest vintage of everything that the last Signal and Gather rest on.
func (f *Front) Seen() []state.Input { return f.source.Seen() }

// StressHistory returns the monthly indices as of the last Signal, without the cost of Gather.
func (f *Front) StressHistory() StressHistory { return fsistage.History.Of(f.source.Run).Value }

// Recalibrate makes the front use c in place of the fold's calibration from now on. The fold is not changed.
func (f *Front) Recalibrate(c Calibration) {
	f.recalibrated = true
	f.source.Forget(calibrationReader)
	f.calibrate(NewPart(c, f.calibration.Provenance))
}

func (f *Front) calibrate(calibration Part[Calibration]) {
	if !graph.Same(calibration, f.calibration) {
		f.calibration = calibration
		f.source.Calibrate(graph.NewCalibration(calibration), calibrationReader)
	}
}

func readCalibration(v *state.View, _ *graph.Report) (Calibration, error) {
	return NewCalibration(v.Calibration())
}
