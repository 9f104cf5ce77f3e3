package web

import (
	"fmt"
	"io"
	"runtime"
	"testing"
	"time"

	"github.com/riskmon/riskmon/dashboards"
	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/bus"
	"github.com/riskmon/riskmon/services/testenv"
	"github.com/riskmon/riskmon/services/web/store"
)

const (
	twentyYears = 20 * 261
	rowsPerRun  = 1000
	seriesFed   = 80
)

// overTwentyYears hands over a run for each business day, with every panel's rows among rowsPerRun.
func overTwentyYears(add func(*events.Result)) dashboards.Selection {
	keys := everyKey("a", "b", "c", "d", "e", "f", "g")
	for i := 0; len(keys) < rowsPerRun; i++ {
		pattern := "other/observed/system/metric_%d"
		if i < seriesFed {
			pattern = "feed/observed/series_%d/days_overdue"
		}
		keys = append(keys, row(fmt.Sprintf(pattern, i), 0).Key)
	}
	day := monday
	for seq := range int64(twentyYears) {
		day = day.AddBusinessDays(1)
		result := madeUp(seq+1, day, keys)
		result.Run.Timeline, result.Run.ID = events.Live, events.RunID(events.Live, seq+1)
		add(result)
	}
	return dashboards.Selection{From: monday, To: day}
}

// reportSlowest times every panel, and reports the one with the highest mean. The target is 200 ms.
func reportSlowest(b *testing.B, clock func() time.Time, work func(*dashboards.Board, *dashboards.Panel)) {
	spent := make(map[string]time.Duration)
	for b.Loop() {
		for _, board := range dashboards.Boards() {
			for _, p := range board.Panels {
				started := clock()
				work(&board, &p)
				spent[p.ID] += clock().Sub(started)
			}
		}
	}
	var slowest string
	for id, total := range spent {
		if total > spent[slowest] {
			slowest = id
		}
	}
	b.ReportMetric(spent[slowest].Seconds()*1e3/float64(b.N), "slowest-panel-ms")
	b.Log("the slowest panel is", slowest)
}

// BenchmarkPanelSQL runs each panel's queries in turn against ClickHouse and reads all their rows.
// The server's CPU time is the figure to trust on a busy machine.
func BenchmarkPanelSQL(b *testing.B) {
	clickHouse := openClickHouse(b, testenv.StartClickHouse(b).Address)
	var batch []bus.Entry[events.Result]
	pick := overTwentyYears(func(result *events.Result) {
		batch = append(batch, bus.Entry[events.Result]{Value: result})
		if len(batch) == 261 {
			_, err := clickHouse.WriteResults(b.Context(), batch)
			testenv.OK(b, err)
			batch = nil
		}
	})
	testenv.Eventually(b, "ClickHouse has no merge under way", func() bool {
		_, rows := plugin{tb: b, store: clickHouse}.query("SELECT 1 FROM system.merges")
		return len(rows) == 0
	})
	serverCPU := func() time.Time {
		_, rows := plugin{tb: b,
			store: clickHouse}.query("SELECT toInt64(sum(value)) FROM system.events WHERE event IN " +
			"('UserTimeMicroseconds', 'SystemTimeMicroseconds')")
		return time.UnixMicro(rows[0][0].(int64))
	}
	run := func(name string, clock func() time.Time) {
		b.Run(name, func(b *testing.B) {
			reportSlowest(b, clock, func(board *dashboards.Board, p *dashboards.Panel) {
				pick.Scenario = board.Scenarios[0]
				for _, sql := range p.Queries() {
					plugin{b, clickHouse, events.Live, pick}.query(sql)
				}
			})
		})
	}
	run("wall", time.Now)
	run("server-cpu", serverCPU)
}

// BenchmarkPanelPage evaluates, draws and writes each panel as the page does, and reports the store's size.
func BenchmarkPanelPage(b *testing.B) {
	held := new(store.Store)
	overTwentyYears(held.AddResult)
	var memory runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&memory)
	v := wholeOf(held)
	reportSlowest(b, time.Now, func(board *dashboards.Board, p *dashboards.Panel) {
		v.Scenario = board.Scenarios[0]
		held.Read(func(c *store.Contents) {
			testenv.OK(b, templates.ExecuteTemplate(io.Discard, "panel", viewPanel(c, v, p)))
		})
	})
	b.ReportMetric(float64(memory.HeapAlloc)/(1<<20), "heap-MiB")
}
