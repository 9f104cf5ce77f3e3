package alerter

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/bus"
	"github.com/riskmon/riskmon/services/testenv"
)

func TestReplaySurvivesDisorderAndCrashes(t *testing.T) {
	const days = 60
	r, random := newRig(t, "replay"), rand.New(rand.NewPCG(1, 2))
	var results []*events.Result
	var want []string
	for seq := int64(1); seq <= days; seq++ {
		value, state := low, events.Resolved
		if seq/5%2 == 1 {
			value, state = high, events.Firing
		}
		signal, models := r.result(events.SignalLane, seq, value), r.result(events.ModelsLane, seq, value-low)
		signal.Run.Last, models.Run.Last = seq == days, seq == days
		results = append(results, signal, models, models)
		if seq%5 == 0 {
			want = append(want, fmt.Sprint("fsi_high ", state, " ", seq), fmt.Sprint("feed_stale ", state, " ", seq))
		}
	}
	for i := range results {
		j := min(i+random.IntN(20), len(results)-1)
		results[i], results[j] = results[j], results[i]
	}
	for some := range slices.Chunk(results, 9) {
		before, _, err := load[memory](t.Context(), r.timeline, role)
		testenv.OK(t, err)
		stop := r.start()
		for _, result := range some {
			r.publish(result)
		}
		time.Sleep(time.Duration(random.IntN(30)) * time.Millisecond)
		stop()
		// Putting the old note back is a crash between publishing and saving.
		if random.IntN(3) == 0 {
			testenv.OK(t, bus.SaveNote(t.Context(), r.timeline, role, before))
		}
	}
	r.start()
	testenv.Eventually(t, "the replay is finished", r.finished)
	if got := r.published(); !slices.Equal(slices.Sorted(slices.Values(got)), slices.Sorted(slices.Values(want))) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestReplayWaitsForAGapAndPagesOnlyIfAsked(t *testing.T) {
	for _, page := range []bool{false, true} {
		r := newRig(t, "replay")
		r.page = page
		in := r.inbox("hook")
		r.start(in.receiver)
		for _, result := range []*events.Result{
			r.result(events.ModelsLane, 2, 0),
			r.result(events.SignalLane, 1, low),
			r.result(events.SignalLane, 2, high),
		} {
			result.Run.Last = result.Run.Seq == 2
			r.publish(result)
		}
		r.await(r.published, "fsi_high firing 2")
		if r.finished() {
			t.Error("finished without the first models result")
		}
		r.publish(r.result(events.ModelsLane, 1, 3))
		testenv.Eventually(t, "the replay is finished", r.finished)
		r.await(r.published, "fsi_high firing 2", "feed_stale firing 1", "feed_stale resolved 2")
		if got := in.lines(); page && !slices.Equal(got, r.published()) || !page && got != nil {
			t.Errorf("with page %v the receiver got %q", page, got)
		}
	}
}

func TestLiveSkipsOlderResultsAndNeverWaits(t *testing.T) {
	r := newRig(t, events.Live)
	r.start()
	r.publish(r.result(events.SignalLane, 7, high))
	r.publish(r.result(events.SignalLane, 6, low))
	r.publish(r.result(events.ModelsLane, 5, 1))
	r.publish(r.result(events.ModelsLane, 3, 0))
	r.publish(r.result(events.SignalLane, 9, low))
	r.await(r.published, "fsi_high firing 7", "feed_stale firing 5", "fsi_high resolved 9")
}

func TestUnreadableMemoryIsRebuilt(t *testing.T) {
	r := newRig(t, events.Live)
	stop := r.start()
	r.tick(stale, high)
	r.await(r.published, "fsi_high firing 1")
	stop()
	testenv.OK(t, bus.SaveNote(t.Context(), r.timeline, role, "not a memory"))
	r.start()
	r.tick(stale, high, low)
	r.await(r.published, "fsi_high firing 1", "fsi_high resolved 3")
}

// BenchmarkResultToAlert times a signal result that changes an alert, from its publication to the alert's arrival.
func BenchmarkResultToAlert(b *testing.B) {
	r, arrived := newRig(b, events.Live), make(chan struct{}, 1)
	r.start()
	ctx, cancel := context.WithCancel(b.Context())
	defer cancel()
	go func() {
		_ = r.timeline.Alerts().Follow(ctx, bus.Position{}, func([]bus.Entry[events.Alert]) error {
			arrived <- struct{}{}
			return nil
		})
	}()
	for b.Loop() {
		r.tick(fresh, [...]float64{high, low}[r.seq%2])
		<-arrived
	}
}
