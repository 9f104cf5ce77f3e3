package e2e

import (
	"cmp"
	"errors"
	"io/fs"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/riskmon/riskmon/engine/chain"
	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/feed/bundled"
	"github.com/riskmon/riskmon/services/fold"
	"github.com/riskmon/riskmon/services/kafkalog"
	"github.com/riskmon/riskmon/services/testenv"
	"github.com/riskmon/riskmon/services/testenv/realdata"
	"github.com/riskmon/riskmon/services/tracker"
)

// deskTicks is the rate, a second, of the feed that the monitor must carry for years.
const deskTicks = 50

func folderBytes(b *testing.B, dir string) (total int64) {
	testenv.OK(b, filepath.WalkDir(dir, func(_ string, entry fs.DirEntry, err error) error {
		if err != nil {
			return nil // the brokers remove files meanwhile
		}
		if info, err := entry.Info(); err == nil && !entry.IsDir() {
			total += info.Size()
		}
		return nil
	}))
	return total
}

// sendEach publishes ticks one by one, as they would come, and returns their bytes.
func (m *market) sendEach(b *testing.B, log *kafkalog.Log, length time.Duration) (bytes int) {
	started := time.Now()
	for i := range int(length.Seconds()) * deskTicks {
		time.Sleep(time.Until(started.Add(time.Duration(i) * time.Second / deskTicks)))
		tick := m.ticks(1)
		value, err := tick[0].Encode()
		testenv.OK(b, errors.Join(err, log.Publish(b.Context(), tick)))
		bytes += len(value)
	}
	return bytes
}

// tickGrowth runs everything in one process, as a desk would.
func tickGrowth(b *testing.B, card *scorecard) {
	const warmUp, measured = 30 * time.Second, 3 * time.Minute
	m, clickhouse, state := newMarket(b), testenv.StartClickHouse(b), b.TempDir()
	desk := serveState(b, state, m.history, "--clickhouse", clickhouse.Address)
	desk.newest(events.ModelsLane, func(r *events.Result) bool { return r.Run.Day == m.today })
	store := openStore(b, clickhouse.Address)
	count := func(tables ...string) (total float64) {
		for _, table := range tables {
			var rows uint64
			testenv.OK(b, store.Conn.QueryRow(b.Context(), "SELECT count() FROM "+table).Scan(&rows))
			total += float64(rows)
		}
		return total
	}
	m.sendEach(b, desk.log, warmUp)
	rows, runs := count("metrics", "statuses", "runs"), desk.metric("riskmon_runs_total")
	kafka, nats := folderBytes(b, filepath.Join(state, "kafka")), folderBytes(b, filepath.Join(state, "nats"))
	ticks := float64(m.sendEach(b, desk.log, measured))
	inKafka := float64(folderBytes(b, filepath.Join(state, "kafka"))-kafka) / ticks
	inNATS := float64(folderBytes(b, filepath.Join(state, "nats"))-nats) / ticks
	card.check("Growth of the embedded state at 50 ticks a second", "5x the ticks", inKafka+inNATS < 5,
		"%.1fx (Kafka %.1f, NATS %.1f)", inKafka+inNATS, inKafka, inNATS)

	// Each hour also has one whole run, which has as many rows as the day.
	perHour := float64(time.Hour) / float64(measured)
	rows = perHour*(count("metrics", "statuses", "runs")-rows) + count("daily")
	card.check("ClickHouse rows at that rate", "1 million an hour", rows < 1e6,
		"%.0f thousand an hour, from %.0f runs", rows/1e3, perHour*(desk.metric("riskmon_runs_total")-runs))
}

// pacedLog fills a state folder with the log that a tracker at the default pace leaves of a feed that ends now.
// The ticks of a run are one batch, since syncing each would take as long as the feed.
func pacedLog(b *testing.B, m *market, length time.Duration) (state string) {
	books, err := bundled.Books()
	testenv.OK(b, err)
	state = b.TempDir()
	servers := serveState(b, state, slices.Concat(m.history, books), "--only", "brokers")
	defer servers.terminate()
	pace, catalogue := tracker.DefaultPace(), fold.CatalogueHash(realdata.Catalogue(b))
	gap := time.Duration(pace.RunSeconds * float64(time.Second))
	asOf := time.Now().UTC().Truncate(time.Second).Add(-length)
	for at := range int64(length / gap) {
		ticks := m.ticks(int(pace.RunSeconds * deskTicks))
		for i := range ticks {
			asOf = asOf.Add(time.Second / deskTicks)
			ticks[i].KnownAt = asOf
		}
		testenv.OK(b, servers.log.Publish(b.Context(), ticks))
		run := events.RunRef{
			ID:       events.RunID(events.Live, at+1),
			Timeline: events.Live,
			Seq:      at + 1,
			AsOf:     asOf,
			Day:      m.today,
		}
		testenv.OK(b, servers.log.AppendRun(b.Context(), &events.RunRecord{
			V: events.Version, Run: run, Offsets: servers.ends(), At: at, Model: chain.Version, Catalogue: catalogue,
			Models: at%int64(pace.ModelsSeconds/pace.RunSeconds) == 0,
		}))
	}
	return state
}

func tickRebuild(b *testing.B, card *scorecard) {
	state, clickhouse := pacedLog(b, newMarket(b), time.Hour), testenv.StartClickHouse(b)
	started := time.Now()
	rebuild := riskmon(b, "rebuild", "--state", state, "--clickhouse", clickhouse.Address)
	rebuild.succeed()
	took := time.Since(started)
	card.check("Rebuild of an hour of that feed, into ClickHouse", "100x as fast", took < time.Hour/100,
		"%.0fx (%.1f s, with %.1f s of CPU)", float64(time.Hour)/float64(took), took.Seconds(), rebuild.cpu().Seconds())
}

// tickAge compares a monitor that has carried the feed for a day with one that has for a minute.
func tickAge(b *testing.B, card *scorecard) {
	works := []string{"explain last", "what-if", "restart"}
	timings := func(length time.Duration, sinceCheckpoint int) (best [3]time.Duration) {
		m := newMarket(b)
		state := pacedLog(b, m, length)
		started := time.Now()
		desk := serveState(b, state, nil)
		desk.newest(events.ModelsLane, func(r *events.Result) bool { return r.Run.AsOf.After(started) })
		testenv.Eventually(b, "there is a checkpoint", func() bool {
			names, _ := desk.timeline.Milestones(b.Context())
			return len(names) > 0
		})
		m.send(b, desk.log, sinceCheckpoint/1000)
		sent := time.Now()
		m.send(b, desk.log, 1)
		desk.newest(events.ModelsLane, func(r *events.Result) bool { return r.Run.AsOf.After(sent) })
		for life := 2; life <= 4; life++ {
			for i, work := range []func(){
				func() { riskmon(b, "explain", "last", "--state", state).succeed() },
				func() { riskmon(b, "whatif", "last", "rates=+200bp", "--state", state).succeed() },
				func() {
					desk.terminate()
					stopped := time.Now()
					desk.start()
					desk.attach(life)
					desk.newest(events.SignalLane, func(r *events.Result) bool { return r.Run.AsOf.After(stopped) })
				},
			} {
				started := time.Now()
				work()
				best[i] = min(cmp.Or(best[i], time.Hour), time.Since(started))
			}
		}
		desk.terminate()
		return best
	}
	// After a day, the last checkpoint is on average 25,000 ticks back.
	minute, day := timings(time.Minute, 0), timings(24*time.Hour, 25_000)
	for i, work := range works {
		ratio := float64(day[i]) / float64(minute[i])
		card.check("After a day of that feed against a minute: "+work, "1.5x", ratio <= 1.5,
			"%.2fx (%.2f against %.2f s)", ratio, day[i].Seconds(), minute[i].Seconds())
	}
}
