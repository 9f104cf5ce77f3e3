package chain_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/riskmon/riskmon/engine/book"
	"github.com/riskmon/riskmon/engine/chain"
	"github.com/riskmon/riskmon/engine/illustrative"
	"github.com/riskmon/riskmon/engine/state"
	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/feed/bundled"
	"github.com/riskmon/riskmon/services/testenv/realdata"
)

// fundRig steps Ceto's stages alone over a feed and the illustrative books.
type fundRig struct {
	fold   *state.State
	front  *chain.Front
	back   *chain.Back
	future []events.Event
}

func newFundRig(tb testing.TB, feed []events.Event, calibration string) *fundRig {
	tb.Helper()
	all, err := bundled.Beside(slices.Clone(feed), []byte(calibration))
	if err != nil {
		tb.Fatal(err)
	}
	fold := state.New(realdata.Catalogue(tb))
	return &fundRig{fold, chain.NewFront(fold), new(chain.Back), all}
}

func (r *fundRig) run(day events.Date, more ...events.Event) events.Result {
	r.fold.Advance(day.End())
	for ; len(r.future) > 0 && !r.future[0].KnownAt.After(day.End()); r.future = r.future[1:] {
		r.fold.Add(&r.future[0])
	}
	for i := range more {
		r.fold.Add(&more[i])
	}
	return r.back.Ceto(r.front.FundInputs(day)).Result(events.RunRef{Day: day}, events.ModelsLane)
}

// forget drops all that the chain has cached, but not the fold.
func (r *fundRig) forget() {
	r.front.ForgetFunds()
	r.back = new(chain.Back)
}

var fundDay = events.NewDate(2018, 6, 15)

func fundEvent(kind events.Type, id string, day events.Date, value float64) events.Event {
	return events.Event{V: events.Version, Type: kind, Entity: id, Period: day, KnownAt: day.Time(), Value: value}
}

// stillMarket is eleven years in which nothing moves, so that funds' own events are the only cause.
func stillMarket() []events.Event {
	var feed []events.Event
	for day := fundDay - 4000; day <= fundDay; day += 5 {
		for id, value := range map[string]float64{
			"us.vix": 15, "us.equity": 2000, "us.bill_1m": 0, "ca.yield_10y": 2, "us.spread.baa": 2,
		} {
			e := fundEvent(events.Observation, "", day, value)
			e.Series = id
			feed = append(feed, e)
		}
	}
	return feed
}

// fundPast is a fund's months before fundDay, in which flows are the given multiple of the year's mean return.
func fundPast(id string, months int, sensitivity float64) []events.Event {
	var (
		past    []events.Event
		returns []float64
	)
	nav := 10.0
	for month := fundDay.Month() - months; month < fundDay.Month(); month++ {
		change := 0.01 * math.Sin(0.3*float64(month))
		nav, returns = nav*(1+change), append(returns, change)
		alpha := 0.0
		for _, r := range returns[max(0, len(returns)-12):] {
			alpha += r / 12
		}
		past = append(past, fundEvent(events.FundNAV, id, events.MonthStart(month+1)-1, nav))
		if sensitivity != 0 {
			past = append(past, fundEvent(events.FundFlow, id, events.MonthStart(month), sensitivity*alpha))
		}
	}
	for _, daysBack := range []int{126, 63, 0} {
		past = append(past, fundEvent(events.FundNAV, id, fundDay.AddBusinessDays(-daysBack), 10))
	}
	return past
}

func wantFundRow(t *testing.T, result events.Result, scenario, entity, metric string, want, tolerance float64) {
	t.Helper()
	if got := realdata.Value(t, result, "ceto", scenario, entity, metric); math.Abs(got-want) > tolerance {
		t.Errorf("%s/%s/%s is %g, want %g", scenario, entity, metric, got, want)
	}
}

func TestFundEventsMoveCeto(t *testing.T) {
	rig := newFundRig(t, stillMarket(), "")
	own := book.Fund{
		ID:          "own",
		Style:       book.Active,
		Assets:      100,
		Duration:    5,
		Sensitivity: 1,
		Allocation:  book.Allocation{Government: 0.5, Corporate: 0.5},
	}
	own.Ratings[2] = 1
	holdings, err := events.WithData(events.FundHoldings, own.ID, fundDay, fundDay.Time(), own)
	if err != nil {
		t.Fatal(err)
	}
	before := rig.run(fundDay)
	wantFundRow(t, before, chain.Observed, events.System, "outflows", 0, 0)
	wantFundRow(t, before, chain.RateShock, events.System, "corporate_sales", 31.7, 0.05)
	wantFundRow(t, before, chain.RateShock, events.System, "dealer_capacity", 453*(1-0.015*1.2), 1e-9)
	outflows := realdata.Value(t, before, "ceto", chain.RateShock, events.System, "outflows")
	wantFundRow(t, rig.run(fundDay, holdings), chain.RateShock, events.System, "outflows", outflows+5, 1e-9)

	rig.run(fundDay, fundPast("own", 60, 0)...)
	fall := fundEvent(events.FundNAV, "own", fundDay, 9)
	fall.KnownAt = fundDay.End()
	result := rig.run(fundDay, fall)
	// Half of the redemptions come a quarter later.
	wantFundRow(t, result, chain.Observed, events.System, "outflows", 5, 1e-9)
	wantFundRow(t, result, chain.Observed, "fund.own", "return", -0.1, 1e-12)
	for _, s := range result.Stages {
		if s.Reused == (s.Name == "ceto/observed") {
			t.Errorf("after one NAV, stage %s has reused = %v", s.Name, s.Reused)
		}
	}

	result = rig.run(fundDay, fundPast("own", 60, 3)...)
	wantFundRow(t, result, chain.Observed, "fund.own", "sensitivity", 3, 0.01)
	wantFundRow(t, result, chain.Observed, events.System, "outflows", 15, 0.1)
	wantFundRow(t, result, chain.RateShock, events.System, "outflows", outflows+15, 0.05)

	rig.forget()
	if !slices.Equal(rig.run(fundDay).Rows, result.Rows) {
		t.Error("rows built event by event differ from those built at once")
	}
}

func TestFlowsFollowALossOverTwoQuarters(t *testing.T) {
	own := book.Fund{
		ID: "own", Style: book.Active, Assets: 100, Duration: 5, Sensitivity: 2, Allocation: book.Allocation{Government: 1},
	}
	first := fundDay.AddBusinessDays(-4 * 63)
	holdings, err := events.WithData(events.FundHoldings, own.ID, first, first.Time(), own)
	if err != nil {
		t.Fatal(err)
	}
	for calibration, want := range map[string][]float64{
		`{"ceto": {"flow_lag": 0.25}}`: {0, 0, 15, 5, 0},
		`{"ceto": {"flow_lag": 0}}`:    {0, 0, 20, 0, 0},
	} {
		rig := newFundRig(t, append(stillMarket(), holdings), calibration)
		for quarter, nav := range []float64{10, 10, 9, 9, 9} {
			day := first.AddBusinessDays(63 * quarter)
			result := rig.run(day, fundEvent(events.FundNAV, "own", day, nav))
			wantFundRow(t, result, chain.Observed, "fund.own", "outflows", want[quarter], 1e-9)
		}
	}
}

func TestCetoUsesTotalReturnOnlyWhenBothEndsHaveIt(t *testing.T) {
	nav := func(id string, back int, value, total float64) events.Event {
		e := fundEvent(events.FundNAV, id, fundDay.AddBusinessDays(-back), value)
		e.TotalReturn = total
		return e
	}
	confirmed := nav("zag", 0, 1e300, 0)
	confirmed.Type, confirmed.Data = events.Confirmation, []byte(`{"as":"real"}`)
	result := newFundRig(t, stillMarket(), "").run(fundDay, confirmed,
		nav("xbb", 63, 10, 50), nav("xbb", 0, 9, 49), nav("xsb", 63, 10, 0), nav("xsb", 0, 9, 49),
		nav("agg", 63, 10, 0), nav("agg", 20, 5, 0), nav("lqd", 1, 10, 0), nav("lqd", 0, 5, 0),
		nav("stranger", 63, 1, 0), nav("stranger", 0, 1, 0), nav("zag", 63, 1e-300, 0), nav("zag", 0, 1e300, 0))
	for id, want := range map[string]float64{"xbb": -0.02, "xsb": -0.1, "agg": 0, "lqd": 0} {
		wantFundRow(t, result, chain.Observed, "fund."+id, "return", want, 1e-12)
	}
	for id, want := range map[string]string{
		"agg":      "no NAV in the last 10 days",
		"lqd":      "do not span",
		"stranger": "no holdings",
		"zag":      "no finite return",
	} {
		if !slices.ContainsFunc(result.Statuses,
			func(s events.Status) bool { return s.Entity == "fund."+id && strings.Contains(s.Message, want) }) {
			t.Errorf("no status %q for %s in %v", want, id, result.Statuses)
		}
	}
}

func TestCetoPolicyAndRowCap(t *testing.T) {
	rig := newFundRig(t, stillMarket(), `{"ceto": {"policy": {"selling": "mixed", "gate": 0.02}}}`)
	var navs []events.Event
	for _, fund := range illustrative.Funds(2018)[:50] {
		navs = append(navs, fundPast(fund.ID, 0, 0)...)
	}
	result := rig.run(fundDay, navs...)
	value := func(metric string) float64 {
		return realdata.Value(t, result, "ceto", chain.RateShock, events.System, metric)
	}
	if value("outflow_share") > 0.02 || value("deferred") <= 0 ||
		value("corporate_sales") != value("corporate_sales_mixed") {
		t.Errorf("the policy was not applied: %v", result.Rows)
	}
	entities := map[string]bool{}
	for _, row := range result.Rows {
		entities[row.Entity] = true
	}
	if len(entities) != 21 {
		t.Errorf("rows name %d entities, want the system and 20 funds", len(entities))
	}
}

// BenchmarkCetoNAV sets one NAV beside a cold run, both from the fold to the rows.
func BenchmarkCetoNAV(b *testing.B) {
	for _, c := range []struct {
		name        string
		funds       []book.Fund
		sensitivity float64
	}{{"ten_with_navs", illustrative.ListedFunds(), 0}, {"300_with_navs_and_flows", illustrative.Funds(2018), 2}} {
		rig := newFundRig(b, stillMarket(), "")
		for _, fund := range c.funds {
			rig.future = append(rig.future, fundPast(fund.ID, 130, c.sensitivity)...)
		}
		rig.run(fundDay)
		nav := fundEvent(events.FundNAV, c.funds[0].ID, fundDay, 9)
		b.Run(c.name+"/incremental", func(b *testing.B) {
			for b.Loop() {
				nav.Value += 1e-7
				nav.KnownAt = fundDay.End()
				rig.run(fundDay, nav)
			}
		})
		b.Run(c.name+"/scratch", func(b *testing.B) {
			for b.Loop() {
				rig.forget()
				rig.run(fundDay)
			}
		})
	}
}
