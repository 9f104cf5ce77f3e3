package validate

import (
	"context"
	"errors"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/riskmon/riskmon/engine/chain"
	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/alerter/rules"
	"github.com/riskmon/riskmon/services/backtest"
	"github.com/riskmon/riskmon/services/feed/bundled"
	"github.com/riskmon/riskmon/services/testenv"
	"github.com/riskmon/riskmon/services/testenv/realdata"
)

// simulated is the middle of 2020 in a made-up feed of 2010 to 2022, with made-up fund flows.
func simulated(t *testing.T) Input {
	in := Input{Catalogue: realdata.Catalogue(t), From: events.NewDate(2020, 6, 15), To: events.NewDate(2020, 9, 30)}
	start := events.NewDate(2010, 1, 1)
	in.Feed = bundled.Simulated(in.Catalogue, 1, events.NewDate(2020, 1, 1), events.NewDate(2022, 12, 31))
	in.Feed = slices.DeleteFunc(in.Feed, func(e events.Event) bool { return e.Period < start })
	flows, _ := in.Catalogue.Lookup(flowSeries)
	for month := start.Month(); month < 12*2023; month++ {
		in.Feed = append(in.Feed, events.FromHistory(flows, events.MonthStart(month), 9000*math.Sin(float64(month))))
	}
	return in
}

func walked(t *testing.T, in Input) *logbook {
	t.Helper()
	calibration, err := chain.NewCalibration()
	testenv.OK(t, err)
	log, err := walk(t.Context(), in, calibration, hindsight(in))
	testenv.OK(t, err)
	return log
}

func TestNothingKnownLaterChangesACall(t *testing.T) {
	testenv.Long(t)
	in := simulated(t)
	full := walked(t, in)
	if len(full.growth) != 2 || len(full.flows) != 2 || len(full.credit[1].results[forecastPath].Rows) == 0 ||
		len(full.watches[0].rival.days) == 0 {
		t.Fatalf("too few calls to compare; statuses: %v", full.statuses)
	}
	if reflect.DeepEqual(full.growth[0].model, full.growth[0].linear) {
		t.Error("the linear VAR is RAMM itself")
	}
	// The future goes, and in its place come revisions of the whole past.
	in.Feed = slices.DeleteFunc(in.Feed, func(e events.Event) bool { return e.KnownAt.After(in.To.End()) })
	for _, e := range in.Feed {
		if e.Series == gdpSeries || e.Series == flowSeries || e.Series == arrearsSeries || e.Series == vixSeries {
			e.KnownAt, e.Value = (in.To + 1).End(), e.Value*(1+0.01*float64(e.Period%7))
			in.Feed = append(in.Feed, e)
		}
	}
	blind := walked(t, in)
	for i := range full.credit {
		if reflect.DeepEqual(full.credit[i].results[realisedPath], blind.credit[i].results[realisedPath]) {
			t.Error("the run with hindsight did not see the future")
		}
		blind.credit[i].results[realisedPath] = full.credit[i].results[realisedPath]
		blind.credit[i].noPath = full.credit[i].noPath
	}
	if !reflect.DeepEqual(full, blind) {
		t.Error("the calls differ once the future is replaced")
	}
}

func TestCallsAreTheRowsOfAFullRun(t *testing.T) {
	in := simulated(t)
	in.From = in.To
	log := walked(t, in)
	b, err := backtest.New(in.Catalogue, in.Feed, nil)
	testenv.OK(t, err)
	run := b.Run(in.To)
	for _, row := range log.growth[0].model.Rows {
		if got, _ := run.Value(row.Key); got != row {
			t.Fatalf("the scorecard has %v and the run %v", row, got)
		}
	}
	near(t, "net flows", log.flows[0].net,
		realdata.Value(t, run, "ceto", chain.Observed, events.System, "net_flow_share"), 0)
}

// Calls that equal the outcomes must score perfectly, which fails if a horizon or a period is off by one.
func TestOutcomesLineUpWithHorizons(t *testing.T) {
	in := Input{Catalogue: realdata.Catalogue(t)}
	feed := func(id string, month int, value float64) {
		series, _ := in.Catalogue.Lookup(id)
		in.Feed = append(in.Feed, events.FromHistory(series, events.MonthStart(month), value))
	}
	const first, loans = 12 * 2018, "us.delinquency.business"
	gdp := func(month int) float64 { return 1e6 + 50*math.Pow(float64(month-first), 2) }
	for month := first; month < first+96; month++ {
		feed(gdpSeries, month, gdp(month))
		feed(flowSeries, month, 1000*float64(month-first))
		if month%3 == 0 {
			feed(loans, month, float64(month-first)/3)
		}
	}
	outcomes, day := hindsight(in), events.NewDate(2020, 3, 31)
	result := new(events.Result)
	for _, suffix := range []string{"_p05", "_p50", "_p95"} {
		key := events.Key{
			Model:    "ramm",
			Scenario: chain.Baseline,
			Entity:   chain.CA,
			Metric:   "gdp_growth" + suffix,
			Horizon:  6,
		}
		result.Rows = append(result.Rows, events.Row{Key: key, Value: gdp(12*2020+8)/gdp(12*2019+8) - 1})
	}
	var section Section
	section.scoreGrowthAt(6, []growthCall{{day, result, result, new(fan)}}, outcomes)
	near(t, "loss of a perfect forecast", section.Contests[1].ModelScore, 0, 1e-12)

	feed(quarterlyGDPSeries, first+96, 500_000)
	feed(quarterlyGDPSeries, first+108, 510_000)
	growth, _ := growthIn(hindsight(in), first+110)
	near(t, "growth after the monthly series ends", growth, 2, 1e-12)

	flows, _ := quarterFlows(outcomes, day.Month())
	near(t, "flows of 2020 Q1", flows, 24+25+26, 1e-12)

	// 2021 Q1 is the twelfth quarter after the first.
	key := events.Key{Model: "cdm", Horizon: 12}
	call := creditCall{day: day, unchanged: map[rateAhead]fan{{loans, 12}: {centre: 7}}}
	call.results[forecastPath] = &events.Result{Rows: []events.Row{{Key: key, Value: 0.12}}}
	s, _ := rateSample([]creditCall{call}, forecastPath, key, outcomes, loans)
	c := judged(absoluteError, s)
	near(t, "error of a perfect projection", c.ModelScore, 0, 1e-12)
	near(t, "error of no change", c.RivalScore, 5, 1e-12)
}

func TestSectionsSayWhatTheyLackAndTheRestRuns(t *testing.T) {
	testenv.Long(t)
	in := simulated(t)
	in.From, in.Rules = in.To, []rules.Rule{{Name: stressRule, Disabled: true}}
	in.Feed = slices.DeleteFunc(in.Feed, func(e events.Event) bool {
		return e.Series == flowSeries || e.Series == "us.delinquency.cards" || e.Series == "ca.credit.business"
	})
	card, err := Run(t.Context(), in)
	testenv.OK(t, err)
	text := strings.Join(strings.Fields(card.Text()), " ")
	for _, want := range []string{
		"SIMULATED", "no month of the OFR", "FVI_FSI_CAN", "rule is disabled", "USREC", "no us.bond_fund_flows",
		"no us.delinquency.cards", "ca.credit.business has no history",
		"24 months ahead 5% quantile loss linear BVAR 2020-2020 1 (1)",
		"business, 12 months, forecast", "arrears, 24 months, forecast",
	} {
		if !strings.Contains(text, want) {
			t.Errorf("no %q in\n%s", want, card.Text())
		}
	}
}

func TestVIXAloneGivesAScorecardOfLacks(t *testing.T) {
	in := simulated(t)
	in.Feed = slices.DeleteFunc(in.Feed, func(e events.Event) bool { return e.Series != vixSeries })
	card, err := Run(t.Context(), in)
	testenv.OK(t, err)
	for _, section := range card.Sections {
		if len(section.Lacks) == 0 || len(section.tables()) > 0 {
			t.Errorf("%+v", section)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Run(ctx, in); !errors.Is(err, context.Canceled) {
		t.Errorf("after a cancel: %v", err)
	}
	in.From, in.To = events.NewDate(2023, 1, 1), 0
	if _, err := Run(t.Context(), in); err == nil || !strings.Contains(err.Error(), "2022-12-30") {
		t.Errorf("for dates after the data: %v", err)
	}
}

func TestPublishedFilesAreFoundByHeaderOrName(t *testing.T) {
	dir := t.TempDir()
	write := func(name, text string) { testenv.OK(t, os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600)) }
	write("fsi.csv", "Date,OFR FSI,United States\n2020-03-02,9,1\n2020-03-03,9,-4\n")
	write("fredgraph.csv", "observation_date,USREC\n1854-12-01,1\n2020-02-01,0\n2020-03-01,1\n")
	write("boc-cfsi.csv", "date,value\n2020-03-01,0.5\n")
	write("ca_recessions.csv", "date,value\n2020-03-01,1\n")
	write("other.csv", "a,b\n1,2\n")
	const march = 12*2020 + 2
	got, skipped, err := ReadPublished(dir)
	want := Published{
		Monthly{march: -1.5},
		Monthly{march: 0.5},
		Monthly{12*1854 + 11: 1, march - 1: 0, march: 1},
		Monthly{march: 1},
	}
	if err != nil || !reflect.DeepEqual(got, want) || len(skipped) != 1 {
		t.Errorf("%v, skipped %q, error %v", got, skipped, err)
	}
	write("fredgraph.csv", "observation_date,USREC\n2020-02-01,7\n")
	if _, _, err := ReadPublished(dir); err == nil || !strings.Contains(err.Error(), "fredgraph.csv") {
		t.Errorf("for a recession of 7: %v", err)
	}
}

func TestNamesStayTextInEveryFormat(t *testing.T) {
	dir := t.TempDir()
	if page, err := Page(dir); err != nil || !strings.Contains(string(page), "No scorecard yet") {
		t.Errorf("without a scorecard: %s, %v", page, err)
	}
	card := Scorecard{Sections: []Section{{Contests: []Contest{{Subject: "<b>oil|gas"}}}}}
	text, err := card.JSON()
	testenv.OK(t, err)
	testenv.OK(t, os.WriteFile(filepath.Join(dir, SavedName), []byte(text), 0o600))
	page, err := Page(dir)
	if err != nil || !strings.Contains(string(page), "&lt;b&gt;oil|gas") ||
		!strings.Contains(card.Markdown(), `| \<b>oil\|gas |`) {
		t.Errorf("%s\n%s\n%v", page, card.Markdown(), err)
	}
	testenv.OK(t, os.WriteFile(filepath.Join(dir, SavedName), []byte(text[:40]), 0o600))
	if _, err := Page(dir); err == nil {
		t.Error("half a scorecard was shown")
	}
}
