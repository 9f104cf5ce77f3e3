package history

import (
	"fmt"
	"runtime"
	"strconv"
	"testing"

	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/schemas"
	"github.com/riskmon/riskmon/services/testenv"
)

func BenchmarkRealHistory(b *testing.B) {
	paths, catalogue := []string{testenv.Shared(b, "data/history")}, bundled(b)
	for b.Loop() {
		if _, _, err := Read(paths, catalogue, Options{}); err != nil {
			b.Fatal(err)
		}
	}
}

// BenchmarkRows reads a long table of 20,000 days for each of many series. Every row becomes an event.
func BenchmarkRows(b *testing.B) {
	const days = 20_000
	for _, rows := range []int{1_000_000, 10_000_000} {
		b.Run(strconv.Itoa(rows), func(b *testing.B) {
			content := []byte("series,date,value\n")
			var extra []schemas.Series
			for i := range rows / days {
				id := fmt.Sprintf("own.%d", i)
				extra = append(extra, schemas.Series{ID: id, Frequency: schemas.Daily, StaleDays: 10, Range: [2]float64{0, 1000}})
				for day := range events.Date(days) {
					content = fmt.Appendf(content, "%s,%s,%d.%02d\n", id, day, 100+day%50, day%100)
				}
			}
			catalogue := bundled(b, extra...)
			for b.Loop() {
				if all, _, err := Parse("long.csv", content, catalogue, Options{Now: now}); err != nil || len(all) != rows {
					b.Fatal(len(all), err)
				}
			}
			var memory runtime.MemStats
			runtime.ReadMemStats(&memory)
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*rows), "ns/row")
			b.ReportMetric(float64(memory.Sys)/float64(rows), "peak-B/row")
		})
	}
}
