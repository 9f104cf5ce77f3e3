// Package worker computes the models lane of runs. Workers keep nothing but caches, so any number may share a queue.
package worker

import (
	"context"
	"fmt"
	"runtime"

	"golang.org/x/sync/errgroup"

	"github.com/riskmon/riskmon/engine/chain"
	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/bus"
	"github.com/riskmon/riskmon/services/ops"
)

// mostAttempts is how often a job may fail, or take its worker down, before its run is reported as failed.
const mostAttempts = 20

type worker struct {
	timeline *bus.Timeline
	metrics  *ops.Metrics
	unpacker chain.Unpacker
	back     chain.Back
}

// Run takes jobs until ctx ends.
func Run(ctx context.Context, timeline *bus.Timeline, metrics *ops.Metrics) error {
	w := &worker{timeline: timeline, metrics: metrics}
	// A replay has a backlog, and a second job fills the cores while the first is in a serial stage.
	// Live there is only the newest state to work on.
	slots := min(runtime.GOMAXPROCS(0), 2)
	if timeline.IsLive() {
		slots = 1
	}
	group, ctx := errgroup.WithContext(ctx)
	for range slots {
		group.Go(func() error { return timeline.Work(ctx, w.handle) })
	}
	return group.Wait()
}

func (w *worker) handle(ctx context.Context, job *events.Job, attempt int) error {
	var output chain.Output
	err := fmt.Errorf("the job did not finish in %d attempts", mostAttempts)
	if attempt <= mostAttempts {
		output, err = w.compute(ctx, job)
	}
	outcome := "done"
	if err != nil && attempt < mostAttempts {
		w.metrics.Jobs.WithLabelValues("retried").Inc()
		return err
	}
	if err != nil {
		outcome = "abandoned"
		output.Statuses = []events.Status{{Model: events.PipelineModel, Code: events.Failed, Message: "no model was computed: " + err.Error()}}
	}
	result := output.Result(job.Run, events.ModelsLane)
	if err := w.timeline.PublishResult(ctx, &result); err != nil {
		return err
	}
	w.metrics.Jobs.WithLabelValues(outcome).Inc()
	for _, stage := range output.Stages {
		if !stage.Reused {
			w.metrics.StageSeconds.WithLabelValues(stage.Name).Observe(stage.Seconds)
		}
	}
	return nil
}

func (w *worker) compute(ctx context.Context, job *events.Job) (output chain.Output, err error) {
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
	return w.back.Models(in), nil
}
