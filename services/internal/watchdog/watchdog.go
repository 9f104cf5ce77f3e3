// Package watchdog tells a live monitor that works from one that is merely running.
//
// It judges by what reaches NATS, so any process can answer for all the others,
// and by the NATS server's clock, so the hosts' clocks need not agree.
package watchdog

import (
	"context"
	"strings"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/alerter"
	"github.com/riskmon/riskmon/services/bus"
	"github.com/riskmon/riskmon/services/sink"
	"github.com/riskmon/riskmon/services/tracker"
)

// Part is something that the live monitor must keep doing. Its value names it in /readyz and in alerts.
type Part string

// The parts.
const (
	Runs    Part = "runs"
	Models  Part = "models"
	Storage Part = "storage"
	Index   Part = "index"
)

// Finding is the state of one part.
type Finding struct {
	// Fault says in a sentence what is wrong. It is empty while the part works.
	Fault string
	// Waited is how long the part has been awaited.
	Waited time.Duration
}

// Report is the state of the whole monitor.
type Report struct {
	// Findings lacks the parts that are not watched.
	Findings map[Part]Finding
	// Run is the newest run, and is zero if there is none.
	Run events.RunRef
}

// Faults lists what is wrong, in the order of the flow.
func (r Report) Faults() (faults []string) {
	for _, part := range []Part{Runs, Index, Models, Storage} {
		if fault := r.Findings[part].Fault; fault != "" {
			faults = append(faults, fault)
		}
	}
	return faults
}

// Watchdog examines the live timeline. It is safe for concurrent use.
type Watchdog struct {
	Timeline *bus.Timeline
	// Limit is how long a part may be awaited.
	Limit time.Duration
	// HasSink says that results should reach ClickHouse.
	HasSink bool
	// Alerts says which indices are wanted.
	Alerts alerter.Options

	mutex sync.Mutex
	// began is the time of the first examination.
	began time.Time
	// owedSince is when the workers were first seen to owe a result after the one stored at modelsAt.
	owedSince, modelsAt time.Time
	// last is reused for a moment after examinedAt, since anyone may ask for /readyz.
	last       Report
	examinedAt time.Time
}

const reuseFor = 250 * time.Millisecond

// Examine returns the state of the monitor. Its error means that NATS did not answer.
func (w *Watchdog) Examine(ctx context.Context) (Report, error) {
	w.mutex.Lock()
	last, fresh := w.last, time.Since(w.examinedAt) < reuseFor
	w.mutex.Unlock()
	if fresh {
		return last, nil
	}
	seen, err := w.observe(ctx)
	if err != nil {
		return Report{}, err
	}
	w.mutex.Lock()
	defer w.mutex.Unlock()
	w.last, w.examinedAt = w.judge(seen), time.Now()
	return w.last, nil
}

// observation is what NATS shows at one time. A zero time stands for never.
type observation struct {
	queue          bus.Queue
	signal, models bus.Stored
	// unfedAt is when the tracker last said that it has no market data.
	unfedAt time.Time
	// unstoredSince is the time of the oldest result that the sink has not written.
	unstoredSince time.Time
	// missingIndices names the countries that should have an index and have none.
	missingIndices []string
}

func (w *Watchdog) observe(ctx context.Context) (seen observation, err error) {
	group, ctx := errgroup.WithContext(ctx)
	group.Go(func() (err error) {
		seen.signal, err = w.Timeline.Newest(ctx, events.SignalLane)
		if err == nil && seen.signal.Result != nil {
			seen.missingIndices, err = alerter.MissingIndices(ctx, w.Timeline, w.Alerts, seen.signal.Result)
		}
		return err
	})
	group.Go(func() (err error) {
		// The queue is read first, so that a job is not seen without a result that it has had.
		seen.queue, err = w.Timeline.Queue(ctx)
		if err == nil {
			seen.models, err = w.Timeline.Newest(ctx, events.ModelsLane)
		}
		return err
	})
	group.Go(func() (err error) {
		seen.unfedAt, err = w.Timeline.NoteTime(ctx, tracker.UnfedNote)
		return err
	})
	if w.HasSink {
		group.Go(func() (err error) {
			seen.unstoredSince, err = sink.UnstoredSince(ctx, w.Timeline)
			return err
		})
	}
	err = group.Wait()
	return seen, err
}

func (w *Watchdog) judge(seen observation) Report {
	now := seen.queue.Now
	if w.began.IsZero() {
		w.began = now
	}
	awaited := func(since time.Time, fault string) Finding {
		if since.IsZero() {
			return Finding{}
		}
		finding := Finding{Waited: max(now.Sub(since), 0)}
		if finding.Waited > w.Limit {
			finding.Fault = fault + " since " + since.UTC().Format("2006-01-02 15:04:05 UTC") + "."
		}
		return finding
	}
	report := Report{Findings: make(map[Part]Finding)}
	if seen.signal.Result != nil {
		report.Run = seen.signal.Result.Run
	}
	lastRun := latest(seen.signal.At, seen.unfedAt)
	if lastRun.IsZero() {
		lastRun = w.began
	}
	report.Findings[Runs] = awaited(lastRun, "No run has been cut")
	report.Findings[Models] = awaited(w.modelsOwedSince(seen), "The workers have finished no job")
	if seen.models.Result != nil && len(seen.models.Result.Rows) == 0 {
		report.Findings[Models] = Finding{Fault: "The last job gave no figures."}
	}
	if w.HasSink {
		report.Findings[Storage] = awaited(seen.unstoredSince, "Nothing has reached ClickHouse")
	}
	if len(seen.missingIndices) > 0 {
		countries := strings.ToUpper(strings.Join(seen.missingIndices, ", "))
		report.Findings[Index] = Finding{Fault: "The last run has no stress index for " + countries + "."}
	}
	return report
}

// modelsOwedSince remembers the first job that went unanswered, since a newer one replaces it in the queue.
func (w *Watchdog) modelsOwedSince(seen observation) time.Time {
	owed := seen.queue.Jobs > 0 || seen.queue.LastJob.After(seen.models.At)
	if !owed {
		w.owedSince = time.Time{}
	} else if w.owedSince.IsZero() || !w.modelsAt.Equal(seen.models.At) {
		w.owedSince, w.modelsAt = latest(seen.queue.LastJob, seen.models.At), seen.models.At
	}
	return w.owedSince
}

func latest(a, b time.Time) time.Time {
	if a.After(b) {
		return a
	}
	return b
}
