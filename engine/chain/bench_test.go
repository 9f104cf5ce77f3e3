package chain_test

import (
	"fmt"
	"runtime"
	"slices"
	"testing"
	"time"

	"github.com/riskmon/riskmon/engine/book"
	"github.com/riskmon/riskmon/engine/chain"
	"github.com/riskmon/riskmon/engine/hram"
	"github.com/riskmon/riskmon/engine/illustrative"
	"github.com/riskmon/riskmon/engine/mfraf"
	"github.com/riskmon/riskmon/engine/scenario"
	"github.com/riskmon/riskmon/engine/state"
	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/testenv"
	"github.com/riskmon/riskmon/services/testenv/realdata"
)

// BenchmarkDay runs both lanes on each business day from September 2008 on, monthly estimations included.
func BenchmarkDay(b *testing.B) {
	run, day := realdata.Backtest(b, ""), realdata.Date(b, "2008-08-29")
	run.Run(day)
	var slowest time.Duration
	for b.Loop() {
		started := time.Now()
		day = day.AddBusinessDays(1)
		run.Run(day)
		slowest = max(slowest, time.Since(started))
	}
	b.ReportMetric(slowest.Seconds()*1e3, "slowest-ms")
}

// BenchmarkTick folds a new VIX and reads both indices, against walking them through history.
func BenchmarkTick(b *testing.B) {
	run, day := realdata.Backtest(b, ""), realdata.Date(b, "2008-10-10")
	run.Signal(day)
	c, err := chain.NewCalibration()
	testenv.OK(b, err)
	tick := events.Event{
		V:       events.Version,
		Type:    events.Observation,
		Series:  "us.vix",
		Period:  day,
		KnownAt: day.End(),
		Value:   70,
	}
	// The first reading under a calibration walks all of history.
	run.Front.Index(day, &c)
	b.Run("incremental", func(b *testing.B) {
		for b.Loop() {
			tick.Value += 1e-7
			run.State.Add(&tick)
			run.Front.Index(day, &c)
		}
	})
	b.Run("scratch", func(b *testing.B) {
		for b.Loop() {
			chain.NewFront(run.State).Index(day, &c)
		}
	})
}

// BenchmarkScale runs the model that each input feeds, from scratch, at the usual size and at ten times that.
func BenchmarkScale(b *testing.B) {
	c, err := chain.NewCalibration()
	testenv.OK(b, err)
	for _, input := range []struct {
		name    string
		prepare func(b *testing.B, c chain.Calibration, times int) func()
	}{{"funds", scaleFunds}, {"draws", scaleDraws}, {"households", scaleHouseholds}, {"history", scaleHistory}} {
		for _, times := range []int{1, 10} {
			b.Run(fmt.Sprint(input.name, "/", times), func(b *testing.B) {
				work := input.prepare(b, c, times)
				for b.Loop() {
					work()
				}
			})
		}
	}
}

func scaleFunds(b *testing.B, _ chain.Calibration, times int) func() {
	var funds []book.Fund
	for i, fund := range slices.Repeat(illustrative.Funds(2018), times) {
		fund.ID = fmt.Sprint("own-", i)
		funds = append(funds, fund)
	}
	filings, err := state.Filed{Period: fundDay, KnownAt: fundDay.Time()}.Funds(funds)
	testenv.OK(b, err)
	rig := newFundRig(b, stillMarket(), "")
	rig.run(fundDay, filings...)
	return func() {
		rig.forget()
		rig.run(fundDay)
	}
}

func scaleDraws(b *testing.B, c chain.Calibration, times int) func() {
	c.MFRAF.Draws *= times
	banks, exposures := illustrative.Banks(2007), illustrative.Exposures(2007)
	return func() {
		system, err := mfraf.NewSystem(c.MFRAF, c.Run.Seed, banks, exposures)
		testenv.OK(b, err)
		_, err = system.Hybrid().Run(mfraf.Input{Market: scenario.Market{Conditions: scenario.Conditions{VIX: 60,
			FundingSpread: 0.02}}})
		testenv.OK(b, err)
	}
}

func scaleHouseholds(b *testing.B, c chain.Calibration, times int) func() {
	households := illustrative.Households(10_000 * times)
	return func() {
		population, err := hram.Prepare(c.HRAM, households, c.Run.Seed)
		testenv.OK(b, err)
		_, err = population.Settle(hram.Conditions{Unemployment: 0.06, ShortRate: 0.03})
		testenv.OK(b, err)
	}
}

// scaleHistory folds two years of real events, or twenty, and walks the indices through them.
func scaleHistory(b *testing.B, _ chain.Calibration, times int) func() {
	const block = 104 * 7
	last := realdata.Date(b, "2008-10-10")
	first := last - events.Date(block*times)
	recent := slices.DeleteFunc(slices.Clone(realdata.Events(b)), func(e events.Event) bool {
		return e.Period <= last-block || e.KnownAt.After(last.End())
	})
	// The same two years are repeated, since fewer series reach further back.
	var feed []events.Event
	for back := times - 1; back >= 0; back-- {
		for _, e := range recent {
			e.Period, e.KnownAt = e.Period-events.Date(block*back), e.KnownAt.AddDate(0, 0, -block*back)
			feed = append(feed, e)
		}
	}
	c, err := chain.NewCalibration(fmt.Appendf(nil, `{"fsi": {"start_year": %d}}`, first.Time().Year()))
	testenv.OK(b, err)
	catalogue := realdata.Catalogue(b)
	walk := func() *chain.Front {
		fold := state.New(catalogue)
		fold.Advance(last.End())
		for i := range feed {
			fold.Add(&feed[i])
		}
		front := chain.NewFront(fold)
		front.Index(last, &c)
		return front
	}
	before, front := liveBytes(), walk()
	held := liveBytes() - before
	runtime.KeepAlive(front)
	return func() {
		walk()
		b.ReportMetric(held, "held-B")
	}
}

func liveBytes() float64 {
	var memory runtime.MemStats
	// The second collection frees what pools gave up in the first.
	runtime.GC()
	runtime.GC()
	runtime.ReadMemStats(&memory)
	return float64(memory.HeapAlloc)
}
