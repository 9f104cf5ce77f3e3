package bus_test

import (
	"context"
	"crypto/tls"
	"errors"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/nats-io/nats-server/v2/server"

	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/bus"
	"github.com/riskmon/riskmon/services/retry"
	"github.com/riskmon/riskmon/services/secure"
	"github.com/riskmon/riskmon/services/testenv"
	"github.com/riskmon/riskmon/services/testenv/brokers"
)

func create(t *testing.T, b *bus.Bus, name string) *bus.Timeline {
	timeline, err := b.Create(t.Context(), name)
	testenv.OK(t, err)
	return timeline
}

func run(seq int64) events.RunRef { return events.RunRef{ID: events.RunID("test", seq), Seq: seq} }

func drain[T any](t *testing.T, stream bus.Stream[T], after bus.Position) (all []bus.Entry[T]) {
	testenv.OK(t, stream.Drain(t.Context(), after, func(batch []bus.Entry[T]) error {
		all = append(all, batch...)
		return nil
	}))
	return all
}

func TestLiveJobsCoalesceAndAReplaysDoNot(t *testing.T) {
	b := brokers.NATS(t)
	for name, want := range map[string][]int64{events.Live: {3}, "replay": {1, 2, 3}} {
		timeline := create(t, b, name)
		for seq := range int64(3) {
			testenv.OK(t, timeline.PublishJob(t.Context(), &events.Job{Run: run(seq + 1)}))
		}
		ctx, stop := context.WithCancel(t.Context())
		var got []int64
		err := timeline.Work(ctx, func(_ context.Context, job *events.Job, _ int) error {
			got = append(got, job.Run.Seq)
			if job.Run.Seq == 3 {
				stop()
			}
			return nil
		})
		if stop(); !slices.Equal(got, want) || !errors.Is(err, context.Canceled) {
			t.Errorf("%s: worked on %v, want %v: %v", name, got, want, err)
		}
	}
}

func TestAnAlertIsStoredOnceWhateverItsKeyHolds(t *testing.T) {
	timeline := create(t, brokers.NATS(t), "test")
	for _, key := range []string{"a.b > *", "a.b > *", "other"} {
		testenv.OK(t, timeline.PublishAlert(t.Context(), &events.Alert{Key: key}))
	}
	if got := drain(t, timeline.Alerts(), bus.Position{}); len(got) != 2 {
		t.Errorf("stored %d alerts", len(got))
	}
}

func TestAPositionResumesUnlessTheStreamWasWiped(t *testing.T) {
	b := brokers.NATS(t)
	fill := func() *bus.Timeline {
		timeline := create(t, b, "test")
		for seq := range int64(150) {
			// Large enough to travel compressed.
			testenv.OK(t, timeline.PublishResult(t.Context(), &events.Result{
				Run:  run(seq),
				Lane: events.SignalLane,
				Rows: make([]events.Row, 300),
			}))
		}
		return timeline
	}
	timeline := fill()
	at := drain(t, timeline.Results(), bus.Position{})[99].Position
	if rest := drain(t, timeline.Results(), at); len(rest) != 50 ||
		rest[0].Value.Run.Seq != 100 || len(rest[0].Value.Rows) != 300 {
		t.Errorf("resumed with %d results", len(rest))
	}
	testenv.OK(t, b.Drop(t.Context(), "test"))
	if all := drain(t, fill().Results(), at); len(all) != 150 {
		t.Errorf("read %d results of the new stream", len(all))
	}
}

func TestALeaseHasOneHolderAtATime(t *testing.T) {
	timeline := create(t, brokers.NATS(t), "test")
	var holding, turns atomic.Int32
	failures := make(chan error)
	for _, holder := range []string{"a", "b", "c"} {
		go func() {
			failures <- timeline.WithLease(t.Context(), "role", holder, func(context.Context) error {
				defer holding.Add(-1)
				if holding.Add(1) > 1 {
					return errors.New("two holders at once")
				}
				// Long enough for the others to try.
				time.Sleep(300 * time.Millisecond)
				turns.Add(1)
				return nil
			})
		}()
	}
	testenv.OK(t, errors.Join(<-failures, <-failures, <-failures))
	if turns.Load() != 3 {
		t.Errorf("%d of three had a turn", turns.Load())
	}
}

func TestTLSAndCredentials(t *testing.T) {
	t.Parallel()
	certificate := testenv.NewCertificate(t)
	nats, err := server.NewServer(&server.Options{
		Host: "127.0.0.1", Port: server.RANDOM_PORT, NoSigs: true, NoLog: true, JetStream: true, StoreDir: t.TempDir(),
		Username: "riskmon", Password: "correct horse",
		TLSConfig: &tls.Config{Certificates: []tls.Certificate{certificate.Pair}, MinVersion: tls.VersionTLS12},
	})
	testenv.OK(t, err)
	nats.Start()
	t.Cleanup(nats.Shutdown)
	testenv.Eventually(t, "NATS is ready", func() bool { return nats.ReadyForConnections(time.Second) })

	options := bus.DefaultOptions()
	options.URL, options.TLS = nats.ClientURL(), secure.TLS{CA: certificate.CertFile}
	options.User, options.Password = "riskmon", secure.Secret{File: testenv.File(t, "secret", "correct horse")}
	b, err := bus.Connect(t.Context(), options)
	testenv.OK(t, err)
	defer b.Close()
	create(t, b, "test")

	options.User, options.Password = "", secure.Secret{}
	for _, login := range []string{"riskmon:wronghorse@", "riskmon:wrong horse%zz@"} {
		options.URL = strings.Replace(nats.ClientURL(), "://", "://"+login, 1)
		if _, err := bus.Connect(t.Context(), options); err == nil || strings.Contains(err.Error(), "horse") {
			t.Errorf("with a wrong password in the URL: %v", err)
		}
	}
}

func TestALiveDaysLastJobIsNotReplacedByTheNextDays(t *testing.T) {
	timeline := create(t, brokers.NATS(t), events.Live)
	for _, day := range []events.Date{1, 1, 2, 2} {
		testenv.OK(t, timeline.PublishJob(t.Context(), &events.Job{Run: events.RunRef{ID: "live.1", Day: day}}))
	}
	if queue, err := timeline.Queue(t.Context()); err != nil || queue.Jobs != 2 {
		t.Errorf("%d jobs wait: %v", queue.Jobs, err)
	}
}

func TestARunsResultsAreFoundThoughWorkersOvertake(t *testing.T) {
	timeline := create(t, brokers.NATS(t), events.Live)
	const runs = 120
	for seq := int64(1); seq <= runs; seq++ {
		testenv.OK(t, timeline.PublishResult(t.Context(), &events.Result{Run: run(seq), Lane: events.SignalLane}))
		if seq%6 == 0 {
			testenv.OK(t, timeline.PublishResult(t.Context(), &events.Result{Run: run(seq), Lane: events.ModelsLane}))
			testenv.OK(t, timeline.PublishResult(t.Context(), &events.Result{Run: run(seq - 3), Lane: events.ModelsLane}))
		}
	}
	for seq := int64(1); seq <= runs+1; seq += 4 {
		want := 1
		if seq > runs {
			want = 0
		} else if seq%3 == 0 {
			want = 2
		}
		if found, err := timeline.ResultsOf(t.Context(), 0, seq); err != nil || len(found) != want {
			t.Errorf("run %d has %d lanes, want %d: %v", seq, len(found), want, err)
		}
	}
}

func TestAServerWithTooLittleRoomNamesTheSettings(t *testing.T) {
	nats, err := server.NewServer(&server.Options{
		Host: "127.0.0.1", Port: server.RANDOM_PORT, NoSigs: true, NoLog: true,
		JetStream: true, StoreDir: t.TempDir(), JetStreamMaxStore: 2 << 30, JetStreamMaxMemory: 1 << 20,
	})
	testenv.OK(t, err)
	nats.Start()
	t.Cleanup(nats.Shutdown)
	testenv.Eventually(t, "NATS is ready", func() bool { return nats.ReadyForConnections(time.Second) })
	createWith := func(resultGiB int) error {
		options := bus.DefaultOptions()
		options.URL, options.Retention.ResultGiB = nats.ClientURL(), resultGiB
		b, err := bus.Connect(t.Context(), options)
		testenv.OK(t, err)
		defer b.Close()
		_, err = b.Create(t.Context(), events.Live)
		return err
	}
	if err := createWith(4); !retry.IsPermanent(err) || !strings.Contains(err.Error(), "nats.retention.result_gib") {
		t.Errorf("got %v", err)
	}
	testenv.OK(t, createWith(1))
}
