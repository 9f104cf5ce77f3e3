package alerter

import (
	"context"
	"log/slog"
	"strings"
	"sync"
	"time"

	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/alerter/rules"
	"github.com/riskmon/riskmon/services/bus"
)

const (
	// saveEvery bounds what a restart evaluates again while no alert changes.
	saveEvery = 5 * time.Second
	// doubtAfter is the number of model results after which a rule that has met no row is worth a warning.
	doubtAfter = 20
)

// evaluator follows the results and owns the memory.
type evaluator struct {
	// mutex is held by whichever follower is at work.
	mutex sync.Mutex

	timeline       *bus.Timeline
	env            Env
	freshFor       time.Duration
	memory         memory
	machine        *rules.Machine
	signal, models *lane
	desks          []*desk

	savedAt      time.Time
	mustSave     bool
	modelResults int
}

func newEvaluator(ctx context.Context, timeline *bus.Timeline, options Options, env Env) (*evaluator, error) {
	e := &evaluator{timeline: timeline, env: env, freshFor: time.Duration(options.FreshMinutes) * time.Minute}
	inForce, err := rules.WithDefaults(options.Rules)
	if err != nil {
		return nil, err
	}
	if e.memory, _, err = load[memory](ctx, timeline, role); err != nil {
		return nil, err
	}
	if e.memory.Rules == nil {
		e.memory.Rules = rules.State{}
	}
	if e.machine, err = rules.NewMachine(inForce, e.memory.Rules); err != nil {
		return nil, err
	}
	for _, doubt := range e.machine.Undeclared() {
		slog.Warn("an alert rule will never fire", "cause", doubt)
	}
	e.signal, e.models = newLane(&e.memory.Signal, timeline.IsLive()), newLane(&e.memory.Models, timeline.IsLive())
	outboxes := make(map[string]*outbox)
	for _, receiver := range options.Receivers {
		d, err := openDesk(ctx, timeline, receiver, e.memory.Outboxes[receiver.Name], env)
		if err != nil {
			return nil, err
		}
		e.desks, outboxes[receiver.Name] = append(e.desks, d), d.outbox
	}
	e.memory.Outboxes = outboxes
	return e, e.save(ctx)
}

func (e *evaluator) handler(ctx context.Context) func([]bus.Entry[events.Result]) error {
	return func(batch []bus.Entry[events.Result]) error {
		e.mutex.Lock()
		defer e.mutex.Unlock()
		for _, entry := range batch {
			l := e.models
			if entry.Value.Lane == events.SignalLane {
				l = e.signal
			}
			for _, result := range l.admit(entry) {
				if err := e.evaluate(ctx, result); err != nil {
					return err
				}
			}
		}
		e.memory.Position = e.signal.rewind(e.models.rewind(batch[len(batch)-1].Position))
		if !e.mustSave && time.Since(e.savedAt) < saveEvery {
			return nil
		}
		return e.save(ctx)
	}
}

func (e *evaluator) evaluate(ctx context.Context, result *events.Result) error {
	live := e.timeline.IsLive()
	indexed := len(e.memory.Indexed)
	result = e.memory.withPipelineRows(result, live)
	e.mustSave = e.mustSave || len(e.memory.Indexed) > indexed
	alerts := e.machine.Step(result)
	for i := range alerts {
		if err := e.timeline.PublishAlert(ctx, &alerts[i]); err != nil {
			return err
		}
		e.env.Metrics.Alerts.WithLabelValues(alerts[i].Rule, string(alerts[i].State)).Inc()
	}
	e.mustSave = e.mustSave || len(alerts) > 0 || result.Run.Last
	fresh := !result.Run.CatchUp && (!live || time.Since(result.Run.AsOf) <= e.freshFor)
	for _, d := range e.desks {
		d.note(alerts)
		if !fresh {
			continue
		}
		queued, err := d.reconcile(ctx, e.machine, result)
		if err != nil {
			return err
		}
		e.mustSave = e.mustSave || queued
	}
	if result.Lane == events.ModelsLane {
		e.voiceDoubts()
	}
	return nil
}

// voiceDoubts warns once, since a misspelt metric would otherwise look like calm.
func (e *evaluator) voiceDoubts() {
	if e.modelResults++; e.modelResults == doubtAfter {
		for _, doubt := range e.machine.Doubts() {
			// The watchdog's rows come by the clock, and never in a replay.
			if strings.Contains(doubt, events.PipelineModel+"/"+string(WatchdogLane)+"/") {
				continue
			}
			slog.Warn("an alert rule cannot do its work yet", "cause", doubt)
		}
	}
}

func (e *evaluator) save(ctx context.Context) error {
	if err := bus.SaveNote(ctx, e.timeline, role, &e.memory); err != nil {
		return err
	}
	e.savedAt, e.mustSave = time.Now(), false
	for _, d := range e.desks {
		d.courier.release(d.outbox.Queued)
	}
	return nil
}
