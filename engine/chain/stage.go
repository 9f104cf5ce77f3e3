package chain

import (
	"reflect"
	"slices"
	"sync"
	"time"

	"github.com/riskmon/riskmon/engine/rng"
	"github.com/riskmon/riskmon/events"
)

// Version changes whenever the same inputs could give other results.
const Version = "1"

// Output is what one lane of a run produced.
type Output struct {
	Rows     []events.Row
	Statuses []events.Status
	Stages   []events.StageRun
}

// Result labels the output with its run and lane.
func (o Output) Result(run events.RunRef, lane events.Lane) events.Result {
	return events.Result{V: events.Version, Run: run, Lane: lane, Rows: o.Rows, Statuses: o.Statuses, Stages: o.Stages}
}

// Join returns the output of both lanes.
func (o Output) Join(other Output) Output {
	return Output{slices.Concat(o.Rows, other.Rows), slices.Concat(o.Statuses, other.Statuses), slices.Concat(o.Stages, other.Stages)}
}

// run is one pass over the stages of a lane.
type run struct {
	cache *cache
	Output
}

func (r *run) include(rep *report) {
	r.Rows = slices.Grow(r.Rows, len(rep.out))
	for _, row := range rep.out {
		row.Provenance = rep.provenance
		r.Rows = append(r.Rows, row)
	}
	r.addStatuses(rep.statuses)
}

func (r *run) addStatuses(statuses []events.Status) {
	for _, status := range statuses {
		if !slices.Contains(r.Statuses, status) {
			r.Statuses = append(r.Statuses, status)
		}
	}
}

// together runs independent branches at once, and gives the output of running them in turn.
func (r *run) together(branches ...func(*run)) {
	apart := make([]run, len(branches))
	rng.Blocks(len(branches), 1, func(i, _ int) {
		apart[i].cache = r.cache
		branches[i](&apart[i])
	})
	for _, branch := range apart {
		r.Rows, r.Stages = append(r.Rows, branch.Rows...), append(r.Stages, branch.Stages...)
		r.addStatuses(branch.Statuses)
	}
}

// stage returns compute(in), from the cache if the same input was seen lately.
// name is "model" or "model/step". in is a struct, and compute must use nothing else.
func stage[In, Out any](r *run, name string, in In, compute func(In, *report) (Out, error)) Part[Out] {
	started := time.Now()
	rep := newReport(name)
	text, err := encode(in)
	if err != nil {
		rep.status("", events.Failed, err.Error())
		r.include(rep)
		return missing[Out](err.Error())
	}
	if cause := inspect(reflect.ValueOf(in), rep); cause != "" {
		rep.status("", events.MissingInput, "not computed: "+cause)
		r.include(rep)
		return missing[Out](cause)
	}

	key := events.Hash(append(text, name+Version...))
	entry, reused := r.cache.entry(name, key)
	entry.once.Do(func() {
		value, cause := attempt(rep, func() (Out, error) { return compute(in, rep) })
		entry.report, entry.part = rep, Part[Out]{origin{key, rep.provenance, cause}, value}
	})
	r.include(entry.report)
	r.Stages = append(r.Stages, events.StageRun{Name: name, Key: key, Reused: reused, Seconds: time.Since(started).Seconds()})
	return entry.part.(Part[Out])
}

// inspect gives the report the weakest provenance among in's parts, and returns the cause if one that is required is missing.
func inspect(in reflect.Value, rep *report) (cause string) {
	for field, value := range in.Fields() {
		if !field.Type.Implements(reflect.TypeFor[dependency]()) {
			if field.Anonymous && value.Kind() == reflect.Struct {
				cause = inspect(value, rep)
			}
		} else if from, required := value.Interface().(dependency).need(); from.OK() {
			rep.weaken(from.Provenance)
		} else if required && from.Missing == "" {
			cause = field.Name + " was never computed"
		} else if required {
			cause = from.Missing
		}
		if cause != "" {
			return cause
		}
	}
	return ""
}

// keptPerStage covers two runs under way at once, and a what-if beside its base case.
const keptPerStage = 3

// cache keeps each stage's most recently used outputs. Its zero value is ready, and it is safe for concurrent use.
type cache struct {
	mutex  sync.Mutex
	stages map[string][]*cacheEntry
}

type cacheEntry struct {
	key    string
	once   sync.Once
	report *report
	// part is a Part of the stage's output type.
	part dependency
}

func (c *cache) entry(name, key string) (entry *cacheEntry, found bool) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if c.stages == nil {
		c.stages = make(map[string][]*cacheEntry)
	}
	kept := c.stages[name]
	if i := slices.IndexFunc(kept, func(e *cacheEntry) bool { return e.key == key }); i >= 0 {
		entry, found = kept[i], true
		kept = slices.Delete(kept, i, i+1)
	} else {
		entry = &cacheEntry{key: key}
	}
	if len(kept) == keptPerStage {
		kept = slices.Delete(kept, 0, 1)
	}
	c.stages[name] = append(kept, entry)
	return entry, found
}
