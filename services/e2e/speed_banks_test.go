package e2e

import (
	"testing"
	"time"

	"github.com/riskmon/riskmon/services/testenv"
)

// everyUSBank times the whole command, so it includes the loading that its target leaves out.
func everyUSBank(b *testing.B, card *scorecard) {
	args := []string{"banks", "2018-03-01", "--csv"}
	for _, data := range []string{"data/history", "data/banks", "data/more-formats/fdic-all-banks-2017q4.csv"} {
		args = append(args, "--data", testenv.Shared(b, data))
	}
	testenv.Binary(b)
	started := time.Now()
	riskmon(b, args...).succeed()
	seconds := time.Since(started).Seconds()
	card.check("banks on all 5,700 US banks, with loading", "10 s", seconds < 10, "%.1f s", seconds)
}

func replayUSBanks(b *testing.B, card *scorecard) {
	history, filings := testenv.Shared(b, "data/history"), testenv.Shared(b, "data/banks")
	clickhouse := testenv.StartClickHouse(b)
	started := time.Now()
	p := riskmon(b, "replay", "2008", "--data", history, "--data", filings, "--once",
		"--state", b.TempDir(), "--out", b.TempDir(), "--clickhouse", clickhouse.Address)
	p.succeed()
	seconds := time.Since(started).Seconds()
	card.check("2008 replay on US banks, time", "180 s", seconds < 180, "%.1f s", seconds)
	card.check("2008 replay on US banks, peak memory", "2048 MiB", p.peakMiB() < 2048, "%.0f MiB", p.peakMiB())
}
