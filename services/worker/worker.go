// Package worker computes the models lane of runs. Workers keep nothing but caches, so any number may share a queue.
package worker

import (
	"context"
	"fmt"
	"log/slog"
	"runtime"
	"strconv"

	"golang.org/x/sync/errgroup"

	"github.com/riskmon/riskmon/engine/chain"
	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/bus"
	"github.com/riskmon/riskmon/services/ops"
)

// mostAttempts is how often a job may fail, or take its worker down, before its run is reported as failed.
const mostAttempts = 20

// replaySlots is how many of a replay's jobs run at once. The others fill the cores
// while one is in a serial stage or waits for a month's estimates. Each costs about 90 MiB.
const replaySlots = 3

type worker struct {
	timeline *bus.Timeline
	metrics  *ops.Metrics
	unpacker chain.Unpacker
	back     chain.Back
}

// Run takes jobs until ctx ends.
func Run(ctx context.Context, timeline *bus.Timeline, metrics *ops.Metrics) error {
	w := &worker{timeline: timeline, metrics: metrics}
	slots := replaySlots
	// Live there is only the newest state to work on.
	if timeline.IsLive() || runtime.GOMAXPROCS(0) == 1 {
		slots = 1
	}
	group, ctx := errgroup.WithContext(ctx)
	if timeline.IsLive() {
		group.Go(func() error {
			return timeline.PreviewJobs(ctx, func(job *events.Job) error {
				w.publishCard(ctx, job)
				return nil
			})
		})
	}
	for range slots {
		group.Go(func() error { return timeline.Work(ctx, w.handle) })
	}
	return group.Wait()
}

func (w *worker) handle(ctx context.Context, job *events.Job, attempt int) error {
	if isOutdated(job) {
		// Live, the tracker's first run replaces it. A failed result would only raise a false alarm.
		slog.Warn("dropped a job that an earlier release left", "run", job.Run.ID, "model_version", job.Model)
		w.metrics.Jobs.WithLabelValues("outdated").Inc()
		return nil
	}
	var output chain.Output
	err := fmt.Errorf("the job did not finish in %d attempts", mostAttempts)
	if attempt <= mostAttempts {
		output, err = w.compute(ctx, job, w.back.Models)
	}
	outcome := "done"
	if err != nil && attempt < mostAttempts {
		w.metrics.Jobs.WithLabelValues("retried").Inc()
		return err
	}
	if err != nil {
		outcome = "abandoned"
		message := "no model was computed: " + err.Error()
		output.Statuses = []events.Status{{Model: events.PipelineModel, Code: events.Failed, Message: message}}
	}
	result := output.Result(job.Run, events.ModelsLane)
	if err := w.timeline.PublishResult(ctx, &result); err != nil {
		return err
	}
	w.metrics.Jobs.WithLabelValues(outcome).Inc()
	w.timeStages(output)
	return nil
}

// publishCard sends the card's rows without waiting for the job under way, or for the rest of this one.
// The job itself meets any failure again, and reports it.
func (w *worker) publishCard(ctx context.Context, job *events.Job) {
	output, err := w.compute(ctx, job, w.back.Card)
	if err != nil || len(output.Rows) == 0 {
		return
	}
	card := output.Result(job.Run, events.ModelsLane)
	_ = w.timeline.PublishCard(&card)
	w.timeStages(output)
}

func (w *worker) timeStages(output chain.Output) {
	for _, stage := range output.Stages {
		if !stage.Reused {
			w.metrics.StageSeconds.WithLabelValues(stage.Name).Observe(stage.Seconds)
		}
	}
}

func (w *worker) compute(
	ctx context.Context, job *events.Job, stages func(chain.Inputs) chain.Output,
) (output chain.Output, err error) {
	// Stages catch their own panics; this catches those between stages.
	defer func() {
		if crash := recover(); crash != nil {
			err = fmt.Errorf("the job crashed: %v", crash)
		}
	}()
	in, err := w.unpacker.Unpack(job, func(hash string) ([]byte, error) { return w.timeline.Object(ctx, hash) })
	if err != nil {
		return output, err
	}
	return stages(in), nil
}

// isOutdated reports whether a job is for an earlier model version, which no worker of this release can compute.
func isOutdated(job *events.Job) bool {
	theirs, theirErr := strconv.Atoi(job.Model)
	ours, ourErr := strconv.Atoi(chain.Version)
	return theirErr == nil && ourErr == nil && theirs < ours
}
