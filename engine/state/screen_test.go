package state_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/riskmon/riskmon/engine/state"
	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/schemas"
	"github.com/riskmon/riskmon/services/testenv/realdata"
)

// market is a fold with a quiet past, in which a test sets what happens from the period of monday on.
type market struct {
	*testing.T
	*state.State
}

func newMarket(t *testing.T) market {
	m := market{t, fold(t, events.NewDate(2030, time.January, 1).Time())}
	m.past("us.equity", 3000, 0.005)
	m.then("us.equity", slices.Repeat([]float64{3006, 3000}, 60)...)
	return m
}

func (m market) entry(id string) schemas.Series {
	if entry, ok := m.Catalogue().Lookup(id); ok {
		return entry
	}
	return schemas.Series{Fund: id, Frequency: schemas.Daily}
}

// event dates a value n periods after monday's.
func (m market) event(id string, n int, value float64) events.Event {
	day := monday.AddBusinessDays(n)
	if m.entry(id).Frequency == schemas.Monthly {
		day = events.MonthStart(monday.Month() + n)
	}
	return events.FromHistory(m.entry(id), day, value)
}

// past gives a series 100 values that wander around a level and end on it.
func (m market) past(id string, level, noise float64) {
	random := rand.New(rand.NewPCG(1, 2))
	for n := -100; n < -1; n++ {
		m.Add(new(m.event(id, n, level*(1+noise*random.NormFloat64()))))
	}
	m.Add(new(m.event(id, -1, level)))
}

// then gives a series its values from monday's period on, in place of any that it has.
func (m market) then(id string, values ...float64) {
	for n, value := range values {
		e := m.event(id, n, value)
		e.KnownAt = e.KnownAt.Add(time.Duration(m.Revision()) * time.Microsecond)
		m.Add(&e)
	}
}

func (m market) read(id string) state.Series {
	if fund := m.entry(id).Fund; fund != "" {
		return m.View(monday).NAVs(fund)
	}
	return m.View(monday).Series(id)
}

// kinds lists the doubts about a series, as in "outlier held".
func (m market) kinds(id string) string {
	var kinds []string
	for _, d := range m.Doubts() {
		if d.Series == id {
			kinds = append(kinds, string(d.Kind))
		}
	}
	return strings.Join(kinds, " ")
}

// largestStep returns the largest move, in logs, that models see.
func (m market) largestStep(id string) (largest float64) {
	values := m.read(id).Values
	for i, value := range values[1:] {
		largest = max(largest, math.Abs(math.Log(value/values[i])))
	}
	return largest
}

func drift(from float64, n int) []float64 {
	values := make([]float64, n)
	for i := range values {
		values[i] = from * (1 + 0.001*float64(i))
	}
	return values
}

func TestFaultsAreKeptFromTheModels(t *testing.T) {
	for _, c := range []struct {
		name, id     string
		level, noise float64
		then         []float64
		want         string
	}{
		{"a tenfold tick", "ca.equity", 15000, 0.005, []float64{1500}, "held"},
		{"a tenfold tick that passes", "ca.equity", 15000, 0.005, []float64{1500, 15050}, "outlier"},
		{"three days in cents", "ca.bank.td", 60, 0.01, []float64{6000, 6020, 6010, 60.3}, "outlier"},
		{"two wild ticks", "ca.bank.td", 60, 0.01, []float64{6, 600, 60.3}, "outlier outlier"},
		{"a tick 15% off", "ca.equity", 15000, 0.005, []float64{12750}, "held"},
		{"a split", "ca.bank.ry", 94, 0.01, []float64{47, 46.7, 46.8}, "shifted"},
		{"three for two", "ca.bank.ry", 90, 0.01, []float64{60.2, 60.9}, "shifted"},
		{"a consolidation", "us.bank.c", 4.5, 0.01, []float64{44.2, 44.1}, "shifted"},
		{"a split long ago", "ca.bank.ry", 94, 0.01, drift(47, 30), "new_base"},
		{"a tick after a split", "ca.bank.ry", 94, 0.01, []float64{47, 46.7, 4.68, 46.9}, "new_base outlier"},
		{"a halved NAV", "core", 20, 0.001, drift(10, 7), "shifted"},
		{"a hundredth of a NAV", "core", 20, 0.001, []float64{0.2, 0.2, 0.2}, "shifted"},
		{"an unstated payout", "fund.xbb", 31, 0.001, drift(28.5, 4), "shifted"},
		{"gaps as zero", "ca.yield_2y", 0.85, 0.02, []float64{0, 0, 0, 0.8}, "outlier"},
		{"zeros that last", "ca.yield_2y", 0.3, 0.02, make([]float64, 30), "held"},
		{"a zero policy rate", "us.fed_funds", 1.2, 0.002, []float64{0}, "held"},
		{"fractions for per cent", "us.yield_10y", 2.5, 0.01, drift(0.025, 30), "held"},
		{"a tenth of a bill yield", "us.bill_3m", 0.8, 0.01, []float64{0.08}, "held"},
		{"an inverted rate", "ca.usd", 1.33, 0.003, []float64{0.75, 0.752}, "held"},
		{"a tenfold VIX", "us.vix", 11, 0.04, []float64{110}, "held"},
		{"a VIX that triples alone", "us.vix", 11, 0.04, []float64{33}, "held"},
		{"oil without its sign", "us.oil", 50, 0.01, []float64{-50.5}, "held"},
		{"oil at zero", "us.oil", 50, 0.01, []float64{0, 50.2}, "outlier"},
		{"a new base of house prices", "ca.house_prices", 100, 0.002, []float64{80.4, 80.6, 81.2}, "shifted"},
		{"a new base of GDP", "ca.gdp", 1.8e6, 0.002, []float64{1.98e6, 1.985e6}, "shifted"},
		{"a frozen price", "ca.equity", 13770, 0.005, slices.Repeat([]float64{13770}, 8), "frozen"},
		{"a frozen yield", "us.yield_10y", 3.8, 0.01, slices.Repeat([]float64{3.8}, 12), "frozen"},
		{"a frozen NAV", "core", 20, 0.001, slices.Repeat([]float64{20}, 12), "frozen"},
	} {
		t.Run(c.name, func(t *testing.T) {
			m := newMarket(t)
			m.past(c.id, c.level, c.noise)
			m.then(c.id, c.then...)
			if got := m.kinds(c.id); got != c.want {
				t.Errorf("the doubts are %q, want %q", got, c.want)
			}
			if step := m.largestStep(c.id); !(step < max(6*c.noise, 0.02)) {
				t.Errorf("models see a step of %.3f", step)
			}
		})
	}
}

// The episodes are rounded from memory of the public record; none is in the shared history.
func TestRealShocksCountAtOnce(t *testing.T) {
	march := []float64{2772, 2908, 2766, 2503, 2735, 2407, 2551}
	for _, c := range []struct {
		name, id     string
		level, noise float64
		then, equity []float64
	}{
		{"the VIX doubles as shares fall 4%", "us.vix", 17.3, 0.04, []float64{37.3, 30}, []float64{2877, 2927}},
		{"the VIX nearly triples by noon", "us.vix", 23.4, 0.04, []float64{65.7}, []float64{2875}},
		{"oil below zero", "us.oil", 18.3, 0.02, []float64{-37, 8.9, 13.6, 15.1}, nil},
		{"oil falls a quarter", "us.oil", 41, 0.01, []float64{31, 34.5}, nil},
		{"a crash of the index", "ca.equity", 16175, 0.005, []float64{14514, 14958, 14270, 12508, 13716}, march},
		{"a bank in the crash", "ca.bank.na", 62, 0.01, []float64{52, 55, 52, 43, 51}, march},
		{"a bond fund in the crash", "fund.zag", 16.9, 0.001, []float64{16.8, 16.6, 16.4, 15.1, 15.9}, march},
		{"spreads in the crash", "us.spread.aaa", 0.8, 0.01, []float64{1.25, 1.3, 1.4, 2.1}, march},
		{"a cut to zero", "us.fed_funds", 1.1, 0.002, []float64{0.25, 0.25, 0.1}, nil},
		{"bills reach zero", "us.bill_1m", 0.79, 0.01, []float64{0.57, 0.42, 0.33, 0.12, 0.04, 0, 0, -0.02}, march},
		{"a repo spike", "us.repo", 2.43, 0.005, []float64{5.25, 2.55, 1.95}, nil},
		{"two-year yields in a bank run", "us.yield_2y", 4.6, 0.01, []float64{4.03, 4.2}, []float64{2850, 2900}},
		{"a policy rate that never moves", "ca.repo", 5, 0.002, slices.Repeat([]float64{5}, 300), nil},
		{"bills pinned at zero", "us.bill_3m", 0.05, 0.1, slices.Repeat([]float64{0.02}, 300), nil},
		{"a constant NAV", "cash", 1, 0, slices.Repeat([]float64{1}, 300), nil},
		{"a week's closure", "ca.equity", 7000, 0.005, []float64{7000, 7000, 7000, 7000, 6700}, nil},
		{"unemployment trebles", "us.unemployment", 3.5, 0.02, []float64{4.4, 14.7, 13.2, 11}, march},
		{"output in a lockdown", "us.output", 101, 0.003, []float64{97, 84.5, 86, 91.6, 95}, march},
		{"firms draw their credit lines", "us.loans.business", 2360, 0.004, []float64{2570, 2930, 3030}, march},
		{"GDP in a lockdown", "ca.gdp", 2e6, 0.002, []float64{1.85e6, 1.64e6, 1.72e6, 1.83e6}, march},
		{"a month's bill rate collapses", "us.short_rate", 1.52, 0.02, []float64{0.29, 0.14, 0.13}, march},
	} {
		t.Run(c.name, func(t *testing.T) {
			m := newMarket(t)
			m.then("us.equity", c.equity...)
			m.past(c.id, c.level, c.noise)
			for n, value := range c.then {
				m.Add(new(m.event(c.id, n, value)))
				if got := m.read(c.id).Last(); got != value || m.kinds(c.id) != "" {
					t.Fatalf("models see %g for %g; doubts: %v", got, value, m.Doubts())
				}
			}
		})
	}
}

func TestACrashBeyondAllLimitsCountsWhenMarketsAgree(t *testing.T) {
	m := newMarket(t)
	crash := []struct {
		id            string
		before, after float64
	}{{"us.vix", 13, 90}, {"us.spread.baa", 2, 7}, {"us.ted", 0.3, 3}, {"us.equity", 3000, 1850}, {"core", 20, 15}}
	for _, c := range crash {
		m.past(c.id, c.before, 0.002)
		m.then(c.id, c.after)
	}
	m.past("ca.equity", 15000, 0.005)
	m.then("ca.equity", 1480)
	for _, c := range crash {
		if got := m.read(c.id).Values[100]; got != c.after {
			t.Errorf("%s is %g, want %g: %v", c.id, got, c.after, m.Doubts())
		}
	}
	if m.kinds("ca.equity") != "held" {
		t.Error("a tenfold tick hides in the crash")
	}
}

func TestLaterValuesSettleADoubt(t *testing.T) {
	m := newMarket(t)
	m.past("us.bank.ms", 268, 0.01)
	if m.then("us.bank.ms", 106); m.kinds("us.bank.ms") != "held" {
		t.Errorf("a bank that fails alone: %v", m.Doubts())
	}
	if m.then("us.bank.ms", 106, 70); m.kinds("us.bank.ms") != "" || m.largestStep("us.bank.ms") < 0.9 {
		t.Errorf("the turmoil that follows did not confirm it: %v", m.Doubts())
	}

	m.past("ca.yield_5y", 2, 0.005)
	if m.then("ca.yield_5y", drift(3, 5)...); m.kinds("ca.yield_5y") != "persisted" ||
		m.read("ca.yield_5y").Len() != 105 {
		t.Errorf("a rate that stays at its new level: %v", m.Doubts())
	}

	m.past("us.vix", 15, 0.04)
	m.then("us.vix", 40)
	view := m.View(monday)
	if view.Series("us.vix").Last() != 15 {
		t.Error("the VIX counts while shares are calm")
	}
	if m.then("us.equity", 2850); view.Current(monday) || m.read("us.vix").Last() != 40 {
		t.Error("a fall in shares, sent afterwards, did not explain the VIX")
	}
}

func TestTheUserSettlesADoubt(t *testing.T) {
	const id = "ca.bank.ry"
	for _, c := range []struct {
		then   []float64
		ruling events.Ruling
		step   float64
	}{
		{drift(47, 3), events.Real, math.Ln2},
		{drift(47, 1), events.NewBase, 0},
		{[]float64{47, 94.2}, events.Real, math.Ln2},
		{slices.Repeat([]float64{94}, 20), events.Real, 0},
	} {
		m := newMarket(t)
		m.past(id, 94, 0.001)
		m.then(id, c.then...)
		confirmation := m.Doubts()[0].Confirm(c.ruling)
		confirmation.KnownAt = m.AsOf()
		if err := (state.Rules{Catalogue: m.Catalogue()}).Admit(&confirmation); err != nil ||
			confirmation.Validate() != nil {
			t.Fatal(err, confirmation.Validate())
		}
		m.Add(&confirmation)
		m.State = state.Restore(m.Catalogue(), m.Snapshot())
		if m.kinds(id) != "" || m.read(id).Len() != 100+len(c.then) || math.Abs(m.largestStep(id)-c.step) > 0.01 {
			t.Errorf("%v as %s: a step of %.3f, doubts %v", c.then, c.ruling, m.largestStep(id), m.Doubts())
		}
	}
}

func TestStatedSplitsAndDistributionsAreUsed(t *testing.T) {
	type row struct{ value, total, split, distribution float64 }
	for name, c := range map[string]struct {
		rows []row
		want float64
	}{
		"a split":                   {[]row{{value: 20}, {value: 10.1, split: 2}}, 0.01},
		"a split adjusted already":  {[]row{{value: 20}, {value: 20.2, split: 2}}, 0.01},
		"a split stated days later": {[]row{{value: 20}, {value: 10}, {value: 10.05}, {value: 10.1, split: 2}}, 0.01},
		"a consolidation":           {[]row{{value: 20}, {value: 202, split: 0.1}}, 0.01},
		"a distribution":            {[]row{{value: 20}, {value: 18.2, distribution: 2}}, 0.01},
		"one that the total lacks":  {[]row{{value: 20, total: 40}, {value: 18.2, total: 36.4, distribution: 2}}, 0.01},
		"one that it holds":         {[]row{{value: 20, total: 40}, {value: 20, total: 40.4, distribution: 0.2}}, 0.01},
		"one that only it shows":    {[]row{{value: 20, total: 40}, {value: 18.2, total: 40.4}}, 0.01},
		"a total on a new base":     {[]row{{value: 20, total: 15}, {value: 20.2, total: 20.2}}, 0.01},
	} {
		m := newMarket(t)
		m.past("core", 20, 0.001)
		for n, r := range c.rows {
			e := m.event("core", n, r.value)
			e.TotalReturn, e.Split, e.Distribution = r.total, r.split, r.distribution
			m.Add(&e)
		}
		navs := m.read("core")
		first, last := navs.Vintage(100), navs.Vintage(navs.Len()-1)
		got := last.Value/first.Value - 1
		if first.TotalReturn > 0 {
			got = last.TotalReturn/first.TotalReturn - 1
		}
		if math.Abs(got-c.want) > 1e-6 || m.kinds("core") != "" || last.Value != c.rows[len(c.rows)-1].value {
			t.Errorf("%s: the return is %.4f to %g; doubts %v", name, got, last.Value, m.Doubts())
		}
	}
}

func TestAFrozenSeriesGoesStaleAndThaws(t *testing.T) {
	m := newMarket(t)
	m.past("ca.equity", 13770, 0.005)
	frozen := slices.Repeat([]float64{13770}, 25)
	m.then("ca.equity", frozen...)
	_, err := m.View(monday.AddBusinessDays(24)).Fresh("ca.equity")
	if err == nil || !strings.Contains(err.Error(), "frozen at 13770 since 2020-02-28") {
		t.Errorf("got %v", err)
	}
	m.then("ca.equity", append(frozen, 11500)...)
	if series, err := m.View(monday.AddBusinessDays(25)).Fresh("ca.equity"); err != nil || series.Last() != 11500 {
		t.Errorf("five weeks' fall after the thaw: %v", m.Doubts())
	}
}

func TestAStrayValueThatWasCorrectedLeavesTheIndexsPast(t *testing.T) {
	m := newMarket(t)
	m.past("ca.equity", 15000, 0.005)
	m.then("ca.equity", 1500)
	correction := m.event("ca.equity", 0, 15010)
	correction.KnownAt = correction.KnownAt.AddDate(0, 0, 1)
	m.Add(&correction)
	if slices.ContainsFunc(m.Vintages("ca.equity"), func(v state.Vintage) bool { return v.Value == 1500 }) {
		t.Error("the stray value is among the vintages")
	}
}

// anyTick draws among few days and levels, so that every kind of finding, revision and tie is common.
func anyTick(t *rapid.T) events.Event {
	period := monday.AddBusinessDays(rapid.IntRange(0, 24).Draw(t, "day"))
	late := rapid.SampledFrom([]int{0, 0, 0, 0, 1, 3}).Draw(t, "late")
	e := vix(period, period.Time().AddDate(0, 0, late), 20)
	e.Series = rapid.SampledFrom([]string{
		"ca.bank.ry", "ca.bank.ry", "ca.bank.ry", "us.equity", "us.vix",
	}).Draw(t, "series")
	e.Value = rapid.SampledFrom([]float64{20, 20, 20, 20, 20, 20.1, 20.2, 21, 15, 10, 10.1, 200}).Draw(t, "value")
	switch rapid.IntRange(0, 30).Draw(t, "oddity") {
	case 10:
		e.Split = 2
	case 20:
		e.Provenance = events.Simulated
	case 30:
		e.Type, e.Data = events.Confirmation, fmt.Appendf(nil, `{"as":%q}`, events.Real)
	}
	return e
}

// Reading after every event keeps the incremental path busy; a fold read once takes the plain one.
func TestDoubtIsAFunctionOfTheFoldedState(t *testing.T) {
	catalogue, end := realdata.Catalogue(t), (monday + 60).End()
	ids := []string{"ca.bank.ry", "us.equity", "us.vix"}
	rapid.Check(t, func(t *rapid.T) {
		all := rapid.SliceOfN(rapid.Custom(anyTick), 30, 90).Draw(t, "events")
		if rapid.Bool().Draw(t, "in order") {
			slices.SortStableFunc(all, func(a, b events.Event) int { return a.KnownAt.Compare(b.KnownAt) })
		}
		busy, before := state.New(catalogue), map[string][]state.Vintage{}
		busy.Advance(end)
		for i := range all {
			busy.Add(&all[i])
			once := state.New(catalogue)
			once.Advance(end)
			for j := range slices.Backward(all[:i+1]) {
				once.Add(&all[j])
			}
			backdated := busy.TakeBackdated(ids)
			unchanged := func(vintages []state.Vintage) []state.Vintage {
				return slices.DeleteFunc(slices.Clone(vintages), func(v state.Vintage) bool { return v.KnownOn() >= backdated })
			}
			for _, id := range ids {
				a, b := busy.View(monday), once.View(monday)
				if !reflect.DeepEqual(a.Series(id), b.Series(id)) || a.Provenance() != b.Provenance() {
					t.Fatalf("%s: %v, but folded at once %v", id, a.Series(id), b.Series(id))
				}
				if !slices.Equal(busy.Vintages(id), once.Vintages(id)) {
					t.Fatalf("%s: vintages %v, but folded at once %v", id, busy.Vintages(id), once.Vintages(id))
				}
				if !slices.Equal(unchanged(before[id]), unchanged(busy.Vintages(id))) {
					t.Fatalf("%s changed before %s", id, backdated)
				}
				before[id] = slices.Clone(busy.Vintages(id))
			}
			if !slices.Equal(busy.Doubts(), once.Doubts()) {
				t.Fatalf("doubts %v, but folded at once %v", busy.Doubts(), once.Doubts())
			}
		}
	})
}

func TestEveryKindOfSeriesCanBeNamedInTheCatalogue(t *testing.T) {
	for _, kind := range schemas.Screens() {
		entry := schemas.Series{ID: "own", Frequency: schemas.Daily, Range: [2]float64{0, 1e6}, StaleDays: 10, Screen: kind}
		catalogue, err := schemas.NewCatalogue(entry)
		if err != nil {
			t.Fatal(err)
		}
		m := market{t, state.New(catalogue)}
		m.Advance(monday.End())
		m.past("own", 5, 0.001)
		if m.then("own", 500); (m.kinds("own") == "") != (kind == "none") {
			t.Errorf("%s: a hundredfold step gives %v", kind, m.Doubts())
		}
	}
}

// BenchmarkScreenedTick is a tick, and a read, of a series of 40 years that has a split in it.
func BenchmarkScreenedTick(b *testing.B) {
	catalogue := realdata.Catalogue(b)
	entry, _ := catalogue.Lookup("ca.bank.ry")
	s := state.New(catalogue)
	s.Advance((monday + 1).End())
	for n, day := 0, monday.AddBusinessDays(-10_000); day < monday; n, day = n+1, day.AddBusinessDays(1) {
		s.Add(new(events.FromHistory(entry, day, float64(100+n%2)/float64(1+n/5000))))
	}
	tick := events.FromHistory(entry, monday, 50)
	for b.Loop() {
		tick.KnownAt = tick.KnownAt.Add(time.Microsecond)
		s.Add(&tick)
		s.View(monday).Series(entry.ID)
	}
}
