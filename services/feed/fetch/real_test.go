package fetch

import (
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

func TestMonitorOnWhatIsServed(t *testing.T) {
	catalogue := realdata.Catalogue(t)
	for _, c := range []struct{ name, asked, day string }{
		{"a replay of 2008", "2026-01-01", "2008-10-15"},
		{"live", "2016-12-15", "2016-12-15"},
	} {
		feed, day := asServed(t, realdata.Date(t, c.asked)), realdata.Date(t, c.day)
		served, err := backtest.New(catalogue, feed, nil)
		testenv.OK(t, err)
		result, full := served.Run(day), realdata.Backtest(t, "").Run(day)
		for _, key := range [][4]string{
			{"fsi", "observed", "us", "value"}, {"fsi", "observed", "ca", "value"},
			{"ramm", "observed", "us", "high_regime"}, {"ramm", "observed", "ca", "high_regime"},
			{"ceto", "observed", events.System, "outflows"}, {"ceto", "adverse", events.System, "outflows"},
			{"mfraf", "observed", events.System, "cet1_mean"}, {"mfraf", "adverse", events.System, "cet1_mean"},
		} {
			got, want := realdata.Value(t, result, key[0], key[1], key[2], key[3]), realdata.Value(t, full, key[0], key[1], key[2], key[3])
			t.Logf("%s, %v: %.4g, and %.4g on all series", c.name, key, got, want)
			if key[3] == "high_regime" && got != want {
				t.Errorf("%s: %v is %g, but %g on all series", c.name, key, got, want)
			}
		}
		for _, status := range result.Statuses {
			if status.Model == "cdm" && status.Entity == "business" || status.Model == "ramm" && strings.Contains(status.Message, "output is left out") {
				t.Errorf("%s: a stand-in was not used: %v", c.name, status)
			}
			t.Log(status)
		}
		missing := strings.Join(MissingFrom(feed, catalogue, day), "\n")
		for _, id := range []string{"ca.equity:", "ca.bank.ry", "us.bank.jpm", "ca.gdp", "ca.credit.household", "fund.xbb"} {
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
			if !slices.ContainsFunc(all, func(s schemas.Series) bool { matched, _ := path.Match(pattern, s.ID); return matched }) {
				t.Errorf("%s matches no series", pattern)
			}
		}
	}
}
