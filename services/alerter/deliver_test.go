package alerter

import (
	"io"
	"net/http"
	"net/http/httptest"
	"sync/atomic"
	"testing"
	"time"

	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/alerter/notify"
	"github.com/riskmon/riskmon/services/testenv"
)

func TestHistoryPagesNobodyButWhatStillFiresIsAnnounced(t *testing.T) {
	for name, age := range map[string]func(*events.RunRef){"catching up": catchUp, "backlog": stale} {
		t.Run(name, func(t *testing.T) {
			r := newRig(t, events.Live)
			in := r.inbox("hook")
			r.tick(age, high, low, high)
			r.start(in.receiver)
			r.tick(fresh, 0.8)
			r.await(in.lines, "fsi_high firing 4")
			if got := in.accepted[0]; got.Key != r.alerts()[2].Key || got.Value != 0.8 ||
				got.Link != "https://riskmon.example/runs/live.4" {
				t.Errorf("the notice is %+v", got)
			}
		})
	}
}

func TestAnnouncedAlertThatEndedInHistoryIsResolvedOnce(t *testing.T) {
	r := newRig(t, events.Live)
	in := r.inbox("hook")
	r.start(in.receiver)
	r.tick(fresh, high)
	r.tick(catchUp, low, high)
	r.tick(fresh, high)
	r.tick(catchUp, low, high, low)
	r.tick(fresh, low, high)
	r.await(in.lines, "fsi_high firing 1", "fsi_high resolved 7", "fsi_high firing 9")
}

func TestNewReceiverHearsOnlyWhatStands(t *testing.T) {
	r := newRig(t, events.Live)
	old, added := r.inbox("old"), r.inbox("added")
	stop := r.start(old.receiver)
	r.tick(fresh, high, low, high)
	r.await(old.lines, "fsi_high firing 1", "fsi_high resolved 2", "fsi_high firing 3")
	testenv.Eventually(t, "the delivery is recorded", func() bool { return r.round("old").Sent == 3 })
	stop()
	r.start(old.receiver, added.receiver)
	r.tick(fresh, high, low)
	r.await(added.lines, "fsi_high firing 4", "fsi_high resolved 5")
	r.await(old.lines, "fsi_high firing 1", "fsi_high resolved 2", "fsi_high firing 3", "fsi_high resolved 5")
}

func TestQueueAndBackOffOutlastARestart(t *testing.T) {
	r := newRig(t, events.Live)
	in := r.inbox("hook")
	var up atomic.Bool
	in.refuse = func(w http.ResponseWriter, _ *notify.Notice) bool {
		if up.Load() {
			return false
		}
		w.Header().Set("Retry-After", "2")
		w.WriteHeader(http.StatusTooManyRequests)
		return true
	}
	stop := r.start(in.receiver)
	r.tick(fresh, high, low)
	testenv.Eventually(t, "an attempt has failed", func() bool { return r.round("hook").Failures > 0 })
	stop()
	up.Store(true)
	r.start(in.receiver)
	r.await(in.lines, "fsi_high firing 1", "fsi_high resolved 2")
	if pause := in.attempts[1].Sub(in.attempts[0]); pause < 2*time.Second {
		t.Errorf("tried again after %v", pause)
	}
}

func TestStuckReceiverDelaysNoOther(t *testing.T) {
	r := newRig(t, events.Live)
	server := httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, request *http.Request) {
		_, _ = io.Copy(io.Discard, request.Body)
		<-request.Context().Done()
	}))
	t.Cleanup(server.Close)
	in := r.inbox("hook")
	stuck := in.receiver
	stuck.Name, stuck.URL, stuck.TimeoutSeconds = "stuck", server.URL, 3600
	r.start(stuck, in.receiver)
	r.tick(fresh, high, low)
	r.await(in.lines, "fsi_high firing 1", "fsi_high resolved 2")
}

func TestMalformedNoticeDoesNotBlockTheQueue(t *testing.T) {
	r := newRig(t, events.Live)
	in := r.inbox("hook")
	in.refuse = func(w http.ResponseWriter, notice *notify.Notice) bool {
		if notice.Run.Seq == 1 {
			w.WriteHeader(http.StatusBadRequest)
		}
		return notice.Run.Seq == 1
	}
	r.start(in.receiver)
	r.tick(fresh, high, low)
	r.await(in.lines, "fsi_high resolved 2")
	if len(in.attempts) != patientAttempts+1 {
		t.Errorf("there were %d attempts", len(in.attempts))
	}
}

func TestReceiversFilter(t *testing.T) {
	r := newRig(t, events.Live)
	urgent, feeds := r.inbox("urgent"), r.inbox("feeds")
	urgent.receiver.MinSeverity, feeds.receiver.Rules = "critical", []string{"feed_stale"}
	r.start(urgent.receiver, feeds.receiver)
	for i, values := range [][2]float64{{1, high}, {0, low}} {
		models := r.result(events.ModelsLane, int64(i+1), values[0])
		fresh(&models.Run)
		r.publish(models)
		r.tick(fresh, values[1])
	}
	r.await(urgent.lines, "fsi_high firing 1", "fsi_high resolved 2")
	r.await(feeds.lines, "feed_stale firing 1", "feed_stale resolved 2")
}
