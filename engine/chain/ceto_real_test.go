package chain_test

import (
	"math"
	"testing"

	"github.com/riskmon/riskmon/engine/chain"
	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/backtest"
	"github.com/riskmon/riskmon/services/testenv/realdata"
)

func TestCetoPeaksInTheRightWeeks(t *testing.T) {
	rig := newFundRig(t, realdata.Events(t), "")
	for _, c := range []struct{ first, last, metric, from, to string }{
		{"2007-01-01", "2009-12-31", "premium_bps", "2008-09-15", "2009-01-31"},
		{"2013-01-01", "2013-12-31", "outflows", "2013-06-15", "2013-09-30"},
	} {
		var (
			peak    float64
			peakDay events.Date
		)
		for day := range backtest.Days(realdata.Date(t, c.first), realdata.Date(t, c.last), 1) {
			result := rig.run(day)
			if value := realdata.Value(t, result, "ceto", chain.Observed, events.System, c.metric); value > peak {
				peak, peakDay = value, day
			}
			if sales := realdata.Value(t, result, "ceto", chain.RateShock, events.System,
				"corporate_sales"); math.Abs(sales-5) > 0.05 {
				t.Fatalf("%s: +100 bp sells %g, want the calibrated 5.0", day, sales)
			}
		}
		t.Logf("observed %s peaks at %.1f on %s", c.metric, peak, peakDay)
		if peakDay < realdata.Date(t, c.from) || peakDay > realdata.Date(t, c.to) {
			t.Errorf("want the peak between %s and %s", c.from, c.to)
		}
	}
}

func BenchmarkCetoDay(b *testing.B) {
	rig := newFundRig(b, realdata.Events(b), "")
	first, last := realdata.Date(b, "2007-01-01"), realdata.Date(b, "2016-12-30")
	day := first
	rig.run(day)
	for b.Loop() {
		day = day.AddBusinessDays(1)
		if day > last {
			b.StopTimer()
			rig, day = newFundRig(b, realdata.Events(b), ""), first
			rig.run(day)
			b.StartTimer()
		}
		rig.run(day)
	}
}
