package tracker

import (
	"cmp"
	"context"
	"errors"
	"log/slog"

	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/fold"
	"github.com/riskmon/riskmon/services/kafkalog"
)

// skipLostRecords keeps run ids unique when the run log has lost its last records and NATS has their results.
func (t *tracker) skipLostRecords(ctx context.Context) error {
	if !t.Timeline.IsLive() {
		// A replay cuts the same runs again.
		return nil
	}
	newest, err := t.Timeline.Newest(ctx, events.SignalLane)
	if err != nil || newest.Result == nil || newest.Result.Run.Seq <= t.lastSeq {
		return err
	}
	slog.Error("Kafka has lost the records of the last runs; their results stand, but cannot be computed again",
		"first", t.lastSeq+1, "last", newest.Result.Run.Seq)
	t.lastSeq = newest.Result.Run.Seq
	return nil
}

// ErrNoLoss means that the log still has all that its last run read.
var ErrNoLoss = errors.New("the log has lost nothing at its end")

// AcceptLoss lets the live timeline go on after its log has lost events that runs had read. It records a
// run over the log as it is, which lists those runs as lost: their results stand, and are never computed again.
func AcceptLoss(ctx context.Context, env Env) (lost events.RunSpan, err error) {
	err = env.Timeline.WithLease(ctx, leaseRole, env.Holder, func(ctx context.Context) error {
		t := newTracker(env)
		if err := t.findPlace(ctx); err != nil {
			return err
		}
		if err := t.Log.CheckRun(ctx, t.last); !kafkalog.IsLostTail(err) {
			return cmp.Or(err, ErrNoLoss)
		}
		intact, err := t.Log.LastIntactRun(ctx)
		if err != nil {
			return err
		}
		lost = events.RunSpan{First: 1, Last: t.last.Run.Seq}
		if intact != nil {
			lost.First = intact.Run.Seq + 1
		}
		t.lost = append(t.lost, lost)
		t.reader, err = fold.Open(ctx, t.Log, t.Timeline, t.Catalogue, intact)
		if err != nil {
			return err
		}
		if err := t.readToEnd(ctx); err != nil {
			return err
		}
		day, hasMarket := t.reader.State.MarketDay()
		if !hasMarket {
			day = t.last.Run.Day
		}
		// The tracker sends this run's results when it starts.
		return t.record(ctx, t.nextRun(events.RunRef{AsOf: t.reader.State.AsOf(), Day: day, CatchUp: true}), true)
	})
	return lost, err
}
