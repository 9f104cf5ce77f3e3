package e2e

import (
	"runtime"
	"slices"
	"syscall"
	"testing"
	"time"

	"github.com/riskmon/riskmon/services/testenv"
)

// peakMiB returns the most memory that a process that has ended ever had resident.
func (p *process) peakMiB() float64 {
	peak := float64(p.cmd.ProcessState.SysUsage().(*syscall.Rusage).Maxrss)
	if runtime.GOOS == "darwin" {
		return peak / (1 << 20)
	}
	return peak / (1 << 10)
}

func replay2008(b *testing.B, card *scorecard) {
	data, clickhouse := testenv.Shared(b, "data/history"), testenv.StartClickHouse(b)
	started := time.Now()
	p := riskmon(b, "replay", "2008", "--data", data, "--once", "--state", b.TempDir(),
		"--out", b.TempDir(), "--clickhouse", clickhouse.Address)
	p.succeed()
	seconds, cpu := time.Since(started).Seconds(), p.cmd.ProcessState.UserTime()+p.cmd.ProcessState.SystemTime()
	card.check("2008 replay into ClickHouse, time", "45 s", seconds < 45,
		"%.1f s (%.0f s of CPU)", seconds, cpu.Seconds())
	card.check("2008 replay into ClickHouse, peak memory", "1024 MiB", p.peakMiB() < 1024, "%.0f MiB", p.peakMiB())

	store := openStore(b, clickhouse.Address)
	var added, all float64
	testenv.OK(b, store.Conn.QueryRow(b.Context(),
		"SELECT sumIf(value, entity IN ('network', 'cca', 'creditloop')), sumIf(value, entity = 'system') "+
			"FROM metrics WHERE model = 'pipeline' AND metric = 'seconds'").Scan(&added, &all))
	share := added / (all - added)
	card.check("Stage time that network, cca and creditloop add", "25%", share <= 0.25, "%.0f%%", 100*share)
}

func twoWorkers(b *testing.B, card *scorecard) {
	one, two := jobsPerSecond(b, 1), jobsPerSecond(b, 2)
	card.note("Two one-core workers against one", "%.2fx (%.1f against %.1f jobs a second)", two/one, two, one)
}

// jobsPerSecond queues half a year of the simulated crisis, then times workers of one core each from their start.
func jobsPerSecond(b *testing.B, workers int) float64 {
	const timeline, days = "queued", 131
	servers := startBrokers(b, 1)
	flags := append(servers.flags(), "--timeline", timeline)
	queued, err := servers.bus.Create(b.Context(), timeline)
	testenv.OK(b, err)
	awaitResults := func(count uint64) {
		testenv.Eventually(b, "the results are published", func() bool {
			end, err := queued.Results().End(b.Context())
			return err == nil && end.Seq >= count
		})
	}
	feed := riskmon(b, slices.Concat([]string{
		"replay", "--simulated", "--from", "2024-04-01", "--to", "2024-09-30", "--only", "tracker",
	}, flags)...)
	defer feed.kill()
	awaitResults(days)

	started := time.Now()
	for range workers {
		defer launch(b, []string{"GOMAXPROCS=1"},
			slices.Concat([]string{testenv.Binary(b), "serve", "--only", "worker"}, flags)...).kill()
	}
	awaitResults(2 * days)
	return days / time.Since(started).Seconds()
}
