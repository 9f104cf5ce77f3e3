// Package backfill computes, afterwards, the days on which the live timeline had no run.
//
// Each day sees the market values known by its end, with today's books and calibration. Its results
// are no run: they are marked, travel on a stream of their own, and raise no alert.
package backfill

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"slices"
	"time"

	"github.com/go-json-experiment/json"

	"github.com/riskmon/riskmon/engine/chain"
	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/schemas"
	"github.com/riskmon/riskmon/services/backtest"
	"github.com/riskmon/riskmon/services/bus"
	"github.com/riskmon/riskmon/services/internal/rewind"
	"github.com/riskmon/riskmon/services/kafkalog"
	"github.com/riskmon/riskmon/services/retry"
)

const (
	// Role names the service, its lease and its note.
	Role = "backfill"
	// lookEvery is how often it reads the new run records and saves its progress.
	lookEvery = 2 * time.Second
	// mostModelDays is forty years.
	mostModelDays = 10_440
)

// Options is the config's backfill section.
type Options struct {
	Disabled bool `json:"disabled"`
	// ModelDays is how many business days back the models lane is filled in. The index has no limit.
	ModelDays int `json:"model_days"`
}

// DefaultOptions fills in the three years that the fund rules compare today with.
func DefaultOptions() Options { return Options{ModelDays: 756} }

// Validate names the setting that is wrong.
func (o Options) Validate() error {
	if o.ModelDays < 0 || o.ModelDays > mostModelDays {
		return fmt.Errorf("model_days must be from 0 to %d", mostModelDays)
	}
	return nil
}

// Env is what the service works with.
type Env struct {
	Log       *kafkalog.Log
	Timeline  *bus.Timeline
	Catalogue *schemas.Catalogue
	// Holder names this process in the lease.
	Holder string
}

type filler struct {
	Env
	options Options
	note    progress
	// last is the newest run, or nil.
	last     *events.RunRecord
	lookedAt time.Time
}

var errOutdated = errors.New("the history has changed")

// Run keeps the live timeline's past filled in until ctx ends. Only the holder of the lease acts.
func Run(ctx context.Context, options Options, env Env) error {
	return env.Timeline.WithLease(ctx, Role, env.Holder, func(ctx context.Context) error {
		f := &filler{Env: env, options: options}
		if err := bus.LoadNote(ctx, env.Timeline, Role, &f.note); retry.IsPermanent(err) {
			f.note = progress{}
		} else if err != nil {
			return err
		}
		for retry.Sleep(ctx, lookEvery) {
			// After a change it waits a turn, so that a load of many files is filled in once.
			err := f.look(ctx)
			if err == nil && f.last != nil {
				err = f.fill(ctx)
			}
			if err != nil && !errors.Is(err, errOutdated) {
				return err
			}
		}
		return ctx.Err()
	})
}

// look reads the runs cut since the last look. It returns errOutdated if the past must be filled in again.
func (f *filler) look(ctx context.Context) error {
	f.lookedAt = time.Now()
	for record, err := range f.Log.Runs(ctx, f.note.LastRunAt) {
		if err != nil {
			return err
		}
		f.last = &record
		f.note.saw(&record)
	}
	if f.last == nil {
		return nil
	}
	if err := f.countRulings(ctx); err != nil {
		return err
	}
	basis := f.note.basisOf(f.last, f.options)
	if basis == f.note.Basis {
		return nil
	}
	f.note.startOver(basis, f.last.Run.Day.AddBusinessDays(-f.options.ModelDays))
	return errOutdated
}

// countRulings reads the control topic up to the last run. Every ingest opens a batch there, which is no ruling.
func (f *filler) countRulings(ctx context.Context) error {
	read := events.Offsets{events.ControlTopic: f.note.Control}
	ends, count := f.last.Offsets[events.ControlTopic], f.note.Rulings
	for partition, end := range ends {
		from := read.At(events.ControlTopic, partition)
		for message, err := range f.Log.Scan(ctx, events.ControlTopic, partition, from, end) {
			if err != nil {
				return err
			}
			var e struct {
				Type events.Type `json:"type"`
			}
			if json.Unmarshal(message.Value, &e) == nil && e.Type != events.BatchOpened {
				count++
			}
		}
	}
	f.note.Control, f.note.Rulings = ends, count
	return nil
}

// fill works through the passes that have days left.
func (f *filler) fill(ctx context.Context) error {
	passes := f.note.passes(f.last.Run.Day, f.options)
	passes = slices.DeleteFunc(passes, func(p pass) bool { return !f.note.lacksDays(p) })
	if len(passes) == 0 {
		return nil
	}
	history, err := rewind.Load(ctx, f.Log, f.Timeline, f.Catalogue, f.last)
	if err != nil {
		return err
	}
	for _, p := range passes {
		days, err := f.walk(ctx, history, p)
		if err != nil {
			return err
		}
		*p.done = p.last
		if err := bus.SaveNote(ctx, f.Timeline, Role, &f.note); err != nil {
			return err
		}
		if days > 0 {
			slog.Info("filled in the past", "lane", p.lane, "days", days, "to", p.last)
		}
	}
	return nil
}

// walk computes and publishes one pass's days, and returns how many there were.
func (f *filler) walk(ctx context.Context, history *rewind.History, p pass) (days int, err error) {
	first, ok := history.FirstDay()
	if !ok {
		return 0, nil
	}
	// Under a calibration that no longer passes, the zero year leaves it to each day to say so.
	calibration, _ := chain.NewCalibration(history.Calibration())
	first = max(first, *p.done+1, events.NewDate(calibration.FSI.StartYear, time.January, 1))
	walk := history.Start()
	front, back := chain.NewFront(walk.State), new(chain.Back)
	for day := range backtest.Days(first, p.last, 1) {
		if f.note.hadRun(day) {
			continue
		}
		began, run := time.Now(), f.note.runOn(day)
		walk.MoveTo(run.AsOf)
		output := front.Signal(day)
		if p.lane == events.ModelsLane {
			output = back.Models(front.Gather())
		}
		result := output.Result(run, p.lane)
		result.Stages = nil
		// The record begins with the index, not with the years in which it warms up.
		if days > 0 || p.lane == events.ModelsLane || hasIndex(&result) {
			if err := f.Timeline.PublishPast(ctx, &result); err != nil {
				return days, err
			}
			days++
		}
		*p.done = day
		if err := f.rest(ctx, time.Since(began)); err != nil {
			return days, err
		}
	}
	return days, nil
}

func hasIndex(result *events.Result) bool {
	return slices.ContainsFunc(result.Rows, func(row events.Row) bool {
		return row.Model == "fsi" && (row.Metric == "value" || row.Metric == "severity")
	})
}

// rest leaves the cores to today's runs for a while after a heavy day, and looks up when that is due.
func (f *filler) rest(ctx context.Context, worked time.Duration) error {
	const heavy = 10 * time.Millisecond
	if worked > heavy {
		retry.Sleep(ctx, worked/4)
	}
	if time.Since(f.lookedAt) < lookEvery {
		return ctx.Err()
	}
	if err := f.look(ctx); err != nil {
		return err
	}
	return bus.SaveNote(ctx, f.Timeline, Role, &f.note)
}
