package chain_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/riskmon/riskmon/engine/chain"
	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/schemas"
	"github.com/riskmon/riskmon/services/backtest"
	"github.com/riskmon/riskmon/services/testenv"
	"github.com/riskmon/riskmon/services/testenv/realdata"
)

// macroDay is both lanes of RAMM on one day.
type macroDay struct {
	events.Result
	t *testing.T
}

func runMacro(t *testing.T, b *backtest.Backtest, day string) macroDay {
	t.Helper()
	result := b.Signal(realdata.Date(t, day))
	out, path, _ := b.Back.RAMM(b.Front.Gather())
	result.Rows, result.Statuses = slices.Concat(result.Rows, out.Rows), slices.Concat(result.Statuses, out.Statuses)
	if err := path.Check(); err != nil {
		t.Fatalf("%s: %v; statuses: %v", day, err, result.Statuses)
	}
	return macroDay{result, t}
}

func (d macroDay) at(scenario, entity, metric string, horizon int) float64 {
	d.t.Helper()
	row, ok := d.Value(events.Key{Model: "ramm", Scenario: scenario, Entity: entity, Metric: metric, Horizon: horizon})
	if !ok {
		d.t.Fatalf("no row %s/%s/%s at %d; statuses: %v", scenario, entity, metric, horizon, d.Statuses)
	}
	return row.Value
}

func (d macroDay) wantStatus(code events.StatusCode, text string) {
	d.t.Helper()
	if !slices.ContainsFunc(d.Statuses, func(s events.Status) bool {
		return s.Model == "ramm" && s.Code == code && strings.Contains(s.Message, text)
	}) {
		d.t.Errorf("no %s status says %q: %v", code, text, d.Statuses)
	}
}

// editedHistory returns a backtest over the real events that edit keeps, as it leaves them.
func editedHistory(t *testing.T, edit func(*events.Event) bool) *backtest.Backtest {
	var feed []events.Event
	for _, event := range realdata.Events(t) {
		if edit(&event) {
			feed = append(feed, event)
		}
	}
	b, err := backtest.New(realdata.Catalogue(t), feed, nil)
	if err != nil {
		t.Fatal(err)
	}
	return b
}

func TestRAMMOnRealHistory(t *testing.T) {
	b := realdata.Backtest(t, "")
	calm, crisis, last := runMacro(t, b, "2007-03-01"), runMacro(t, b, "2008-11-14"), runMacro(t, b, "2017-12-29")
	for _, metric := range []string{"high_regime", "high_probability"} {
		if calm.at("observed", "ca", metric, 0) != 0 || crisis.at("observed", "ca", metric, 0) != 1 {
			t.Errorf("%s does not go from 0 to 1", metric)
		}
	}
	if before, during := calm.at("baseline", "ca", "gdp_growth_p05", 12),
		crisis.at("baseline", "ca", "gdp_growth_p05", 12); during > before-0.01 {
		t.Errorf("GDP at risk is %.3f in the crisis and %.3f before it", during, before)
	}
	for _, horizon := range []int{1, 3, 6, 12, 24} {
		low := last.at("response_low", "ca", "gdp_to_ca_stress_p50", horizon)
		high := last.at("response_high", "ca", "gdp_to_ca_stress_p50", horizon)
		t.Logf("GDP %d months after a rise in stress: %.4f in the low regime, %.4f in the high", horizon, low, high)
		if high >= min(low, 0) {
			t.Errorf("after %d months stress costs no more GDP in the high regime", horizon)
		}
	}
	for _, day := range []macroDay{calm, crisis, last} {
		for _, status := range day.Statuses {
			// US industrial production in September 2008 is a true outlier.
			if status.Model == "ramm" && !strings.HasPrefix(status.Message, "us.output moved") {
				t.Errorf("%s: %+v", day.Run.Day, status)
			}
		}
	}
}

func TestRAMMEstimatesMonthlyAndReproducibly(t *testing.T) {
	testenv.Long(t)
	b, estimated := realdata.Backtest(t, ""), 0
	b.Signal(realdata.Date(t, "2008-09-10"))
	for day := range backtest.Days(realdata.Date(t, "2008-09-11"), realdata.Date(t, "2008-11-10"), 1) {
		for _, stage := range b.Signal(day).Stages {
			if strings.HasPrefix(stage.Name, "ramm/estimate") && !stage.Reused {
				estimated++
			}
		}
	}
	if estimated != 4 {
		t.Errorf("two blocks were estimated %d times in two months", estimated)
	}
	walked, direct := runMacro(t, b, "2008-11-11"), runMacro(t, realdata.Backtest(t, ""), "2008-11-11")
	if !slices.Equal(walked.Rows, direct.Rows) {
		t.Error("the rows depend on which days ran before")
	}

	in, stored := b.Front.Gather(), make(map[string][]byte)
	job, err := new(chain.Packer).Pack(walked.Run, in, func(hash string, value []byte) error {
		stored[hash] = value
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	received, err := new(chain.Unpacker).Unpack(&job, func(hash string) ([]byte, error) { return stored[hash], nil })
	if err != nil {
		t.Fatal(err)
	}
	here, _, _ := b.Back.RAMM(in)
	if there, _, _ := new(chain.Back).RAMM(received); !slices.Equal(here.Rows, there.Rows) {
		t.Error("the rows differ on a worker")
	}
}

func TestRAMMRunsOnFREDAndValetAlone(t *testing.T) {
	catalogue := realdata.Catalogue(t)
	day := runMacro(t, editedHistory(t, func(e *events.Event) bool {
		entry, _ := catalogue.Lookup(e.Series)
		if e.Series == "us.equity" && e.Period < realdata.Date(t, "2008-01-01") {
			return false // FRED serves ten years
		}
		return slices.ContainsFunc(entry.Sources, func(s schemas.Source) bool {
			return s.Publisher() == "fred" || s.Publisher() == "valet"
		})
	}), "2017-12-29")
	for _, country := range []string{"us", "ca"} {
		if threshold := day.at("observed", country, "threshold", 0); threshold < 0.1 || threshold > 0.7 ||
			day.at("observed", country, "high_regime", 0) != 0 {
			t.Errorf("the %s threshold is %g", country, threshold)
		}
	}
	day.wantStatus(events.MissingInput, "ca.gdp has no data")
	day.wantStatus(events.InvalidInput, "us.equity is too short")
	if low, middle := day.at("baseline", "ca", "gdp_growth_p05", 12),
		day.at("baseline", "ca", "gdp_growth_p50", 12); low > middle-0.005 || math.Abs(middle) > 0.04 {
		t.Errorf("satellite GDP growth has a 5th percentile of %g and a median of %g", low, middle)
	}
}

// A lockdown is written into April 2016, house prices end in 2015 and one month of US prices goes missing.
func TestRAMMWithstandsALockdownAndLostSeries(t *testing.T) {
	testenv.Long(t)
	start := realdata.Date(t, "2016-04-01").Month()
	damaged := editedHistory(t, func(e *events.Event) bool {
		if since := e.Period.Month() - start; since >= 0 {
			switch left := math.Pow(0.7, float64(since)); e.Series {
			case "ca.gdp", "us.output":
				e.Value *= 1 - 0.12*left
			case "ca.unemployment", "us.unemployment":
				e.Value += 8 * left
			}
		}
		return (e.Series != "ca.house_prices" || e.Period.Month() < start-12) &&
			(e.Series != "us.cpi" || e.Period.Month() != start-3)
	})
	intact := realdata.Backtest(t, "")
	for _, date := range []string{"2016-05-20", "2016-07-15", "2017-12-29"} {
		got, want := runMacro(t, damaged, date), runMacro(t, intact, date)
		got.wantStatus(events.Stale, "ca.house_prices ended in 2015-03")
		if date == "2016-07-15" {
			got.wantStatus(events.OutOfRange, "ca.gdp moved -1")
		}
		// Output regains nearly all of its fall within a year, which the fan must allow for.
		width := func(d macroDay) float64 {
			return d.at("baseline", "ca", "gdp_growth_p95", 12) - d.at("baseline", "ca", "gdp_growth_p05", 12)
		}
		if widened := width(got) > 1.5*width(want); widened != (date != "2017-12-29") {
			t.Errorf("%s: the fan spans %.3f, and %.3f without a lockdown", date, width(got), width(want))
		}
		if high := got.at("baseline", "ca", "gdp_growth_p95", 12); date == "2016-07-15" && high < 0.06 {
			t.Errorf("the fan's top of %.3f leaves out the rebound", high)
		}
		for _, c := range []struct {
			scenario, entity, metric string
			horizon                  int
			tolerance                float64
		}{
			{"observed", "us", "threshold", 0, 0.02}, {"observed", "ca", "threshold", 0, 0.02},
			{"baseline", "ca", "gdp_growth_p50", 24, 0.02},
		} {
			a, b := got.at(c.scenario, c.entity, c.metric, c.horizon), want.at(c.scenario, c.entity, c.metric, c.horizon)
			t.Logf("%s %s %s: %.3f, and %.3f intact", date, c.entity, c.metric, a, b)
			if math.Abs(a-b) > c.tolerance {
				t.Errorf("%s: %s %s moved from %.3f to %.3f", date, c.entity, c.metric, b, a)
			}
		}
	}
}

func TestRAMMTakesJudgementsALinearModelAndAnAnalystsPath(t *testing.T) {
	b := realdata.Backtest(t, `{"ramm": {"estimation": {"regimes": 1}, "simulation":
		{"judgements": [{"country": "ca", "variable": "unemployment", "month": 3, "values": [0.1]}]}}}`)
	day := runMacro(t, b, "2013-06-28")
	day.wantStatus(events.OutOfRange, "with one regime there is no threshold")
	if got := day.at("baseline", "ca", "unemployment_p05", 3); got != 0.1 {
		t.Errorf("judged unemployment is %g", got)
	}

	in := b.Front.Gather()
	_, path, _ := b.Back.RAMM(in)
	path = slices.Clone(path)
	for h := range path {
		path[h] = path[0]
	}
	path[9].CA.Spread += 0.03
	in.AdversePath = chain.NewPart(path, events.Observed)
	_, used, market := b.Back.RAMM(in)
	if want := 0.03 * in.Calibration.Value.RAMM.Market.SpreadBetas[3]; !slices.Equal(used, path) ||
		math.Abs(market.Shock.Spreads[3]-want) > 1e-12 {
		t.Errorf("under the analyst's path the BBB shock is %g, want %g", market.Shock.Spreads[3], want)
	}
}
