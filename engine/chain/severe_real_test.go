package chain_test

import (
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/go-json-experiment/json"
	"gonum.org/v1/gonum/stat"

	"github.com/riskmon/riskmon/engine/chain"
	"github.com/riskmon/riskmon/engine/illustrative"
	"github.com/riskmon/riskmon/engine/scenario"
	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/backtest"
	"github.com/riskmon/riskmon/services/feed/table"
	"github.com/riskmon/riskmon/services/testenv"
	"github.com/riskmon/riskmon/services/testenv/realdata"
	"github.com/riskmon/riskmon/services/whatif"
)

// stressDay is one day's inputs, to be run with changes.
type stressDay struct {
	*backtest.Backtest
	in chain.Inputs
}

func (d stressDay) run() events.Result {
	return d.Back.Models(d.in).Result(events.RunRef{}, events.ModelsLane)
}

func (d stressDay) withNamed(t *testing.T, named ...scenario.Named) stressDay {
	list, err := json.Marshal(named)
	testenv.OK(t, err)
	d.in = recalibrated(t, d.in, fmt.Sprintf(`{"scenarios": {"named": %s}}`, list))
	return d
}

func (d stressDay) with2018Banks() stressDay {
	banks := chain.BankBook{Banks: illustrative.Banks(2018), Exposures: illustrative.Exposures(2018)}
	d.in.Banks = chain.NewPart(banks, events.Illustrative)
	return d
}

// The days are a calm one, the crisis's worst, the recession's trough, the 2013 episode and the data's last.
func TestStressScenariosOnRealHistory(t *testing.T) {
	testenv.Long(t)
	b := realdata.Backtest(t, "")
	var last stressDay
	for _, day := range []string{"2007-01-15", "2008-10-29", "2009-06-15", "2013-09-23", "2017-12-29"} {
		b.Signal(realdata.Date(t, day))
		last = stressDay{b, b.Front.Gather()}
		t.Run(day, func(t *testing.T) {
			result := last.withNamed(t, ladder()...).run()
			checkSevere(t, result)
			checkStressIsNoMilderThanToday(t, result)
			checkWorseLeavesLess(t, result)
		})
	}
	t.Run("the Federal Reserve's 2025 path on the 2018 banks", func(t *testing.T) {
		checkPublishedPath(t, last.with2018Banks())
	})
	t.Run("without RAMM", func(t *testing.T) {
		last.in.CABlock.Missing = "too short a sample"
		checkSevere(t, last.run())
	})
}

func checkSevere(t *testing.T, result events.Result) {
	severe := func(model, entity, metric string) float64 {
		return realdata.Value(t, result, model, chain.Severe, entity, metric)
	}
	trough, peak := severe("ramm", chain.CA, "gdp_trough"), severe("ramm", chain.CA, "unemployment_peak")
	if trough > -0.0749 || peak < 0.0999 {
		t.Errorf("GDP falls to %v and unemployment rises to %v", trough, peak)
	}
	depletion := severe("mfraf", events.System, "cet1_depletion")
	t.Logf("severe costs %.2f points of CET1", 100*depletion)
	if depletion < 0.015 || depletion > 0.08 {
		t.Error("want 1.5 to 8 points")
	}
	for _, row := range result.Rows {
		twin := row.Key
		twin.Scenario = chain.Severe
		_, found := result.Value(twin)
		if row.Scenario == chain.Adverse && !found && !strings.HasSuffix(row.Metric, "_se") {
			t.Errorf("%s has no severe row beside it", row.Path())
		}
	}
}

func checkStressIsNoMilderThanToday(t *testing.T, result events.Result) {
	at := func(model, scenario, metric string) float64 {
		return realdata.Value(t, result, model, scenario, events.System, metric)
	}
	for _, stress := range []string{chain.Adverse, chain.Severe} {
		for _, metric := range []string{"outflows", "premium_bps"} {
			if got, observed := at("ceto", stress, metric), at("ceto", chain.Observed, metric); got < observed {
				t.Errorf("%s %s is %v, and the observed %v", stress, metric, got, observed)
			}
		}
		ratios := []float64{
			at("mfraf", stress, "cet1_low_p05"), at("mfraf", stress, "cet1_low"),
			at("mfraf", chain.Observed, "cet1_low"), at("mfraf", stress, "cet1_start"),
		}
		ratios[0] -= 1e-12
		if !slices.IsSorted(ratios) || ratios[1] == ratios[3] {
			t.Errorf("%s: the tail, the low point, the observed one and today's ratio are %v", stress, ratios)
		}
	}
}

// ladder returns recessions of growing depth. Yields move alike in all, since a cut is no worse or better.
func ladder() (named []scenario.Named) {
	for i, depth := range []float64{0.2, 0.5, 0.8, 1.1} {
		named = append(named, scenario.Named{Name: fmt.Sprint("rung_", i), Rule: &scenario.Rule{
			UnemploymentRise: 0.05 * depth, SpreadRise: 0.03 * depth, GDPFall: 0.075 * depth,
			HousePriceFall: 0.3 * depth, CommercialPriceFall: 0.4 * depth, EquityFall: 0.55 * depth,
			MarketShock: depth, ShortRateChange: -0.01, Inflation: 0.015,
		}})
	}
	return named
}

func checkWorseLeavesLess(t *testing.T, result events.Result) {
	const capital, loss = -1, 1
	for _, c := range []struct {
		model, metric string
		sign          float64
	}{
		{"tdsa", "cet1_low", capital}, {"tdsa", "credit_losses", loss},
		{"mfraf", "cet1_low", capital}, {"mfraf", "cet1_low_p05", capital},
		{"mfraf", "cet1_mean", capital}, {"mfraf", "cet1_p05", capital},
		{"coupled", "cet1_mean", capital},
		{"creditloop", "cet1_low_open", capital}, {"creditloop", "cet1_low_closed", capital},
		{"network", "loss_fundamental", loss}, {"network", "shortfall", loss},
		{"hram", "mortgage_arrears_peak", loss},
		{"ceto", "outflows", loss}, {"ceto", "premium_bps", loss},
	} {
		var values []float64
		for _, rung := range ladder() {
			values = append(values, c.sign*realdata.Value(t, result, c.model, rung.Name, events.System, c.metric))
		}
		if !slices.IsSorted(values) || values[0] == values[len(values)-1] {
			t.Errorf("%s %s, signed so as to rise with the recession's depth, is %.5g", c.model, c.metric, values)
		}
	}
}

func checkPublishedPath(t *testing.T, day stressDay) {
	content, err := os.ReadFile(testenv.Shared(t, "data/formats/fed-2025-severely-adverse-domestic.csv"))
	testenv.OK(t, err)
	file, err := whatif.ReadFedPath("2025.csv", content, table.Format{})
	testenv.OK(t, err)
	day = day.withNamed(t, scenario.Named{Name: "fed", Table: file.Table()})
	day.in.AdversePath, err = day.Back.PathOf(day.in, file.Table())
	testenv.OK(t, err)
	result := day.run()
	at := func(scenario, metric string) float64 {
		return realdata.Value(t, result, "mfraf", scenario, events.System, metric)
	}
	for _, name := range []string{"fed", chain.Adverse, chain.Severe} {
		start, low, end := at(name, "cet1_start"), at(name, "cet1_low"), at(name, "cet1_mean")
		t.Logf("%s: CET1 goes from %.4f to a low of %.4f, and is %.4f after two years", name, start, low, end)
		if low > start-0.005 || end >= start {
			t.Error("want it at least half a point down at the low, and still down after two years")
		}
	}
}

func TestSevereCreditStagesAreReusedWithinAMonth(t *testing.T) {
	b := realdata.Backtest(t, "")
	computed := make(map[string]int)
	days := slices.Collect(backtest.Days(realdata.Date(t, "2008-10-01"), realdata.Date(t, "2008-10-31"), 2))
	for _, day := range days {
		for _, s := range b.Run(day).Stages {
			if !s.Reused {
				computed[s.Name]++
			}
		}
	}
	for _, name := range []string{"cdm/severe", "hram/severe", "tdsa/severe", "mfraf/top_down/severe"} {
		if computed[name] == 0 || computed[name] > len(days)/2 {
			t.Errorf("%s ran on %d of %d days", name, computed[name], len(days))
		}
	}
	if computed["mfraf/severe"] != len(days) {
		t.Errorf("the market shock was applied on %d of %d days", computed["mfraf/severe"], len(days))
	}
}

func TestHeadlinesHardlyDependOnTheSeed(t *testing.T) {
	testenv.Long(t)
	b := realdata.Backtest(t, "")
	day := realdata.Date(t, "2008-07-17")
	b.Signal(day)
	in := b.Front.Gather()
	var results []events.Result
	for seed := 1; seed <= 5; seed++ {
		reseeded := recalibrated(t, in, fmt.Sprintf(`{"run": {"seed": %d}}`, seed))
		results = append(results, stressDay{b, reseeded}.run())
	}
	for _, c := range []struct {
		model, scenario, metric, errorMetric string
		widest                               float64
	}{
		{"mfraf", chain.Observed, "cet1_p05", "cet1_p05_se", 0.005},
		{"mfraf", chain.Adverse, "cet1_p05", "cet1_p05_se", 0.005},
		{"mfraf", chain.Adverse, "cet1_low", "cet1_low_se", 0.005},
		{"mfraf", chain.Severe, "cet1_low", "cet1_low_se", 0.005},
		{"ceto", chain.Adverse, "premium_bps", "premium_se_bps", 3},
	} {
		var values, stated []float64
		for _, result := range results {
			values = append(values, realdata.Value(t, result, c.model, c.scenario, events.System, c.metric))
			stated = append(stated, realdata.Value(t, result, c.model, c.scenario, events.System, c.errorMetric))
		}
		width, statedError := slices.Max(values)-slices.Min(values), stat.Mean(stated, nil)
		t.Logf("%s %s: a range of %.2g, and a stated error of %.2g", c.scenario, c.metric, width, statedError)
		// The range of five normal draws is over five deviations once in 250 times.
		if width > c.widest || width > 5*statedError || statedError > c.widest {
			t.Errorf("want a range under %v and under five stated errors", c.widest)
		}
	}
}
