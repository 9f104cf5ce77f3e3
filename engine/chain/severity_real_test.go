package chain_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/riskmon/riskmon/engine/chain"
	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/backtest"
	"github.com/riskmon/riskmon/services/testenv"
	"github.com/riskmon/riskmon/services/testenv/realdata"
)

// stressOnly steps the index and severity through a feed, without RAMM's monthly estimates.
func stressOnly(t *testing.T, feed []events.Event) func(events.Date) events.Result {
	b, err := backtest.New(realdata.Catalogue(t), nil, nil)
	testenv.OK(t, err)
	calibration, err := chain.NewCalibration()
	testenv.OK(t, err)
	return func(day events.Date) events.Result {
		b.State.Advance(day.End())
		for ; len(feed) > 0 && !feed[0].KnownAt.After(day.End()); feed = feed[1:] {
			b.State.Add(&feed[0])
		}
		return b.Front.Index(day, &calibration).Result(events.RunRef{Day: day}, events.SignalLane)
	}
}

func sortedByKnownAt(feed []events.Event) []events.Event {
	slices.SortStableFunc(feed, func(a, b events.Event) int { return a.KnownAt.Compare(b.KnownAt) })
	return feed
}

func usRow(t *testing.T, result events.Result, metric string) float64 {
	t.Helper()
	return realdata.Value(t, result, "fsi", chain.Observed, chain.US, metric)
}

// againstOFR returns the correlations of US severity's monthly means and their changes, and its jumps, in 2000-2017.
func againstOFR(t *testing.T, feed []events.Event) (levels, changes float64, jumps []string) {
	step, days := stressOnly(t, feed), make(map[int][]float64)
	first, last := realdata.Date(t, "2000-01-01"), realdata.Date(t, "2017-12-31")
	for day := range backtest.Days(first, last, 1) {
		result := step(day)
		days[day.Month()] = append(days[day.Month()], usRow(t, result, "severity"))
		if usRow(t, result, "severity_change") > usRow(t, result, "jump_threshold") {
			jumps = append(jumps, day.String())
		}
	}
	published := publishedMonths(t, "ofr-fsi.csv", 7)
	var ours, theirs, ourSteps, theirSteps []float64
	for month := first.Month(); month <= last.Month(); month++ {
		ours, theirs = append(ours, stat.Mean(days[month], nil)), append(theirs, published[month])
		if n := len(ours); n > 1 {
			ourSteps, theirSteps = append(ourSteps, ours[n-1]-ours[n-2]), append(theirSteps, theirs[n-1]-theirs[n-2])
		}
	}
	levels, changes = stat.Correlation(ours, theirs, nil), stat.Correlation(ourSteps, theirSteps, nil)
	t.Logf("correlation %.3f, of changes %.3f; jumps on %v", levels, changes, jumps)
	return levels, changes, jumps
}

func TestSeverityTracksTheOFRAndSeldomJumps(t *testing.T) {
	levels, changes, jumps := againstOFR(t, sortedByKnownAt(slices.Clone(realdata.Events(t))))
	if levels < 0.95 || changes < 0.9 {
		t.Errorf("correlations are %.3f and %.3f, want 0.95 and 0.9", levels, changes)
	}
	if len(jumps) > 18 || !slices.Contains(jumps, "2008-09-15") {
		t.Errorf("want a jump a year at most, and one when Lehman failed: %v", jumps)
	}
}

func TestSeverityBeatsVIXWithoutBankSharesOrTED(t *testing.T) {
	feed := slices.DeleteFunc(slices.Clone(realdata.Events(t)), func(e events.Event) bool {
		return e.Series == "us.ted" || strings.HasPrefix(e.Series, "us.bank.")
	})
	// VIX alone scores 0.90 and 0.84.
	if levels, changes, _ := againstOFR(t, sortedByKnownAt(feed)); levels < 0.9 || changes < 0.84 {
		t.Errorf("correlations are %.3f and %.3f", levels, changes)
	}
}

func TestACrashFromCalmIsAJumpButARevisionIsNot(t *testing.T) {
	catalogue, calm := realdata.Catalogue(t), realdata.Date(t, "2017-06-15")
	crash := calm.AddBusinessDays(1)
	feedWith := func(period events.Date) []events.Event {
		feed := slices.DeleteFunc(slices.Clone(realdata.Events(t)), func(e events.Event) bool { return e.Period > calm })
		for _, tick := range []struct {
			id    string
			value float64
		}{{"us.equity", 2068}, {"us.vix", 60}, {"us.ted", 2.8}} {
			series, _ := catalogue.Lookup(tick.id)
			e := events.FromHistory(series, period, tick.value)
			e.KnownAt = crash.End()
			feed = append(feed, e)
		}
		return sortedByKnownAt(feed)
	}
	result := stressOnly(t, feedWith(crash))(crash)
	change, parts := usRow(t, result, "severity_change"), 0.0
	for _, row := range result.Rows {
		if row.Entity == chain.US && strings.HasPrefix(row.Metric, "jump_from_") {
			parts += row.Value
		}
	}
	if change < 2*usRow(t, result, "jump_threshold") || math.Abs(parts-change) > 1e-12 {
		t.Errorf("the crash gave a rise of %g, whose parts add up to %g", change, parts)
	}
	if vix := usRow(t, result, "reading_vix"); vix != 60 {
		t.Errorf("VIX reads %g: a real shock must count at once", vix)
	}
	if ted := usRow(t, result, "reading_ted_spread"); math.Abs(ted-0.028) > 1e-12 {
		t.Errorf("TED reads %g, want the fraction 0.028", ted)
	}
	revised := stressOnly(t, feedWith(calm.AddBusinessDays(-5)))(crash)
	if change := usRow(t, revised, "severity_change"); math.Abs(change) > 0.1 {
		t.Errorf("a revision gave a rise of %g", change)
	}
}

func TestAnEndedSeriesIsNotStaleAndASilentPublisherIsNamed(t *testing.T) {
	catalogue, last := realdata.Catalogue(t), events.NewDate(2022, 1, 21)
	var feed []events.Event
	for _, id := range []string{"us.ted", "us.spread.baa"} {
		series, _ := catalogue.Lookup(id)
		e := events.FromHistory(series, last, 1)
		e.Source = string(series.Sources[0])
		feed = append(feed, e)
	}
	b, err := backtest.New(catalogue, feed, nil)
	testenv.OK(t, err)
	result := b.Run(last + 31)
	for path, want := range map[string]float64{
		"us.ted/days_overdue": 0, "us.spread.baa/days_overdue": 21, "us.spread.baa/silent_since_fred": 20220122,
		"system/stale_series": 1, "system/ended_series": 1,
	} {
		entity, metric, _ := strings.Cut(path, "/")
		if got := realdata.Value(t, result, "feed", chain.Observed, entity, metric); got != want {
			t.Errorf("%s is %.0f, want %.0f", path, got, want)
		}
	}
	for _, status := range result.Statuses {
		if strings.Contains(status.Message, "us.ted is stale") {
			t.Errorf("got the status %v", status)
		}
	}
}
