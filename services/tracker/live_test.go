package tracker_test

import (
	"context"
	"errors"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/audit"
	"github.com/riskmon/riskmon/services/fold"
	"github.com/riskmon/riskmon/services/internal/livetest"
	"github.com/riskmon/riskmon/services/kafkalog"
	"github.com/riskmon/riskmon/services/ops"
	"github.com/riskmon/riskmon/services/retry"
	"github.com/riskmon/riskmon/services/testenv"
	"github.com/riskmon/riskmon/services/testenv/realdata"
	"github.com/riskmon/riskmon/services/tracker"
)

func envOf(t *testing.T, r *livetest.Rig) tracker.Env {
	return tracker.Env{
		Log: r.Log, Timeline: r.Timeline, Catalogue: realdata.Catalogue(t), Holder: "test", Metrics: ops.NewMetrics(),
	}
}

// track starts a tracker and waits for its first run.
func track(t *testing.T, r *livetest.Rig, env tracker.Env) (stop func() error) {
	runs := len(r.Runs())
	stop = r.Go(func(ctx context.Context) error { return tracker.Run(ctx, env) })
	testenv.Eventually(t, "a run is cut", func() bool { return len(r.Runs()) > runs })
	r.CaughtUp()
	return stop
}

// spy is a lookout with one rule: the index is above a level.
type spy struct {
	mutex  sync.Mutex
	level  float64
	firing bool
	// checks counts the results that it has seen, the last of which was for day.
	checks int
	day    events.Date
}

func (s *spy) Changes(signal *events.Result) bool {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.checks, s.day = s.checks+1, signal.Run.Day
	was := s.firing
	s.firing = livetest.Index(signal) > s.level
	return s.firing != was
}

func TestEveryTickIsCheckedAndAlertsAndClosesAreRecorded(t *testing.T) {
	t.Parallel()
	r, lookout := livetest.New(t), &spy{level: 1}
	r.Publish(livetest.History(t)...)
	env := envOf(t, r)
	env.Pace = tracker.Pace{RunSeconds: 600, ModelsSeconds: 600, IdleSeconds: 600}
	env.NewLookout = func(context.Context) (tracker.Lookout, error) { return lookout, nil }
	track(t, r, env)
	index := make(map[float64]float64)
	for _, factor := range []float64{0.9, 0.8, 0.7} {
		r.Publish(livetest.VIX(t, livetest.Today, factor))
		index[factor] = livetest.Index(r.CaughtUp())
	}
	if !(index[0.7] < index[0.8] && index[0.8] < index[0.9]) {
		t.Fatalf("the index does not follow VIX: %v", index)
	}
	before := r.CaughtUp().Run.Seq
	lookout.mutex.Lock()
	lookout.level, lookout.checks = index[0.8], 0
	lookout.mutex.Unlock()

	// One batch holds a busy feed, a spike that the next tick takes back, the day's last tick and the next day's first.
	var ticks []events.Event
	for _, factor := range slices.Concat(slices.Repeat([]float64{0.7}, 100), []float64{0.9, 0.7, 0.7, 0.8}) {
		ticks = append(ticks, livetest.VIX(t, livetest.Today, factor))
	}
	r.Publish(append(ticks, livetest.VIX(t, livetest.Today+1, 0.7))...)
	testenv.Eventually(t, "the new day is checked", func() bool {
		lookout.mutex.Lock()
		defer lookout.mutex.Unlock()
		return lookout.day > livetest.Today && lookout.checks > len(ticks)
	})

	var lastOfDay []float64
	var closing events.RunRecord
	for run, err := range fold.Recompute(t.Context(), r.Log, env.Catalogue) {
		testenv.OK(t, err)
		if run.Record.Run.Seq > before && run.Record.Run.Day == livetest.Today {
			signal := run.Lane(events.SignalLane)
			lastOfDay, closing = append(lastOfDay, livetest.Index(&signal)), run.Record
		}
	}
	spike := slices.Index(lastOfDay, index[0.9])
	if spike < 0 || lastOfDay[spike+1] != index[0.7] || lastOfDay[len(lastOfDay)-1] != index[0.8] || !closing.Models {
		t.Errorf("the log gives %v for levels of %v; the close is %+v", lastOfDay, index, closing)
	}
	// The alert changes twice and the day closes. Each change, and the tick before the batch, may leave a job owed.
	if len(lastOfDay) > 6 {
		t.Errorf("%d runs were cut for %d ticks", len(lastOfDay), len(ticks))
	}
	if queue, err := r.Timeline.Queue(t.Context()); err != nil || queue.Jobs == 0 {
		t.Errorf("the close's job is not in the queue: %v", err)
	}
}

func TestAJobThatCannotBeQueuedStopsTheTrackerAndIsSentAgain(t *testing.T) {
	testenv.Long(t)
	t.Parallel()
	r := livetest.New(t)
	r.Publish(livetest.History(t)...)
	conn, err := nats.Connect(r.NATSAddress)
	testenv.OK(t, err)
	defer conn.Close()
	js, err := jetstream.New(conn)
	testenv.OK(t, err)
	testenv.OK(t, js.DeleteStream(t.Context(), "riskmon_live_jobs"))

	// No later run is due, so only the job's own outcome can stop the tracker.
	env := envOf(t, r)
	env.Pace = tracker.Pace{RunSeconds: 600, ModelsSeconds: 600, IdleSeconds: 600}
	ctx, cancel := context.WithTimeout(t.Context(), 3*time.Minute)
	defer cancel()
	if err := tracker.Run(ctx, env); ctx.Err() != nil || !strings.Contains(err.Error(), "riskmon.live.jobs") {
		t.Fatalf("without a queue the tracker gave %v", err)
	}

	_, err = r.Bus.Create(t.Context(), events.Live)
	testenv.OK(t, err)
	r.Go(func(ctx context.Context) error { return tracker.Run(ctx, env) })
	testenv.Eventually(t, "a job is queued", func() bool {
		queue, err := r.Timeline.Queue(t.Context())
		return err == nil && queue.Jobs > 0
	})
}

func TestTheConfigDoesNotUndoALaterCalibrationAfterNATSIsWiped(t *testing.T) {
	testenv.Long(t)
	t.Parallel()
	r := livetest.New(t)
	r.Publish(livetest.History(t)...)
	inForceAfter := func(configured string) string {
		env := envOf(t, r)
		env.Calibration = []byte(configured)
		_ = track(t, r, env)()
		runs := r.Runs()
		reader, err := fold.Open(t.Context(), r.Log, nil, env.Catalogue, &runs[len(runs)-1])
		testenv.OK(t, err)
		return string(reader.State.View(livetest.Today).Calibration())
	}
	const first, sent, second = `{"run":{"seed":1}}`, `{"run":{"seed":2}}`, `{"run":{"seed":3}}`
	got := []string{inForceAfter(first)}
	now := time.Now().UTC()
	r.Publish(events.Event{V: 1, Type: events.Calibration, Period: events.DateOf(now), KnownAt: now, Data: []byte(sent)})
	r.WipeNATS()
	got = append(got, inForceAfter(first), inForceAfter(second))
	r.WipeNATS()
	now = time.Now().UTC()
	scope := events.Scope{Types: []events.Type{events.Calibration}}
	retraction, err := events.WithData(events.Retraction, "", events.DateOf(now), now, scope)
	testenv.OK(t, err)
	r.Publish(retraction)
	got = append(got, inForceAfter(second), inForceAfter(first), inForceAfter(""))
	if want := []string{first, sent, second, second, first, "{}"}; !slices.Equal(got, want) {
		t.Errorf("in force were %q, want %q", got, want)
	}
}

func TestALostTailStopsTheTrackerUntilItIsAccepted(t *testing.T) {
	t.Parallel()
	r := livetest.New(t)
	r.Publish(livetest.History(t)...)
	env := envOf(t, r)
	stop := track(t, r, env)
	intact := r.CaughtUp().Run.Seq
	r.Publish(livetest.VIX(t, livetest.Today, 0.9))
	r.CaughtUp()
	_ = stop()
	if _, err := tracker.AcceptLoss(t.Context(), env); !errors.Is(err, tracker.ErrNoLoss) {
		t.Errorf("a whole log gave %v", err)
	}

	r.LoseTail(events.MarketTopic, 1)
	for _, when := range []string{"short", "written over"} {
		for name, err := range map[string]error{
			"the tracker": tracker.Run(t.Context(), env),
			"a rebuild":   tracker.Rebuild(t.Context(), env, func(events.RunRef) error { return errors.New("it wrote a run") }),
		} {
			if !kafkalog.IsLostTail(err) || !retry.IsPermanent(err) || !strings.Contains(err.Error(), "riskmon accept-loss") {
				t.Errorf("with the log %s, %s gave %v", when, name, err)
			}
		}
		r.Publish(livetest.VIX(t, livetest.Today, 0.8))
	}

	last := r.Runs()[len(r.Runs())-1].Run.Seq
	lost, err := tracker.AcceptLoss(t.Context(), env)
	if err != nil || lost.First <= intact || lost.Last != last {
		t.Fatalf("runs to %d are intact and the last is %d, but %v are lost: %v", intact, last, lost, err)
	}
	_ = track(t, r, env)()
	verdict, err := audit.Verification{
		Log: r.Log, Catalogue: env.Catalogue, Store: r.Timeline.Archive(), Last: livetest.Today,
		Progress: func(events.RunRef) {}, Differs: func(run events.RunRef, what string) { t.Error(run.ID, what) },
	}.Run(t.Context())
	if err != nil || verdict.Runs < int(intact)+1 {
		t.Errorf("verified %+v: %v", verdict, err)
	}
	if _, err := audit.Find(t.Context(), r.Kafka, "", events.RunID(events.Live, last)); err == nil {
		t.Error("a lost run can be explained")
	}
}

func TestRunIDsAreNotUsedAgainWhenTheirRecordsAreLost(t *testing.T) {
	t.Parallel()
	r := livetest.New(t)
	r.Publish(livetest.History(t)...)
	stop := track(t, r, envOf(t, r))
	r.Publish(livetest.VIX(t, livetest.Today, 0.9))
	r.CaughtUp()
	_ = stop()
	published := r.CaughtUp().Run.Seq
	r.LoseTail(events.RunsTopic, int64(len(r.Runs())-1))
	track(t, r, envOf(t, r))
	if next := r.Runs()[1].Run.Seq; next != published+1 {
		t.Errorf("NATS has results up to run %d, and the next run is %d", published, next)
	}
}

func TestALogWithoutItsStartIsRefusedDespiteACheckpoint(t *testing.T) {
	t.Parallel()
	r := livetest.New(t)
	history := livetest.History(t)
	r.Publish(append(history, slices.Repeat(history[:1], 50_000)...)...)
	stop := track(t, r, envOf(t, r))
	testenv.Eventually(t, "there is a checkpoint", func() bool {
		_, err := r.Timeline.Object(t.Context(), fold.CheckpointObject)
		return err == nil
	})
	_ = stop()
	testenv.OK(t, r.Cluster.DeleteRecords("riskmon.live.market", 0, 100))
	err := tracker.Run(t.Context(), envOf(t, r))
	if loss, ok := errors.AsType[*kafkalog.LossError](err); !ok || loss.Loss != kafkalog.LostStart {
		t.Errorf("got %v", err)
	}
}
