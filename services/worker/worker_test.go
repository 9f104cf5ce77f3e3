package worker

import (
	"context"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/riskmon/riskmon/engine/chain"
	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/backtest"
	"github.com/riskmon/riskmon/services/bus"
	"github.com/riskmon/riskmon/services/internal/livetest"
	"github.com/riskmon/riskmon/services/ops"
	"github.com/riskmon/riskmon/services/testenv"
	"github.com/riskmon/riskmon/services/testenv/realdata"
)

// newJob returns a job over the small feed, and the rows that it must give.
func newJob(t *testing.T, timeline *bus.Timeline) (*events.Job, []events.Row) {
	history, err := backtest.New(realdata.Catalogue(t), livetest.History(t), []byte(livetest.LightModels))
	testenv.OK(t, err)
	run := history.Signal(livetest.Today).Run
	run.Timeline, run.Seq, run.ID = timeline.Name(), 1, events.RunID(timeline.Name(), 1)
	in := history.Front.Gather()
	job, err := new(chain.Packer).Pack(run, in, func(hash string, value []byte) error {
		return timeline.PutObject(t.Context(), hash, value)
	})
	testenv.OK(t, err)
	return &job, new(chain.Back).Models(in).Rows
}

func awaitResult(t *testing.T, timeline *bus.Timeline) (result *events.Result) {
	testenv.Eventually(t, "there is a result", func() bool {
		newest, err := timeline.Newest(t.Context(), events.ModelsLane)
		result = newest.Result
		return err == nil && result != nil
	})
	return result
}

func TestAWorkerTakesTheJobsOfAReplayThatBeganAfterIt(t *testing.T) {
	r := livetest.New(t)
	r.Go(func(ctx context.Context) error { return RunReplays(ctx, r.Bus, events.Live, ops.NewMetrics()) })
	timeline, err := r.Bus.Create(t.Context(), "later")
	testenv.OK(t, err)
	job, want := newJob(t, timeline)
	testenv.OK(t, timeline.PublishJob(t.Context(), job))
	if got := awaitResult(t, timeline); len(want) == 0 || !slices.Equal(got.Rows, want) {
		t.Errorf("the worker gave %d rows that differ from the chain's %d", len(got.Rows), len(want))
	}
}

func TestAJobThatCannotBeDoneIsRetriedThenReported(t *testing.T) {
	r := livetest.New(t)
	w := &worker{timeline: r.Timeline, metrics: ops.NewMetrics()}
	job := &events.Job{Run: events.RunRef{ID: "live.1", Seq: 1}, Model: "999"}
	if err := w.handle(t.Context(), job, 1); err == nil {
		t.Error("a later release's job left the queue at once")
	}
	testenv.OK(t, w.handle(t.Context(), job, mostAttempts))
	got := awaitResult(t, r.Timeline)
	if len(got.Statuses) != 1 || got.Statuses[0].Code != events.Failed ||
		!strings.Contains(got.Statuses[0].Message, "999") {
		t.Errorf("the statuses are %v", got.Statuses)
	}
}

func TestAnEarlierReleasesJobIsDroppedWithoutAResult(t *testing.T) {
	r := livetest.New(t)
	w := &worker{timeline: r.Timeline, metrics: ops.NewMetrics()}
	err := w.handle(t.Context(), &events.Job{Run: events.RunRef{ID: "live.1", Seq: 1}, Model: "0"}, 1)
	if results := livetest.All(t, r.Timeline.Results()); err != nil || len(results) > 0 {
		t.Errorf("got %v and %v", results, err)
	}
}

func TestTheCardComesAheadWithRowsThatTheResultRepeats(t *testing.T) {
	r := livetest.New(t)
	job, want := newJob(t, r.Timeline)
	var card atomic.Pointer[events.Result]
	r.Go(func(ctx context.Context) error {
		return r.Timeline.FollowCards(ctx, func(result *events.Result) error {
			card.Store(result)
			return nil
		})
	})
	r.Go(func(ctx context.Context) error { return Run(ctx, r.Timeline, ops.NewMetrics()) })
	// A card is for those who listen when its job is published.
	testenv.Eventually(t, "there is a card", func() bool {
		testenv.OK(t, r.Timeline.PublishJob(t.Context(), job))
		time.Sleep(200 * time.Millisecond)
		return card.Load() != nil
	})
	models := make(map[string]bool)
	for _, row := range card.Load().Rows {
		models[row.Model] = true
		if !slices.Contains(want, row) {
			t.Errorf("the result does not have the card's %+v", row)
		}
	}
	if !models["ceto"] || !models["mfraf"] || len(card.Load().Rows) >= len(want) {
		t.Errorf("the card has %d of %d rows, from %v", len(card.Load().Rows), len(want), models)
	}
}
