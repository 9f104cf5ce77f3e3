package chain_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/riskmon/riskmon/engine/book"
	"github.com/riskmon/riskmon/engine/chain"
	"github.com/riskmon/riskmon/engine/rng"
	"github.com/riskmon/riskmon/engine/state"
	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/backtest"
	"github.com/riskmon/riskmon/services/feed/files"
	"github.com/riskmon/riskmon/services/testenv"
	"github.com/riskmon/riskmon/services/testenv/realdata"
)

// firmsReplay runs the listed firms alone, through the packing that a job gets.
type firmsReplay struct {
	tb       testing.TB
	feed     []events.Event
	fold     *state.State
	front    *chain.Front
	back     chain.Back
	packer   chain.Packer
	unpacker chain.Unpacker
	stored   map[string][]byte
}

func newFirmsReplay(tb testing.TB, feed []events.Event) *firmsReplay {
	feed = slices.Clone(feed)
	slices.SortStableFunc(feed, func(a, b events.Event) int { return a.KnownAt.Compare(b.KnownAt) })
	fold := state.New(realdata.Catalogue(tb))
	return &firmsReplay{tb: tb, feed: feed, fold: fold, front: chain.NewFront(fold), stored: map[string][]byte{}}
}

func (r *firmsReplay) on(day events.Date) events.Result {
	r.fold.Advance(day.End())
	for ; len(r.feed) > 0 && !r.feed[0].KnownAt.After(day.End()); r.feed = r.feed[1:] {
		r.fold.Add(&r.feed[0])
	}
	run := events.RunRef{Day: day}
	job, err := r.packer.Pack(run, r.front.GatherFirms(day), func(hash string, value []byte) error {
		r.stored[hash] = value
		return nil
	})
	if err != nil {
		r.tb.Fatal(err)
	}
	in, err := r.unpacker.Unpack(&job, func(hash string) ([]byte, error) { return r.stored[hash], nil })
	if err != nil {
		r.tb.Fatal(err)
	}
	return r.back.Firms(in).Result(run, events.ModelsLane)
}

var (
	firmsStart = events.NewDate(2010, time.January, 4)
	firmsToday = events.NewDate(2011, time.October, 14)
)

// madeUpFirms has firms f0, f1, … with rising betas. Each has a billion shares and owes 1,000.
func madeUpFirms(tb testing.TB, count int, first, last events.Date) []events.Event {
	roster := book.FirmRoster{Index: "index", Currency: "EUR", StateVariables: []string{"fear"}}
	for i := range count {
		roster.Firms = append(roster.Firms, fmt.Sprint("f", i))
	}
	listed, err := events.WithData(events.FirmRoster, "", first, first.Time(), roster)
	if err != nil {
		tb.Fatal(err)
	}
	all := []events.Event{listed}
	random, index, prices := rng.New(1, "firms").Draw(0), 100.0, slices.Repeat([]float64{50}, count)
	for day := range backtest.Days(first, last, 1) {
		add := func(kind events.Type, id string, value float64) {
			all = append(all, events.Event{V: 1, Type: kind, Entity: id, Period: day, KnownAt: day.End(), Value: value})
		}
		fear := 1.5 + math.Sin(float64(day)/40)
		market := 0.007 * fear * random.NormFloat64()
		index *= math.Exp(market)
		add(events.FirmPrice, "index", index)
		add(events.StateVariable, "fear", fear)
		for i, id := range roster.Firms {
			prices[i] *= math.Exp((0.5+1.5*float64(i)/float64(count))*market + 0.007*fear*random.NormFloat64())
			add(events.FirmPrice, id, prices[i])
			add(events.FirmMarketValue, id, prices[i])
			add(events.FirmCDS, id, 1)
			if day == first || day%91 == 0 {
				add(events.FirmAssets, id, 1060)
				add(events.FirmEquity, id, 60)
			}
		}
	}
	return all
}

// scaled multiplies a firm's values of the given kinds, from a day on.
func scaled(feed []events.Event, id string, from events.Date, factor float64, kinds ...events.Type) []events.Event {
	feed = slices.Clone(feed)
	for i, e := range feed {
		if e.Entity == id && e.Period >= from && slices.Contains(kinds, e.Type) {
			feed[i].Value *= factor
		}
	}
	return feed
}

func firmValue(t *testing.T, result events.Result, entity, metric string) float64 {
	t.Helper()
	return realdata.Value(t, result, "systemic", chain.Observed, entity, metric)
}

func hasRow(result events.Result, entity, metric string) bool {
	return slices.ContainsFunc(result.Rows, func(r events.Row) bool { return r.Entity == entity && r.Metric == metric })
}

func TestFirmsGiveTheSameBytesWhicheverDayARunStarts(t *testing.T) {
	feed := madeUpFirms(t, 4, firmsStart, firmsToday)
	// A price of March is corrected in August.
	revised, learnt := events.NewDate(2011, time.March, 1), events.NewDate(2011, time.August, 17)
	feed = append(feed, events.Event{
		V: 1, Type: events.FirmPrice, Entity: "f1", Period: revised, KnownAt: learnt.Time(), Value: 44,
	})
	stepped, estimations := newFirmsReplay(t, feed), 0
	for day := range backtest.Days(events.NewDate(2011, time.January, 3), firmsToday, 1) {
		got := stepped.on(day)
		for _, stage := range got.Stages {
			if strings.HasPrefix(stage.Name, "systemic/estimate") && !stage.Reused {
				estimations++
			}
		}
		for _, row := range got.Rows {
			if _, ok := chain.Describe(row.Key); !ok {
				t.Fatalf("%s is not declared", row.Path())
			}
		}
		if day%17 != 0 && day != learnt {
			continue
		}
		want := newFirmsReplay(t, feed).on(day)
		if !hasRow(want, "system", "srisk") || !slices.Equal(got.Rows, want.Rows) || len(got.Statuses) > 0 {
			t.Errorf("%s: a fresh run differs, or lacks rows; statuses: %v", day, got.Statuses)
		}
	}
	// The correction makes July's and August's estimations run again.
	if estimations != 12 || len(stepped.stored) > 13 {
		t.Errorf("%d estimations and %d stored parts in ten months", estimations, len(stepped.stored))
	}
}

func TestAFailedFirmLeavesAndTheOthersGoOn(t *testing.T) {
	feed := madeUpFirms(t, 4, firmsStart, firmsToday)
	before := newFirmsReplay(t, feed).on(firmsToday)
	after := newFirmsReplay(t, scaled(feed, "f3", firmsToday-2, 0, events.FirmPrice)).on(firmsToday)
	if hasRow(after, "firm_f3", "mes") || !claimsStatus(after, "firm_f3", "went to zero on 2011-10-12") {
		t.Errorf("statuses: %v", after.Statuses)
	}
	want := firmValue(t, before, "system", "srisk") - firmValue(t, before, "firm_f3", "srisk")
	if got := firmValue(t, after, "system", "srisk"); math.Abs(got-want) > 1e-9 || want <= 0 {
		t.Errorf("the others' SRISK is %g, want %g", got, want)
	}
	if count := realdata.Value(t, after, "firms", chain.Observed, "EUR", "firms"); count != 3 {
		t.Errorf("%g firms are counted", count)
	}
}

func TestASplitIsNoLossAndACollapseIs(t *testing.T) {
	feed := madeUpFirms(t, 4, firmsStart, firmsToday)
	volatility := func(feed []events.Event, status string) float64 {
		result := newFirmsReplay(t, feed).on(firmsToday)
		if status != "" && !claimsStatus(result, "firm_f1", status) {
			t.Errorf("no status says %q: %v", status, result.Statuses)
		}
		return firmValue(t, result, "firm_f1", "volatility")
	}
	usual, day := volatility(feed, ""), firmsToday-1
	split := scaled(feed, "f1", day, 0.5, events.FirmPrice)
	slip := scaled(scaled(feed, "f1", day, 10, events.FirmPrice), "f1", day+1, 0.1, events.FirmPrice)
	for name, got := range map[string]float64{
		"a split":      volatility(split, "taken as a split"),
		"a slip":       volatility(slip, "taken as a split or a slip"),
		"an old split": volatility(scaled(feed, "f1", day-100, 0.5, events.FirmPrice), ""),
	} {
		if math.Abs(got/usual-1) > 1e-6 {
			t.Errorf("%s takes the volatility from %g to %g", name, usual, got)
		}
	}
	collapse := volatility(scaled(feed, "f1", day, 0.5, events.FirmPrice, events.FirmMarketValue), "")
	unvalued := slices.DeleteFunc(split, func(e events.Event) bool { return e.Type == events.FirmMarketValue })
	if alone := volatility(unvalued, "taken as real"); collapse < 2*usual || alone != collapse {
		t.Errorf("halving takes the volatility from %g to %g, or %g on prices alone", usual, collapse, alone)
	}
}

func TestSlipsInTheIndexAndInMarketValuesAreNamed(t *testing.T) {
	feed := madeUpFirms(t, 4, firmsStart, firmsToday)
	usual := firmValue(t, newFirmsReplay(t, feed).on(firmsToday), "firm_f1", "beta")
	feed = scaled(feed, "index", firmsToday-8, 10, events.FirmPrice)
	result := newFirmsReplay(t, scaled(feed, "f2", firmsToday, 1000, events.FirmMarketValue)).on(firmsToday)
	if !claimsStatus(result, "", "a new base") ||
		!claimsStatus(result, "firm_f2", "market value of f2 was multiplied") {
		t.Errorf("statuses: %v", result.Statuses)
	}
	if beta := firmValue(t, result, "firm_f1", "beta"); math.Abs(beta/usual-1) > 0.1 {
		t.Errorf("a new base for the index takes a beta from %g to %g", usual, beta)
	}
}

func TestEachMeasureNeedsOnlyItsOwnInputs(t *testing.T) {
	feed := slices.DeleteFunc(madeUpFirms(t, 4, firmsStart, firmsToday), func(e events.Event) bool {
		return e.Entity == "f0" && e.Type == events.FirmEquity ||
			e.Entity == "f1" && e.Period > firmsToday-30 ||
			e.Entity == "f2" && e.Type == events.FirmCDS ||
			e.Entity == "fear" && e.Period > firmsToday-10
	})
	result := newFirmsReplay(t, feed).on(firmsToday)
	for row, want := range map[[2]string]bool{
		{"firm_f0", "lrmes"}: true, {"firm_f0", "srisk"}: false, {"firm_f0", "distance_to_default"}: false,
		{"firm_f1", "mes"}: false, {"firm_f2", "distance_to_default"}: true, {"firm_f2", "implied_guarantee"}: false,
		{"firm_f3", "implied_guarantee"}: true, {"firm_f3", "delta_covar"}: false, {"system", "connectedness"}: true,
	} {
		if hasRow(result, row[0], row[1]) != want {
			t.Errorf("a row for %v: want %t", row, want)
		}
	}
	for entity, text := range map[string]string{"firm_f0": "no SRISK", "firm_f1": "stale", "": "fear is stale"} {
		if !claimsStatus(result, entity, text) {
			t.Errorf("no status says %q: %v", text, result.Statuses)
		}
	}
	if silent := newFirmsReplay(t, nil).on(firmsToday); len(silent.Rows)+len(silent.Statuses) > 0 {
		t.Errorf("without a roster there is %+v", silent)
	}
}

func realFirms(tb testing.TB) []events.Event {
	feed, _, err := files.Read([]string{testenv.Shared(tb, "data/firms")}, realdata.Catalogue(tb), files.Options{})
	if err != nil {
		tb.Fatal(err)
	}
	return feed
}

func TestRealFirmsThroughTheCrisis(t *testing.T) {
	testenv.Long(t)
	replay := newFirmsReplay(t, realFirms(t))
	calm, eve := replay.on(realdata.Date(t, "2007-01-31")), replay.on(realdata.Date(t, "2008-09-12"))
	if before, after := firmValue(t, calm, "system", "srisk"), firmValue(t, eve, "system", "srisk"); after < 3*before {
		t.Errorf("SRISK goes from %g to %g", before, after)
	}
	claims := func(entity, metric string) float64 {
		return realdata.Value(t, eve, "cca", chain.Observed, entity, metric)
	}
	if firmValue(t, eve, "firm_leh", "srisk") < 30 || firmValue(t, eve, "firm_brk", "srisk") > 0 ||
		claims("firm_leh", "distance_to_default") > 0.5 || claims("firm_brk", "distance_to_default") < 3 ||
		claims("firms", "implied_guarantee") <= 0 {
		t.Errorf("on the eve of Lehman's failure: %v", eve.Rows)
	}
	// No real collapse or issue of shares is taken for a split, and every estimation settles.
	for month := eve.Run.Day.Month(); month < 2010*12; month++ {
		result := replay.on(events.MonthStart(month + 1).AddBusinessDays(-1))
		doubted := slices.ContainsFunc(result.Statuses, func(s events.Status) bool {
			return s.Code == events.NotConverged || strings.Contains(s.Message, "split")
		})
		if doubted || !claimsStatus(result, "firm_leh", "went to zero on 2008-09-16") {
			t.Errorf("%s: %v", result.Run.Day, result.Statuses)
		}
		if slices.ContainsFunc(result.Rows, func(r events.Row) bool { return r.Provenance != events.Observed }) {
			t.Errorf("%s has a row that is not observed", result.Run.Day)
		}
	}
}

// benchmarkFirms reports all that the firms add to a day: the fold, the job, and both models.
func benchmarkFirms(b *testing.B, feed []events.Event, first, last events.Date) {
	days := slices.Collect(backtest.Days(first, last, 1))
	for b.Loop() {
		b.StopTimer()
		replay := newFirmsReplay(b, feed)
		replay.on(first - 1)
		b.StartTimer()
		for _, day := range days {
			replay.on(day)
		}
	}
	b.ReportMetric(1e3*b.Elapsed().Seconds()/float64(b.N*len(days)), "ms/day")
}

func BenchmarkRealFirmsOver2008(b *testing.B) {
	benchmarkFirms(b, realFirms(b), realdata.Date(b, "2007-01-01"), realdata.Date(b, "2009-12-31"))
}

func BenchmarkMadeUpFirms(b *testing.B) {
	first, last := events.NewDate(2015, time.January, 1), events.NewDate(2015, time.June, 30)
	for _, count := range []int{20, 200} {
		b.Run(fmt.Sprint(count), func(b *testing.B) {
			benchmarkFirms(b, madeUpFirms(b, count, firmsStart, last), first, last)
		})
	}
}
