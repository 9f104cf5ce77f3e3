package graph

import (
	"reflect"
	"time"

	"github.com/riskmon/riskmon/events"
)

// Stage returns compute(in), from the cache if the same input was seen lately.
//
// name is "model" or "model/step", and stands for one input within a run. in is a struct of
// Parts and plain values, and compute must use nothing else. The stage is skipped, with a status
// that names the cause, when a Part is missing and not Optional. Its rows and output take the
// weakest provenance among its Parts. Outputs are shared between runs and must never be changed.
func Stage[In, Out any](r *Run, name string, in In, compute func(In, *Report) (Out, error)) Part[Out] {
	if err := checkKeyed(reflect.TypeFor[In]()); err != nil {
		return fail[Out](r, name, err.Error())
	}
	var needs needs
	needs.collect(reflect.ValueOf(in), "the input")
	s := r.step(name, string(needs.hashes))
	if s.asked != string(needs.hashes) {
		return fail[Out](r, name, "the stage "+name+" was given two different inputs in one run")
	}
	s.once.Do(func() { runStage(s, r.cache, name, in, needs, compute) })
	r.steps = append(r.steps, s)
	return s.part.(Part[Out])
}

func runStage[In, Out any](
	s *step, cache *Cache, name string, in In, needs needs, compute func(In, *Report) (Out, error),
) {
	started := time.Now()
	rep := NewReport(name)
	rep.Weaken(needs.provenance)
	s.report = rep
	text, err := Encode(in)
	if err != nil {
		rep.Status("", events.Failed, err.Error())
		s.part = Missing[Out](err.Error())
		return
	}
	if needs.missing != "" {
		rep.Status("", events.MissingInput, "not computed: "+needs.missing)
		s.part = Missing[Out](needs.missing)
		return
	}

	key := events.Hash(append(text, name+Version...))
	entry, reused := cache.entry(name, key)
	entry.once.Do(func() {
		value, cause := Attempt(rep, func() (Out, error) { return compute(in, rep) })
		entry.report = rep
		entry.part = Part[Out]{origin{key, rep.provenance, cause}, value}
	})
	s.report, s.part = entry.report, entry.part
	s.timing = events.StageRun{Name: name, Key: key, Reused: reused, Seconds: time.Since(started).Seconds()}
}

// fail reports a fault in how a stage or a reader was wired.
func fail[T any](r *Run, name, cause string) Part[T] {
	rep := NewReport(name)
	rep.Status("", events.Failed, cause)
	r.Include(rep)
	return Missing[T](cause)
}
