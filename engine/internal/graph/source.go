package graph

import (
	"maps"
	"reflect"
	"strings"

	"github.com/riskmon/riskmon/engine/state"
	"github.com/riskmon/riskmon/events"
)

// Source is the tracker's side of the graph: a run that may also read the fold.
// It lasts from one run to the next, and is not safe for concurrent use.
type Source struct {
	*Run
	State *state.State
	// Day is the market day of the run under way.
	Day events.Date

	readings map[string]*reading
	// kept holds a pointer to each model's memory, by its type.
	kept     map[reflect.Type]any
	refolded uint64
}

// Reader makes a value from the fold. The value must not share memory with a state.Series.
type Reader[T any] func(*state.View, *Report) (T, error)

// reading is what a reader last gave, with the view that tells when to call it again.
type reading struct {
	view   *state.View
	report *Report
	part   anyPart
}

// NewSource returns a source over the given fold.
func NewSource(fold *state.State) *Source {
	return &Source{
		Run:      NewRun(new(Cache), Calibration{}, Inputs{}),
		State:    fold,
		readings: make(map[string]*reading),
		kept:     make(map[reflect.Type]any),
	}
}

// Begin starts a run for a market day. Inputs keep their parts until they are set again.
func (s *Source) Begin(day events.Date) {
	s.Day = day
	// Memory may rest on events that have been retracted.
	if refolded := s.State.Refolded(); refolded != s.refolded {
		s.refolded = refolded
		clear(s.kept)
	}
	s.Run = NewRun(s.cache, s.calibration, s.inputs)
}

// Calibrate puts a calibration in force. If it is new, every reader runs again except the one named.
func (s *Source) Calibrate(calibration Calibration, except string) {
	if calibration.Hash != s.calibration.Hash {
		maps.DeleteFunc(s.readings, func(name string, _ *reading) bool { return name != except })
	}
	s.calibration = calibration
}

// Inputs returns the parts as they are set now.
func (s *Source) Inputs() Inputs { return s.inputs.clone() }

// View returns a view of the fold on the run's day, for work that is done afresh in every run.
func (s *Source) View() *state.View { return s.State.View(s.Day) }

// AuditedView is View, but what it reads counts in Seen until the name is used again.
func (s *Source) AuditedView(name string) *state.View {
	view := s.View()
	s.readings[name] = &reading{view: view}
	return view
}

// Seen lists the newest vintage of everything that the readers have read.
func (s *Source) Seen() []state.Input {
	var inputs []state.Input
	for _, r := range s.readings {
		inputs = append(inputs, r.view.Inputs()...)
	}
	return state.SortInputs(inputs)
}

// Forget makes the readers whose names have the prefix run again.
func (s *Source) Forget(prefix string) {
	maps.DeleteFunc(s.readings, func(name string, _ *reading) bool { return strings.HasPrefix(name, prefix) })
}

// Read returns what a reader makes of the fold. name is "model/what". The reader is called
// only if the calibration, or something that it read last time, has changed.
func Read[T any](s *Source, name string, reader Reader[T]) Part[T] {
	last := s.readings[name]
	if last == nil || !last.view.Current(s.Day) {
		if err := checkKeyed(reflect.TypeFor[T]()); err != nil {
			return fail[T](s.Run, name, err.Error())
		}
		last = read(s.View(), name, reader)
		s.readings[name] = last
	}
	s.Include(last.report)
	return last.part.(Part[T])
}

func read[T any](view *state.View, name string, reader Reader[T]) *reading {
	rep := NewReport(name)
	value, cause := Attempt(rep, func() (T, error) { return reader(view, rep) })
	rep.Weaken(view.Provenance())
	if cause != "" {
		return &reading{view, rep, Missing[T](cause)}
	}
	return &reading{view, rep, NewPart(value, rep.provenance)}
}

// With gives a reader its parameters, which must come from the calibration.
func With[P, T any](params P, reader func(*state.View, *Report, P) (T, error)) Reader[T] {
	return func(v *state.View, rep *Report) (T, error) { return reader(v, rep, params) }
}

// Kept returns a model's memory of type T, which lasts until a retraction and starts as the zero value.
// It may make a run quicker, but must never change its results: a restarted tracker has none.
func Kept[T any](s *Source) *T {
	key := reflect.TypeFor[T]()
	if s.kept[key] == nil {
		s.kept[key] = new(T)
	}
	return s.kept[key].(*T)
}
