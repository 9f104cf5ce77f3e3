package tracker

import (
	"errors"
	"fmt"
	"time"
)

// Pace says how often a busy live feed is recorded. Every default is a judgement.
type Pace struct {
	// RunSeconds is the longest that an event waits for a run, and ModelsSeconds for a run with the models.
	RunSeconds    float64 `json:"run_seconds"`
	ModelsSeconds float64 `json:"models_seconds"`
	// IdleSeconds is the longest time between runs when no event arrives.
	IdleSeconds float64 `json:"idle_seconds"`
}

// DefaultPace returns the pace for the zero Pace.
func DefaultPace() Pace { return Pace{RunSeconds: 5, ModelsSeconds: 30, IdleSeconds: 60} }

// Validate names the first setting that is wrong.
func (p Pace) Validate() error {
	longest := idleJobGap.Seconds()
	switch {
	case !(p.IdleSeconds >= 0.1 && p.IdleSeconds <= longest):
		return fmt.Errorf("idle_seconds must be from 0.1 to %g", longest)
	case !(p.RunSeconds >= 0 && p.RunSeconds <= p.IdleSeconds):
		return errors.New("run_seconds must be from 0 to idle_seconds")
	case !(p.ModelsSeconds >= 0 && p.ModelsSeconds <= longest):
		return fmt.Errorf("models_seconds must be from 0 to %g", longest)
	}
	return nil
}

func seconds(n float64) time.Duration { return time.Duration(n * float64(time.Second)) }

const (
	// shortestJobGap is the least time between jobs; a run in between gets the signal lane only.
	shortestJobGap = 20 * time.Millisecond
	// idleJobGap is the longest time between jobs, so that feeds are seen to go stale.
	idleJobGap = 10 * time.Minute

	// A feed is busy once it has sent burstEvents more than one every quietEventGap.
	// It is quiet again at most longestBusy after its last event.
	quietEventGap = 100 * time.Millisecond
	burstEvents   = 30
	longestBusy   = 5 * time.Second
	// A quiet feed may have burstJobs ahead of the pace, and earns one back every earnedJobGap.
	burstJobs    = 300
	earnedJobGap = time.Minute

	// bulkHistory is the number of old events that marks a load of history rather than a few late facts.
	bulkHistory = 500
	// settle is how long a load of history must pause before a run is cut over it.
	settle = time.Second
)

// pacer decides when the live tracker cuts a run, and whether the run gets a job.
// A quiet feed is recorded at once, and a busy one at the Pace.
type pacer struct {
	Pace
	// unrecorded and unmodelled say that something has changed since the last run and the last job.
	unrecorded, unmodelled bool
	// alertUnrecorded and alertUnmodelled say the same of the state of an alert.
	alertUnrecorded, alertUnmodelled bool
	lastRun, lastJob                 time.Time
	// Until busyUntil the feed is busy, and until spentUntil it has had its jobs ahead of the pace.
	busyUntil, spentUntil time.Time
	// backlog says that events wait to be folded. A slow tracker would otherwise take its own rate for the feed's.
	backlog bool
	// history counts the old events since the rules were last checked, the newest of which arrived at lastHistory.
	history     int
	lastHistory time.Time
}

// saw notes a change, with the number of messages that made it and the number of those that were history.
func (p *pacer) saw(now time.Time, messages, history int) {
	p.unrecorded, p.unmodelled = true, true
	p.busyUntil = later(p.busyUntil, now.Add(-burstEvents*quietEventGap))
	p.busyUntil = p.busyUntil.Add(time.Duration(messages) * quietEventGap)
	p.busyUntil = earlier(p.busyUntil, now.Add(longestBusy))
	if history > 0 {
		p.history, p.lastHistory = p.history+history, now
	}
}

// checked notes that the rules have seen the state, so the old events so far were a few late facts.
func (p *pacer) checked() {
	if !p.loading() {
		p.history = 0
	}
}

// sawAlert notes that an alert has fired or resolved.
func (p *pacer) sawAlert() { p.alertUnrecorded, p.alertUnmodelled = true, true }

func (p *pacer) loading() bool { return p.history >= bulkHistory }

// due returns when the next run should be cut if nothing more arrives.
func (p *pacer) due() time.Time {
	if p.loading() {
		return p.lastHistory.Add(settle)
	}
	return earlier(p.runDue(), p.jobDue())
}

// pacedOrQuiet returns the paced time, or the time from which the feed is quiet if that is sooner.
func (p *pacer) pacedOrQuiet(paced time.Time) time.Time {
	if p.backlog {
		return paced
	}
	return earlier(paced, later(p.busyUntil, p.spentUntil))
}

func (p *pacer) runDue() time.Time {
	switch {
	case p.alertUnrecorded:
		return time.Time{}
	case p.unrecorded:
		return p.pacedOrQuiet(p.lastRun.Add(seconds(p.RunSeconds)))
	}
	return p.lastRun.Add(seconds(p.IdleSeconds))
}

func (p *pacer) jobDue() time.Time {
	soonest := p.lastJob.Add(shortestJobGap)
	switch {
	case p.alertUnmodelled:
		return soonest
	case p.unmodelled:
		return later(soonest, p.pacedOrQuiet(p.pacedJob()))
	}
	return p.lastJob.Add(idleJobGap)
}

func (p *pacer) pacedJob() time.Time { return p.lastJob.Add(seconds(p.ModelsSeconds)) }

// cut notes a run, and reports whether it gets a job. A day's close and a load of history always do.
func (p *pacer) cut(now time.Time, closing bool) (models bool) {
	owed := closing || p.loading()
	models = owed || !now.Before(p.jobDue())
	if models && !owed && !p.alertUnmodelled && now.Before(p.pacedJob()) {
		p.spentUntil = later(p.spentUntil, now.Add(-burstJobs*earnedJobGap)).Add(earnedJobGap)
	}
	if p.loading() {
		p.history, p.busyUntil = 0, time.Time{}
	}
	p.unrecorded, p.alertUnrecorded, p.lastRun = false, false, now
	if models {
		p.unmodelled, p.alertUnmodelled, p.lastJob = false, false, now
	}
	return models
}

func earlier(a, b time.Time) time.Time {
	if a.Before(b) {
		return a
	}
	return b
}

func later(a, b time.Time) time.Time {
	if a.After(b) {
		return a
	}
	return b
}
