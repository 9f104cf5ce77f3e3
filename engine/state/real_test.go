package state_test

import (
	"maps"
	"slices"
	"testing"
	"time"

	"github.com/riskmon/riskmon/engine/state"
	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/schemas"
	"github.com/riskmon/riskmon/services/feed/bundled"
	"github.com/riskmon/riskmon/services/feed/history"
	"github.com/riskmon/riskmon/services/testenv"
	"github.com/riskmon/riskmon/services/testenv/realdata"
)

type doubtKey struct {
	series string
	from   events.Date
}

// doubtsDayByDay folds a feed as it became known, and returns every doubt that any day had, as it last stood.
func doubtsDayByDay(t *testing.T, feed []events.Event) []state.Doubt {
	s := state.New(realdata.Catalogue(t))
	s.Advance(feed[len(feed)-1].KnownAt)
	seen := map[doubtKey]state.Doubt{}
	for i := range feed {
		s.Add(&feed[i])
		if i+1 < len(feed) && events.DateOf(feed[i+1].KnownAt) == events.DateOf(feed[i].KnownAt) {
			continue
		}
		for _, d := range s.Doubts() {
			seen[doubtKey{d.Series, d.From}] = d
		}
	}
	return slices.SortedFunc(maps.Values(seen), func(a, b state.Doubt) int { return int(a.From - b.From) })
}

// The figures of docs/data-quality.md come from this test's log.
func TestRealHistoryIsHardlyEverDoubted(t *testing.T) {
	feed := realdata.Events(t)
	doubts, values := doubtsDayByDay(t, feed), 0
	for _, d := range doubts {
		count := 0
		for i := range feed {
			if e := &feed[i]; (e.Series == d.Series || d.Fund != "" && e.Entity == d.Fund) &&
				d.From <= e.Period && e.Period <= d.To {
				count++
			}
		}
		values += count
		t.Logf("%d, %s: %s", count, d.Kind, d)
		if from := d.From.Time(); from.Year() >= 2007 && from.Year() <= 2009 || from.Year() == 1987 {
			t.Errorf("in a crisis, %s", d)
		}
	}
	t.Logf("%d doubts cover %d of %d values", len(doubts), values, len(feed))
	if values > len(feed)/10_000 {
		t.Errorf("%d of %d real values are doubted", values, len(feed))
	}
}

func TestTheSimulatedCrisisIsNeverDoubted(t *testing.T) {
	first, last := events.NewDate(2007, time.January, 1), events.NewDate(2009, time.December, 31)
	for _, d := range doubtsDayByDay(t, bundled.Simulated(realdata.Catalogue(t), 1, first, last)) {
		t.Error(d)
	}
}

// These downloads played no part in setting the limits. Each is read alone, and then all together.
func TestLaterYearsAreNotDoubted(t *testing.T) {
	var paths [][]string
	for _, name := range []string{
		"formats/stooq-spx-english.csv", "formats/yfinance-two-row-header.csv", "formats/valet-fx-daily-2020.json",
		"formats/valet-series-fx-daily.csv", "formats/statcan-long-labour-force.csv", "more-formats/DCPF3M.txt",
	} {
		paths = append(paths, []string{testenv.Shared(t, "data/"+name)})
	}
	for _, files := range append(paths, slices.Concat(paths...)) {
		feed, _, err := history.Read(files, realdata.Catalogue(t), history.Options{})
		testenv.OK(t, err)
		t.Logf("%d values to %s", len(feed), feed[len(feed)-1].Period)
		for _, d := range doubtsDayByDay(t, feed) {
			t.Error(d)
		}
	}
}

// Each fault is put on days spread over 2003 to 2017, crises included, with the related series as they were.
func TestFaultsPutIntoRealHistoryAreCaught(t *testing.T) {
	testenv.Long(t)
	catalogue, feed := realdata.Catalogue(t), realdata.Events(t)
	s := state.New(catalogue)
	s.Advance(events.NewDate(2030, time.January, 1).Time())
	faults := []struct {
		name         string
		factor, want float64
		units        []string
	}{
		{"a tenth", 0.1, 0.99, []string{"price", "index", "ratio"}},
		{"a half", 0.5, 0.95, []string{"price", "index", "ratio"}},
		{"a rate at zero", 0, 0.95, []string{"percent"}},
		{"a rate times ten", 10, 0.95, []string{"percent"}},
	}
	tried, caught := make([]float64, len(faults)), make([]float64, len(faults))
	for i, real := range feed {
		entry, _ := catalogue.Lookup(real.Series)
		// A fault in a rate that is within a quarter point of zero hardly moves it.
		sampled := i%307 == 0 && real.Period.Time().Year() >= 2003 && entry.Frequency == schemas.Daily && real.Value > 0.25
		for k, fault := range faults {
			if !sampled || !slices.Contains(fault.units, entry.Unit) {
				continue
			}
			wrong := real
			wrong.Value, wrong.KnownAt = real.Value*fault.factor, real.KnownAt.Add(time.Duration(k-len(faults))*time.Second)
			s.Add(&wrong)
			tried[k]++
			if series := s.View(real.Period).Series(real.Series); series.Periods[series.Len()-1] < real.Period {
				caught[k]++
			}
		}
		s.Add(&real)
	}
	for k, fault := range faults {
		t.Logf("%s: %.0f of %.0f", fault.name, caught[k], tried[k])
		if !(caught[k] >= fault.want*tried[k]) || tried[k] == 0 {
			t.Errorf("%s is caught too seldom", fault.name)
		}
	}
}
