package e2e

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/bus"
	"github.com/riskmon/riskmon/services/fold"
	"github.com/riskmon/riskmon/services/kafkalog"
	"github.com/riskmon/riskmon/services/testenv"
)

var (
	kills     = flag.Int("kills", 12, "processes to kill -9, half of them single services and half all-in-one")
	faultSeed = flag.Uint64("seed", 1, "seed of the faults' order and timing")
)

const (
	faultTimeline = "faults"
	faultDays     = 45
	// lightModels keeps every model and cuts the draws, since these tests are about the plumbing.
	lightModels = `
calibration:
  fsi: {start_year: 2008}
  ramm: {estimation: {kept: 20}, simulation: {paths: 100}}
  mfraf: {draws: 200}
  network: {draws: 200}
  hram: {split_share: 0}
`
)

// shortCrisis is the replay that every fault disturbs.
func shortCrisis(t testing.TB, extraConfig string, args ...string) []string {
	return append([]string{
		"replay", "--simulated", "--from", "2024-05-06", "--to", "2024-07-05", "--once", "--timeline", faultTimeline,
		"--config", testenv.File(t, "riskmon.yaml", lightModels+extraConfig),
	}, args...)
}

var reference struct {
	once sync.Once
	outcome
}

// undisturbed returns the outcome that every fault must leave unchanged.
func undisturbed(t testing.TB) outcome {
	reference.once.Do(func() {
		out := t.TempDir()
		riskmon(t, shortCrisis(t, "", "--out", out)...).succeed()
		reference.outcome = exported(t, out)
	})
	if len(reference.alerts) < 2 {
		t.Fatalf("the undisturbed replay has too few alerts to tell anything: %v", reference.alerts)
	}
	return reference.outcome
}

// deployment is a replay with every service in a process of its own.
type deployment struct {
	*brokers
	t          *testing.T
	clickhouse *testenv.ClickHouse
	log        *kafkalog.Log
	timeline   *bus.Timeline
	config     string
	out        string
	processes  map[string]*process
}

func deploy(t *testing.T, natsNodes int, services ...string) *deployment {
	testenv.Long(t)
	undisturbed(t)
	d := &deployment{
		t: t, clickhouse: testenv.StartClickHouse(t), brokers: startBrokers(t, natsNodes),
		config: fmt.Sprintf("nats: {replicas: %d}\n", natsNodes), out: t.TempDir(), processes: make(map[string]*process),
	}
	var err error
	d.log, err = d.client.Create(t.Context(), faultTimeline)
	testenv.OK(t, err)
	d.timeline, err = d.bus.Create(t.Context(), faultTimeline)
	testenv.OK(t, err)
	for _, service := range services {
		d.processes[service] = d.serve(service)
	}
	return d
}

func (d *deployment) serve(service string) *process {
	args := []string{
		"serve", "--only", service, "--clickhouse", d.clickhouse.Address, "--config",
		testenv.File(d.t, "riskmon.yaml", d.config),
	}
	// A worker takes any timeline's jobs.
	if service != "worker" {
		args = append(args, "--timeline", faultTimeline)
	}
	p := riskmon(d.t, append(args, d.flags()...)...)
	p.await("msg=serving", 1)
	return p
}

// feed starts the process that publishes the replay and, at its end, writes the files. It writes nothing to ClickHouse.
func (d *deployment) feed(daysPerSecond string) {
	d.processes["feed"] = riskmon(d.t,
		shortCrisis(d.t, d.config, append(d.flags(), "--only", "brokers", "--out", d.out, "--speed", daysPerSecond)...)...)
}

func (d *deployment) runs() int64 {
	last, _, err := d.log.LastRun(d.t.Context())
	if testenv.OK(d.t, err); last == nil {
		return 0
	}
	return last.Run.Seq
}

// advance waits for more runs, or for the last.
func (d *deployment) advance(by int64) {
	d.t.Helper()
	target := d.runs() + by
	testenv.Eventually(d.t, fmt.Sprint("run ", target, " is cut"), func() bool {
		return d.runs() >= min(target, faultDays)
	})
}

// finish checks that nothing was lost or doubled, and that every service then stops cleanly.
func (d *deployment) finish() {
	d.t.Helper()
	d.processes["feed"].succeed()
	delete(d.processes, "feed")
	want, store := undisturbed(d.t), openStore(d.t, d.clickhouse.Address)
	exported(d.t, d.out).mustEqual(d.t, "the export", want)
	testenv.Eventually(d.t, "the sink has stored every run and alert", func() bool {
		var lanes, alerts uint64
		testenv.OK(d.t, store.Conn.QueryRow(d.t.Context(), "SELECT count() FROM runs WHERE seq > 0").Scan(&lanes))
		testenv.OK(d.t, store.Conn.QueryRow(d.t.Context(), "SELECT count() FROM alerts").Scan(&alerts))
		return lanes >= 2*faultDays && int(alerts) >= len(want.alerts)
	})
	for _, view := range []string{"metrics", "daily"} {
		stored(d.t, store, "(SELECT * FROM "+view+" WHERE day > '2000-01-01')",
			faultTimeline).mustEqual(d.t, "ClickHouse's "+view, want)
	}
	published := 0
	testenv.OK(d.t, d.timeline.Alerts().Drain(d.t.Context(), bus.Position{},
		func(alerts []bus.Entry[events.Alert]) error {
			published += len(alerts)
			return nil
		}))
	if published != len(want.alerts) || d.runs() != faultDays {
		d.t.Errorf("there are %d alerts on the bus and %d runs, want %d and %d",
			published, d.runs(), len(want.alerts), faultDays)
	}
	for _, p := range d.processes {
		p.terminate()
	}
}

var everyService = []string{"tracker", "worker", "sink", "alerter", "web"}

// rounds splits half of the kills over replays of six kills each.
func rounds(t *testing.T, round func(t *testing.T, random *rand.Rand)) {
	testenv.Long(t)
	t.Parallel()
	for i := range (*kills/2 + 5) / 6 {
		t.Run(fmt.Sprint("round ", i), func(t *testing.T) { round(t, rand.New(rand.NewPCG(*faultSeed, uint64(i)))) })
	}
}

// pause picks the moment of a fault within a day's work.
func pause(random *rand.Rand) { time.Sleep(time.Duration(random.IntN(400)) * time.Millisecond) }

func TestFaultKillEachService(t *testing.T) {
	rounds(t, func(t *testing.T, random *rand.Rand) {
		d := deploy(t, 1, everyService...)
		d.feed("1.5")
		names := append([]string{"feed"}, everyService...)
		for _, i := range random.Perm(len(names)) {
			d.advance(int64(1 + random.IntN(3)))
			pause(random)
			d.processes[names[i]].kill()
			d.processes[names[i]].start()
		}
		for _, name := range everyService {
			d.processes[name].await("msg=serving", 2)
		}
		d.finish()
	})
}

func TestFaultKillTheAllInOneProcess(t *testing.T) {
	rounds(t, func(t *testing.T, random *rand.Rand) {
		want, clickhouse, state, out := undisturbed(t), testenv.StartClickHouse(t), t.TempDir(), t.TempDir()
		args := shortCrisis(t, "", "--state", state, "--out", out, "--clickhouse", clickhouse.Address)
		p := riskmon(t, append(args, "--speed", "2")...)
		for life := 1; life <= 6; life++ {
			p.await("Replaying", life)
			if life == 1 {
				riskmon(t, "serve", "--state", state).refuse("in use by another riskmon")
			}
			// From the first write of history to well into the runs.
			time.Sleep(time.Duration(random.IntN(5000)) * time.Millisecond)
			if p.kill(); life < 6 {
				p.start()
			}
		}
		riskmon(t, args...).succeed()
		exported(t, out).mustEqual(t, "the export", want)
		stored(t, openStore(t, clickhouse.Address), "metrics", faultTimeline).mustEqual(t, "ClickHouse", want)
	})
}

func TestFaultEachServerGoneAndBack(t *testing.T) {
	t.Parallel()
	const outage = 2 * time.Second
	d := deploy(t, 1, everyService...)
	d.feed("1.5")
	for _, p := range []*process{d.kafka, d.nats[0]} {
		d.advance(3)
		p.kill()
		time.Sleep(outage)
		p.start()
	}
	d.advance(3)
	d.clickhouse.Kill()
	d.advance(3)
	d.clickhouse.Start(t)
	d.finish()
}

func TestFaultNATSLeaderLost(t *testing.T) {
	t.Parallel()
	d := deploy(t, 3, everyService...)
	d.feed("2")
	conn, err := nats.Connect(d.natsURL)
	testenv.OK(t, err)
	defer conn.Close()
	js, err := jetstream.New(conn)
	testenv.OK(t, err)
	d.advance(5)
	results, err := js.Stream(t.Context(), "riskmon_"+faultTimeline+"_results")
	testenv.OK(t, err)
	cluster := results.CachedInfo().Cluster
	if len(cluster.Replicas) != 2 {
		t.Fatalf("the stream has %d followers", len(cluster.Replicas))
	}
	d.nats[cluster.Leader[0]-'0'].kill()
	d.finish()
}

func TestFaultTwoTrackersAndACorruptCheckpoint(t *testing.T) {
	t.Parallel()
	d := deploy(t, 1, everyService...)
	d.feed("1.5")
	d.advance(1)
	first, second := d.processes["tracker"], d.serve("tracker")
	second.await("standing by", 1)

	// A frozen tracker loses its lease, and wakes up believing that it still has it.
	first.signal(syscall.SIGSTOP)
	second.await("resuming", 1)
	first.signal(syscall.SIGCONT)
	first.await("standing by", 1)

	var checkpoint []byte
	testenv.Eventually(t, "there is a checkpoint", func() bool {
		checkpoint, _ = d.timeline.Object(t.Context(), fold.CheckpointObject)
		return len(checkpoint) > 0
	})
	// Either may hold the lease by now: a record that the first wrote on waking fences out the second.
	first.kill()
	second.kill()
	checkpoint[len(checkpoint)/2] ^= 1
	testenv.OK(t, d.timeline.PutObject(t.Context(), fold.CheckpointObject, checkpoint))
	first.start()
	first.await("checksum does not match", 1)
	d.finish()
}

func TestFaultConsumersDownAndAJobThatPanics(t *testing.T) {
	t.Parallel()
	d := deploy(t, 1, "tracker")
	d.feed("0")
	d.advance(faultDays)

	// With the workers down too, a real job can be borrowed and given a posterior that is all zeros.
	poisoned := firstJob(t, d.natsURL)
	poisoned.Run = events.RunRef{ID: "poisoned", Timeline: faultTimeline, AsOf: time.Unix(1, 0)}
	for i, part := range poisoned.Parts {
		if strings.HasSuffix(part.Name, "Block") {
			poisoned.Parts[i] = events.Part{Name: part.Name, Hash: "zeros", Inline: []byte("{}")}
		}
	}
	testenv.OK(t, d.timeline.PublishJob(t.Context(), poisoned))
	testenv.OK(t, d.timeline.PublishJob(t.Context(), &events.Job{}))
	d.processes["worker"] = d.serve("worker")
	var results []events.Result
	testenv.Eventually(t, "the poisoned job has a result", func() bool {
		results, _ = d.timeline.ResultsOf(t.Context(), 0, 0)
		return len(results) > 0
	})
	if !slices.ContainsFunc(results[0].Statuses,
		func(s events.Status) bool { return s.Code == events.Failed && strings.Contains(s.Message, "crashed") }) {
		t.Errorf("the poisoned job's statuses are %v", results[0].Statuses)
	}
	d.processes["sink"], d.processes["alerter"] = d.serve("sink"), d.serve("alerter")
	d.finish()
}

func firstJob(t *testing.T, url string) *events.Job {
	conn, err := nats.Connect(url)
	testenv.OK(t, err)
	defer conn.Close()
	js, err := jetstream.New(conn)
	testenv.OK(t, err)
	jobs, err := js.Stream(t.Context(), "riskmon_"+faultTimeline+"_jobs")
	testenv.OK(t, err)
	message, err := jobs.GetMsg(t.Context(), 1)
	testenv.OK(t, err)
	job, err := bus.Decode[events.Job](message.Header, message.Data)
	testenv.OK(t, err)
	return job
}
