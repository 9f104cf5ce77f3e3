package chain

import (
	"github.com/riskmon/riskmon/engine/state"
	"github.com/riskmon/riskmon/events"
)

// Front is the tracker's half of the chain. It reads the fold, and is not safe for concurrent use.
type Front struct {
	state *state.State
	day   events.Date
	// params is the calibration in force. Readers may use it: they all run again when it changes.
	params      *Calibration
	calibration Part[Calibration]

	cache    cache
	gathered map[string]*gathered
	stress   *stressTrack
	macro    macroSignal
	// inputs holds the parts that the signal lane computed and workers need too.
	inputs Inputs
}

// NewFront returns the front of a chain over the given fold.
func NewFront(fold *state.State) *Front {
	return &Front{state: fold, gathered: make(map[string]*gathered)}
}

// Signal computes the signal lane for a market day.
func (f *Front) Signal(day events.Date) Output {
	f.day = day
	r := &run{cache: &f.cache}
	if !f.calibrate(r) {
		return r.Output
	}
	stress := f.stressIndex(r)
	f.inputs.Stress = stress.History
	f.regimes(r, stress)
	return r.Output
}

// Gather returns the inputs of the models lane for the day of the last Signal.
func (f *Front) Gather() Inputs {
	in := f.inputs
	in.Calibration = f.calibration
	if !in.Calibration.OK() {
		return in
	}
	r := &run{cache: &f.cache}
	in.Market = gather(f, r, "market", f.readMarket)
	f.gatherFunds(r, &in)
	in.Banks = gather(f, r, "mfraf/book", readBanks)
	in.Households = gather(f, r, "hram/book", readHouseholds)
	f.gatherCredit(r, &in)
	in.Macro = f.macroEdge()
	f.gatherClaims(r, &in)
	f.gatherCreditLoop(r, &in)
	f.gatherMoves(r, &in)
	in.FeedAges = feedAges(f.state)
	in.Statuses = r.Statuses
	return in
}

// Seen lists the newest vintage of everything that the last Signal and Gather rest on.
func (f *Front) Seen() []state.Input {
	var inputs []state.Input
	for _, g := range f.gathered {
		inputs = append(inputs, g.view.Inputs()...)
	}
	if f.stress != nil {
		inputs = append(inputs, f.stress.view.Inputs()...)
	}
	return state.SortInputs(inputs)
}

func (f *Front) calibrate(r *run) bool {
	const name = "calibration"
	part := gather(f, r, name, func(v *state.View, _ *report) (Calibration, error) { return NewCalibration(v.Calibration()) })
	if part.Hash != f.calibration.Hash {
		f.calibration, f.params, f.stress = part, &part.Value, nil
		f.gathered = map[string]*gathered{name: f.gathered[name]}
	}
	return part.OK()
}

type gathered struct {
	view   *state.View
	report *report
	part   dependency
}

// gather returns what read makes of the fold, calling it only if something it read last time has changed.
// name is "model/what". The value must not share memory with a state.Series.
func gather[T any](f *Front, r *run, name string, read func(*state.View, *report) (T, error)) Part[T] {
	g := f.gathered[name]
	if g == nil || !g.view.Current(f.day) {
		g = &gathered{view: f.state.View(f.day), report: newReport(name)}
		value, cause := attempt(g.report, func() (T, error) { return read(g.view, g.report) })
		g.report.weaken(g.view.Provenance())
		if cause == "" {
			g.part = NewPart(value, g.report.provenance)
		} else {
			g.part = missing[T](cause)
		}
		f.gathered[name] = g
	}
	r.include(g.report)
	return g.part.(Part[T])
}
