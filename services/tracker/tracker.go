// Package tracker folds the log, computes the index and the regime, and cuts runs.
//
// A run exists once its record is in Kafka. Its signal result and its job follow;
// a tracker that starts sends those of the last run again, so a crash loses none.
package tracker

import (
	"context"
	"fmt"
	"log/slog"
	"sync/atomic"
	"time"

	"github.com/riskmon/riskmon/engine/chain"
	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/schemas"
	"github.com/riskmon/riskmon/services/bus"
	"github.com/riskmon/riskmon/services/fold"
	"github.com/riskmon/riskmon/services/kafkalog"
	"github.com/riskmon/riskmon/services/ops"
	"github.com/riskmon/riskmon/services/retry"
)

const (
	leaseRole = "tracker"
	// checkpointEvery is the number of messages that a restart may have to fold again.
	checkpointEvery = 50_000
	// checkpointPause keeps a fast feed from spending its time on checkpoints.
	checkpointPause = 30 * time.Second
	// refreshEvery is how often stored objects are written again, well within their retention.
	refreshEvery = 6 * time.Hour
)

// Env is what a tracker works with.
type Env struct {
	Log       *kafkalog.Log
	Timeline  *bus.Timeline
	Catalogue *schemas.Catalogue
	// Calibration is the config's overrides as JSON, for the live timeline. A replay publishes its own.
	Calibration []byte
	// Holder names this process in the lease.
	Holder  string
	Metrics *ops.Metrics
	// Pace and NewLookout are for the live timeline. Without a lookout, a change of alert state waits for the pace.
	Pace       Pace
	NewLookout func(context.Context) (Lookout, error)
}

type tracker struct {
	Env
	catalogueHash string
	reader        *fold.Reader
	front         *chain.Front
	jobs          jobSender
	refreshed     time.Time

	// last is the newest run, or nil; nextAt is the offset for the next record.
	last   *events.RunRecord
	nextAt int64
	// lastSeq is the highest number that a run has had, and lost is as in the next record.
	lastSeq     int64
	lost        []events.RunSpan
	deadLetters int64

	checkpointed   int64
	checkpointedAt time.Time
	checkpointing  atomic.Bool
}

// Run tracks a timeline until ctx ends or a replay's last run is cut. Only the holder of the lease acts.
func Run(ctx context.Context, env Env) error {
	return env.Timeline.WithLease(ctx, leaseRole, env.Holder, func(ctx context.Context) error {
		t := newTracker(env)
		// No job may follow the next holder's.
		defer func() { _ = t.jobs.wait() }()
		if err := t.resume(ctx); err != nil {
			return err
		}
		if env.Timeline.IsLive() {
			return t.trackLive(ctx)
		}
		return t.trackReplay(ctx)
	})
}

func newTracker(env Env) *tracker {
	return &tracker{
		Env: env, catalogueHash: fold.CatalogueHash(env.Catalogue),
		jobs: jobSender{timeline: env.Timeline}, refreshed: time.Now(),
	}
}

// findPlace reads where the run log and the dead letters end.
func (t *tracker) findPlace(ctx context.Context) (err error) {
	t.last, t.nextAt, err = t.Log.LastRun(ctx)
	if err != nil {
		return err
	}
	if t.last != nil {
		t.lastSeq, t.lost = t.last.Run.Seq, t.last.Lost
	}
	dead, err := t.Log.Ends(ctx, events.DeadTopic)
	if err != nil {
		return err
	}
	t.deadLetters = dead.Total()
	return t.skipLostRecords(ctx)
}

func (t *tracker) resume(ctx context.Context) (err error) {
	if err := t.findPlace(ctx); err != nil {
		return err
	}
	// A checkpoint would let the tracker run on over a log that can no longer give its results.
	if err := t.Log.CheckRun(ctx, t.last); err != nil {
		return err
	}
	if err := t.restoreWipedStreams(ctx); err != nil {
		return err
	}
	t.reader, err = fold.Open(ctx, t.Log, t.Timeline, t.Catalogue, t.last)
	if err != nil {
		return err
	}
	t.front = chain.NewFront(t.reader.State)
	if t.last == nil {
		return nil
	}
	slog.Info("resuming", "after", t.last.Run.ID, "day", t.last.Run.Day)
	if err := t.reportDropped(ctx); err != nil {
		return err
	}
	if t.lastSeq > t.last.Run.Seq {
		// NATS has the results of later runs, whose records are lost.
		return nil
	}
	// Under other rules the run would come out differently, and past runs stand.
	if !fold.SameRules(t.last, t.Catalogue) {
		return t.refuseOtherVersion()
	}
	return t.emit(ctx, t.signal(t.last.Run, t.last.Offsets), t.last.Models)
}

// refuseOtherVersion keeps an unfinished replay from being finished with other models than it began with.
func (t *tracker) refuseOtherVersion() error {
	if t.Timeline.IsLive() || t.last.Run.Last || t.last.Model == chain.Version {
		return nil
	}
	return retry.Permanent(fmt.Errorf("the replay began with model version %s and this release has %s; "+
		"run `riskmon drop %s` and replay it", t.last.Model, chain.Version, t.Timeline.Name()))
}

func (t *tracker) trackReplay(ctx context.Context) error {
	day := events.NewDate(1800, time.January, 1)
	for t.last == nil || !t.last.Run.Last {
		if t.last != nil {
			day = t.last.Run.Day
		}
		day, mark, err := t.reader.ReadDay(ctx, day)
		if err != nil {
			return err
		}
		t.reader.State.Advance(day.End())
		run := t.nextRun(events.RunRef{AsOf: day.End(), Day: day, Last: mark.Last})
		if err := t.cut(ctx, t.signal(run, t.reader.Offsets()), true); err != nil {
			return err
		}
	}
	return nil
}

// nextRun gives a run the next number and id.
func (t *tracker) nextRun(run events.RunRef) events.RunRef {
	run.Timeline, run.Seq = t.Timeline.Name(), t.lastSeq+1
	run.ID = events.RunID(run.Timeline, run.Seq)
	return run
}

// signal computes the signal lane over all that has been folded.
func (t *tracker) signal(run events.RunRef, offsets events.Offsets) *events.Result {
	result := t.front.Signal(run.Day).Result(run, events.SignalLane)
	result.Intake = &events.Intake{
		Events:      offsets.Total(),
		DeadLetters: t.deadLetters + int64(len(t.reader.Tally.Refused)),
		Lag:         t.reader.Lag(),
	}
	return &result
}

// cut records the run whose signal lane has just been computed, and sends it.
func (t *tracker) cut(ctx context.Context, signal *events.Result, models bool) error {
	// After a crash a job of the same day is replaced, but nothing would replace a day's last.
	if t.last != nil && t.last.Run.Day != signal.Run.Day {
		if err := t.jobs.wait(); err != nil {
			return err
		}
	}
	if err := t.record(ctx, signal.Run, models); err != nil {
		return err
	}
	if err := t.emit(ctx, signal, models); err != nil {
		return err
	}
	t.Metrics.Runs.Inc()
	t.Metrics.LastRun.SetToCurrentTime()
	t.Metrics.Lag.Set(float64(t.reader.Lag()))
	t.checkpoint(ctx)
	return nil
}

func (t *tracker) record(ctx context.Context, run events.RunRef, models bool) error {
	if err := t.settleTally(ctx); err != nil {
		return err
	}
	record := &events.RunRecord{
		V: events.Version, Run: run, Offsets: t.reader.Offsets(), Models: models,
		Model: chain.Version, Catalogue: t.catalogueHash, At: t.nextAt,
		Seals: t.reader.Seals(), Lost: t.lost,
	}
	if err := t.Log.AppendRun(ctx, record); err != nil {
		return err
	}
	t.last, t.lastSeq, t.nextAt = record, run.Seq, t.nextAt+1
	return nil
}

// settleTally writes the dead letters, which must be in Kafka before a run records offsets beyond them.
func (t *tracker) settleTally(ctx context.Context) (err error) {
	tally := t.reader.Tally
	if len(tally.Refused) > 0 {
		t.deadLetters, err = t.Log.AppendDeadLetters(ctx, tally.Refused)
		if err != nil {
			return err
		}
		first := tally.Refused[0]
		slog.Warn("refused events; see `riskmon dead-letters`",
			"count", len(tally.Refused), "first", first.Place(), "reason", first.Reason)
	}
	t.Metrics.Events.Add(float64(tally.Messages))
	t.Metrics.DeadLetters.Add(float64(len(tally.Refused)))
	t.reader.Tally = fold.Tally{}
	return nil
}

func (t *tracker) emit(ctx context.Context, signal *events.Result, models bool) error {
	if err := t.Timeline.PublishResult(ctx, signal); err != nil || !models {
		return err
	}
	return t.sendJob(ctx, signal.Run)
}

// checkpoint stores the state in the background when enough has been folded since the last time.
func (t *tracker) checkpoint(ctx context.Context) {
	folded := t.last.Offsets.Total()
	tooSoon := folded-t.checkpointed < checkpointEvery || time.Since(t.checkpointedAt) < checkpointPause
	if tooSoon || t.checkpointing.Load() {
		return
	}
	t.checkpointing.Store(true)
	t.checkpointed, t.checkpointedAt = folded, time.Now()
	c := &fold.Checkpoint{Record: *t.last, State: t.reader.State.Snapshot()}
	go func() {
		defer t.checkpointing.Store(false)
		if err := c.Save(ctx, t.Timeline); err != nil && ctx.Err() == nil {
			slog.Warn("could not store a checkpoint; the next start will be slower", "cause", err)
		}
	}()
}
