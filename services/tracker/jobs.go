package tracker

import (
	"context"
	"time"

	"github.com/riskmon/riskmon/engine/chain"
	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/bus"
)

// jobSender packs and queues one job at a time in the background, so that no tick waits for it.
type jobSender struct {
	timeline *bus.Timeline
	packer   chain.Packer
	// outcome will give the error of the job under way. It is nil when there is none.
	outcome chan error
}

// start sends a job once the one before it has gone.
func (s *jobSender) start(ctx context.Context, run events.RunRef, in chain.Inputs) error {
	if err := s.wait(); err != nil {
		return err
	}
	outcome := make(chan error, 1)
	s.outcome = outcome
	go func() { outcome <- s.send(ctx, run, in) }()
	return nil
}

func (s *jobSender) send(ctx context.Context, run events.RunRef, in chain.Inputs) error {
	job, err := s.packer.Pack(run, in, func(hash string, value []byte) error {
		return s.timeline.PutObject(ctx, hash, value)
	})
	if err != nil {
		return err
	}
	return s.timeline.PublishJob(ctx, &job)
}

// wait returns when no job is under way.
func (s *jobSender) wait() error {
	if s.outcome == nil {
		return nil
	}
	return s.finished(<-s.outcome)
}

// finished takes what outcome gave.
func (s *jobSender) finished(err error) error {
	s.outcome = nil
	return err
}

// sendJob queues the models lane of the run whose signal lane has just been computed.
func (t *tracker) sendJob(ctx context.Context, run events.RunRef) error {
	if time.Since(t.refreshed) > refreshEvery {
		if err := t.jobs.wait(); err != nil {
			return err
		}
		t.jobs.packer, t.refreshed, t.checkpointed = chain.Packer{}, time.Now(), -checkpointEvery
	}
	if err := t.jobs.start(ctx, run, t.front.Gather()); err != nil || t.Timeline.IsLive() {
		return err
	}
	return t.jobs.wait()
}
