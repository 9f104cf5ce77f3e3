package fetch

import (
	"math"
	"path"
	"slices"
	"strings"
	"testing"

	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/schemas"
	"github.com/riskmon/riskmon/services/backtest"
	"github.com/riskmon/riskmon/services/testenv"
	"github.com/riskmon/riskmon/services/testenv/realdata"
)

// asServed cuts the real history down to what FRED and Valet serve to someone who asks on a given day.
// The stand-ins are not in the history, so each is imitated by means of the series that it stands in for.
func asServed(t *testing.T, asked events.Date) []events.Event {
	catalogue := realdata.Catalogue(t)
	imitations := map[string][]string{"us.equity": {"us.nasdaq", "us.equity_monthly"}, "ca.equity": {"ca.equity_monthly"},
		"ca.gdp": {"ca.gdp_quarterly"}, "ca.house_prices": {"ca.house_prices_quarterly"}}
	type period struct {
		id    string
		start events.Date
	}
	values := map[period][]float64{}
	var feed []events.Event
	for _, e := range realdata.Events(t) {
		for _, id := range imitations[e.Series] {
			standIn, _ := catalogue.Lookup(id)
			at := period{id, events.PeriodStart(standIn.Frequency, e.Period)}
			values[at] = append(values[at], e.Value)
		}
		series, _ := catalogue.Lookup(e.Series)
		from := DefaultOptions().Start
		switch {
		case !slices.ContainsFunc(series.Sources, isFetchable), e.Series == "ca.libor_3m":
			continue
		case e.Series == "us.equity":
			from = asked - 10*365
		case strings.HasPrefix(e.Source, "fred:BAML"):
			from = asked - 3*365
		case e.Series == "ca.cpi":
			from = events.NewDate(1995, 1, 1)
		}
		if e.Period >= from {
			feed = append(feed, e)
		}
	}
	for at, all := range values {
		standIn, _ := catalogue.Lookup(at.id)
		if mean := sum(all) / float64(len(all)); at.start >= DefaultOptions().Start {
			if strings.HasSuffix(at.id, "_monthly") {
				mean /= 100
			}
			feed = append(feed, events.FromHistory(standIn, at.start, mean))
		}
	}
	return feed
}

func sum(values []float64) (total float64) {
	for _, value := range values {
		total += value
	}
	return total
}

// agreement is how far a figure on what is served may lie from the same figure on all series:
// a share of it, plus an amount.
var agreement = []struct {
	model, scenario, entity, metric string
	share, amount                   float64
}{
	{"fsi", "observed", "us", "value", 0, 0.05},
	// Half of the Canadian index's segments are missing, so only its regime is to be relied on.
	{"fsi", "observed", "ca", "value", 0.5, 0.05},
	{"ramm", "observed", "us", "high_regime", 0, 0},
	{"ramm", "observed", "ca", "high_regime", 0, 0},
	{"ceto", "observed", events.System, "outflows", 0.02, 0},
	{"ceto", "adverse", events.System, "outflows", 0.1, 0},
	{"mfraf", "observed", events.System, "cet1_mean", 0, 0.005},
	{"mfraf", "adverse", events.System, "cet1_mean", 0, 0.015},
}

func TestMonitorOnWhatIsServed(t *testing.T) {
	testenv.Long(t)
	catalogue := realdata.Catalogue(t)
	onAll := map[string]events.Result{}
	for _, c := range []struct {
		name, asked, day string
		// hasRatings is set when the spreads by rating are recent enough to be served.
		hasRatings bool
	}{
		{"a replay of 2008", "2026-01-01", "2008-10-15", false},
		{"live in 2008", "2008-10-15", "2008-10-15", true},
		{"live in 2016", "2016-12-15", "2016-12-15", true},
	} {
		feed, day := asServed(t, realdata.Date(t, c.asked)), realdata.Date(t, c.day)
		served, err := backtest.New(catalogue, feed, nil)
		testenv.OK(t, err)
		if _, ok := onAll[c.day]; !ok {
			onAll[c.day] = realdata.Backtest(t, "").Run(day)
		}
		result, full := served.Run(day), onAll[c.day]
		for _, a := range agreement {
			got := realdata.Value(t, result, a.model, a.scenario, a.entity, a.metric)
			want := realdata.Value(t, full, a.model, a.scenario, a.entity, a.metric)
			report := t.Logf
			if a.model == "ceto" && !c.hasRatings {
				// The other cases show that this gap comes from the spreads alone; docs/fetch.md states it.
				a.share = 0.45
			}
			if math.Abs(got-want) > a.share*want+a.amount {
				report = t.Errorf
			}
			report("%s, %s %s %s %s: %.4g, and %.4g on all series",
				c.name, a.model, a.scenario, a.entity, a.metric, got, want)
		}
		says := func(text string) bool {
			return slices.ContainsFunc(result.Statuses, func(s events.Status) bool {
				return strings.Contains(s.Message, text)
			})
		}
		for _, status := range result.Statuses {
			lacksLosses := status.Model == "cdm" && status.Entity == "business" && status.Code == events.MissingInput
			if lacksLosses || status.Model == "ramm" && strings.Contains(status.Message, "output is left out") {
				t.Errorf("%s: a stand-in was not used: %v", c.name, status)
			}
		}
		if !says("ca.gdp_quarterly stands in") || says("us.spread.baa stands in") == c.hasRatings {
			t.Errorf("%s: the statuses do not name the stand-ins: %v", c.name, result.Statuses)
		}
		missing := strings.Join(MissingFrom(feed, catalogue, day), "\n")
		for _, id := range []string{
			"ca.equity:",
			"ca.bank.ry",
			"us.bank.jpm",
			"ca.gdp",
			"ca.credit.household",
			"fund.xbb",
		} {
			if !strings.Contains(missing, id) {
				t.Errorf("%s: %s is not listed as missing in\n%s", c.name, id, missing)
			}
		}
		if strings.Contains(missing, "us.vix") {
			t.Errorf("%s: us.vix is listed as missing", c.name)
		}
	}
}

func TestLossesNameSeriesOfTheCatalogue(t *testing.T) {
	all := realdata.Catalogue(t).All()
	for _, l := range losses {
		for _, pattern := range l.patterns {
			if !slices.ContainsFunc(all,
				func(s schemas.Series) bool { matched, _ := path.Match(pattern, s.ID); return matched }) {
				t.Errorf("%s matches no series", pattern)
			}
		}
	}
}
