package chain_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/riskmon/riskmon/engine/chain"
	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/backtest"
	"github.com/riskmon/riskmon/services/testenv"
	"github.com/riskmon/riskmon/services/testenv/realdata"
)

func hasStatus(result events.Result, entity string, code events.StatusCode, text string) bool {
	return slices.ContainsFunc(result.Statuses, func(s events.Status) bool {
		return s.Entity == entity && s.Code == code && strings.Contains(s.Message, text)
	})
}

// The index's history is walked day by day, so it must forget a value, and take one up again, as its verdict changes.
func TestFaultsDayByDayGiveTheIndexOfAFeedWithoutThem(t *testing.T) {
	const light = `{"fsi":{"start_year":2009},"ramm":{"estimation":{"kept":20},"simulation":{"paths":100}},"mfraf":{"draws":200}}`
	first := realdata.Date(t, "2012-03-05")
	last := first.AddBusinessDays(14)
	var faulty, without []events.Event
	for _, e := range realdata.Events(t) {
		if e.Period < first-1500 || e.Period > last {
			continue
		}
		clean, keep := e, true
		switch {
		case e.Series == "us.equity" && e.Period == first+1:
			e.Value, keep = e.Value/10, false
		case e.Series == "ca.usd" && e.Period >= first:
			e.Value, clean.Value, keep = 1, 1, e.Period == first
		case e.Series == "ca.yield_10y" && e.Period >= last-3:
			e.Value, keep = 0, false
		}
		faulty = append(faulty, e)
		if keep {
			without = append(without, clean)
		}
	}
	stepped, err := backtest.New(realdata.Catalogue(t), faulty, []byte(light))
	testenv.OK(t, err)
	for day := range backtest.Days(first, last-1, 1) {
		stepped.Signal(day)
	}
	atOnce, err := backtest.New(realdata.Catalogue(t), without, []byte(light))
	testenv.OK(t, err)
	got, want := stepped.Run(last), atOnce.Signal(last)
	for _, country := range []string{chain.US, chain.CA} {
		index := func(r events.Result) float64 { return realdata.Value(t, r, "fsi", chain.Observed, country, "value") }
		if index(got) != index(want) {
			t.Errorf("the %s index is %g, but %g without the faulty values", country, index(got), index(want))
		}
	}
	for entity, open := range map[string]float64{"us.equity": 0, "ca.usd": 1, "ca.yield_10y": 1, "us.vix": 0} {
		if n := realdata.Value(t, got, "screen", chain.Observed, entity, "open_doubts"); n != open {
			t.Errorf("%s has %g open doubts", entity, n)
		}
	}
	if realdata.Value(t, got, "feed", chain.Observed, "ca.usd", "days_overdue") == 0 ||
		!hasStatus(got, "ca.usd", events.Stale, "frozen at 1") ||
		!hasStatus(got, "us.equity", events.Suspect, "on 2012-03-06 and did not stay there") {
		t.Errorf("statuses: %v", got.Statuses)
	}
}
