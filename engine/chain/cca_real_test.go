package chain_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/riskmon/riskmon/engine/chain"
	"github.com/riskmon/riskmon/engine/state"
	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/backtest"
	"github.com/riskmon/riskmon/services/testenv"
	"github.com/riskmon/riskmon/services/testenv/realdata"
)

// claimsReplay returns a function that moves forward to a day and runs contingent claims alone.
func claimsReplay(tb testing.TB, feed []events.Event) func(events.Date) events.Result {
	fold := state.New(realdata.Catalogue(tb))
	front, back := chain.NewFront(fold), new(chain.Back)
	return func(day events.Date) events.Result {
		fold.Advance(day.End())
		for ; len(feed) > 0 && !feed[0].KnownAt.After(day.End()); feed = feed[1:] {
			fold.Add(&feed[0])
		}
		return front.ClaimsOn(day, back)
	}
}

// withObservations adds events to the real history, keeping it in order of publication.
func withObservations(t *testing.T, extra ...events.Event) []events.Event {
	feed := slices.Concat(realdata.Events(t), extra)
	slices.SortStableFunc(feed, func(a, b events.Event) int { return a.KnownAt.Compare(b.KnownAt) })
	return feed
}

func claimsStatus(result events.Result, entity, text string) bool {
	return slices.ContainsFunc(result.Statuses, func(s events.Status) bool {
		return s.Entity == entity && strings.Contains(s.Message, text)
	})
}

func TestDistanceToDefaultIsLowestInTheWinterOf2008(t *testing.T) {
	testenv.Long(t)
	on := claimsReplay(t, realdata.Events(t))
	lowest, when, estimates := make(map[string]float64), make(map[string]events.Date), 0
	for day := range backtest.Days(realdata.Date(t, "2007-01-01"), realdata.Date(t, "2009-12-31"), 1) {
		result := on(day)
		for _, row := range result.Rows {
			if (row.Provenance == events.Observed) != (row.Entity == "us.corporate") ||
				strings.HasPrefix(row.Entity, "ca.bank") {
				t.Fatalf("%s: %+v is mislabelled", day, row)
			}
			if old, seen := lowest[row.Entity]; row.Metric == "distance_to_default" && (!seen || row.Value < old) {
				lowest[row.Entity], when[row.Entity] = row.Value, day
			}
		}
		shortfall := realdata.Value(t, result, "cca", chain.Observed, events.System, "tail_shortfall")
		expected := realdata.Value(t, result, "cca", chain.Observed, events.System, "expected_loss")
		if shortfall <= expected {
			t.Errorf("%s: the tail's shortfall is %g and the expected loss %g", day, shortfall, expected)
		}
		if slices.ContainsFunc(result.Stages, func(s events.StageRun) bool { return s.Name == "cca/var" && !s.Reused }) {
			estimates++
		}
	}
	t.Log(lowest, when)
	for entity, day := range when {
		if day < realdata.Date(t, "2008-10-01") || day > realdata.Date(t, "2009-04-30") {
			t.Errorf("%s is closest to default on %s", entity, day)
		}
	}
	if len(when) != 7 || estimates > 38 {
		t.Errorf("%d entities; the VAR was estimated %d times in 36 months", len(when), estimates)
	}
}

func TestClaimsDependOnlyOnWhatWasKnown(t *testing.T) {
	day := realdata.Date(t, "2008-09-15")
	stepped := claimsReplay(t, realdata.Events(t))
	for earlier := range backtest.Days(day-70, day-1, 3) {
		stepped(earlier)
	}
	past := slices.DeleteFunc(slices.Clone(realdata.Events(t)), func(e events.Event) bool {
		return e.KnownAt.After(day.End())
	})
	if want, got := claimsReplay(t, past)(day).Rows, stepped(day).Rows; len(want) == 0 || !slices.Equal(got, want) {
		t.Error("a replay with the future in its feed differs from a fresh run without it")
	}
}

func TestFedBanksRunUnderTheirOwnNames(t *testing.T) {
	filed, day, catalogue := realdata.Date(t, "2009-07-01"), realdata.Date(t, "2010-02-01"), realdata.Catalogue(t)
	observe := func(id string, day events.Date, value float64) events.Event {
		series, _ := catalogue.Lookup(id)
		return events.FromHistory(series, day, value)
	}
	extra := []events.Event{
		observe("ca.bank.ry.market_value", filed, 60), observe("ca.bank.ry.liabilities", filed, 600),
		observe("ca.bank.ry.cds", day, 2),
	}
	for earlier := range backtest.Days(day-12*365, day, 1) {
		extra = append(extra, observe("ca.sovereign.cds", earlier, float64(20+earlier*earlier%17)))
	}
	result := claimsReplay(t, withObservations(t, extra...))(day)
	value := func(entity, metric string) float64 {
		return realdata.Value(t, result, "cca", chain.Observed, entity, metric)
	}
	loss := value("ca.bank.ry", "expected_loss")
	if want := loss + 600*math.Expm1(-5*0.0002); math.Abs(value(events.System, "implied_guarantee")-want) > 1e-9 ||
		value("ca.bank.ry", "guarantee_tail_share") != 1 {
		t.Errorf("a guarantee of %g, want %g", value(events.System, "implied_guarantee"), want)
	}
	for _, row := range result.Rows {
		if strings.HasPrefix(row.Entity, "bank_") || row.Entity == "ca.bank.ry" && row.Provenance != events.Observed {
			t.Errorf("%+v is mislabelled", row)
		}
	}
	if !claimsStatus(result, "ca.bank.td", "market_value has not been fed") ||
		value("ca.sovereign", "expected_loss_ratio") <= 0 {
		t.Errorf("statuses: %v", result.Statuses)
	}
	if _, ok := result.Value(events.Key{Model: "cca", Scenario: "var_ca_sovereign", Entity: chain.CA,
		Metric: "bank_ratio_response", Horizon: 12}); !ok {
		t.Errorf("the sovereign is not in the VAR: %v", result.Statuses)
	}
}

func TestADelistedBankIsNamedAndTheOthersGoOn(t *testing.T) {
	from, day := realdata.Date(t, "2013-05-01"), realdata.Date(t, "2013-06-03")
	feed := slices.DeleteFunc(slices.Clone(realdata.Events(t)), func(e events.Event) bool {
		return e.Series == "ca.bank.na" && e.Period >= from
	})
	for i, e := range feed {
		if e.Series == "ca.bank.cm" && e.Period >= from {
			feed[i].Value = 40
		}
	}
	result := claimsReplay(t, feed)(day)
	if !claimsStatus(result, "bank_e", "ca.bank.cm is stale: it has been frozen") ||
		!claimsStatus(result, "bank_f", "ca.bank.na is stale") {
		t.Errorf("statuses: %v", result.Statuses)
	}
	shares := 0.0
	for _, bank := range []string{"bank_a", "bank_b", "bank_c", "bank_d"} {
		shares += realdata.Value(t, result, "cca", chain.Observed, bank, "tail_share")
	}
	if math.Abs(shares-1) > 1e-9 {
		t.Errorf("the other banks' shares of the tail come to %g", shares)
	}
}

// BenchmarkClaimsOver2008 includes the fold and the monthly VAR. One operation is the 2008 replay.
func BenchmarkClaimsOver2008(b *testing.B) {
	first, last := realdata.Date(b, "2007-01-01"), realdata.Date(b, "2009-12-31")
	for b.Loop() {
		b.StopTimer()
		on := claimsReplay(b, realdata.Events(b))
		on(first - 3)
		b.StartTimer()
		for day := range backtest.Days(first, last, 1) {
			on(day)
		}
	}
}
