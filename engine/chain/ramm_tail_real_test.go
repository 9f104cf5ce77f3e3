package chain_test

import (
	"fmt"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/riskmon/riskmon/engine/chain"
	"github.com/riskmon/riskmon/engine/ramm"
	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/testenv"
	"github.com/riskmon/riskmon/services/testenv/realdata"
)

// withStress returns the inputs with today's index set in both countries.
func withStress(in chain.Inputs, level float64) chain.Inputs {
	data := in.Macro.Value
	for country := range data.Series {
		data.Series[country] = slices.Clone(data.Series[country])
		index := &data.Series[country][ramm.Stress]
		index.Values = slices.Clone(index.Values)
		index.Values[len(index.Values)-1] = level
	}
	in.Macro = chain.NewPart(data, events.Observed)
	return in
}

func TestStressNeverLiftsRAMMsGrowth(t *testing.T) {
	b := realdata.Backtest(t, `{"ramm": {"simulation": {"paths": 1024, "draws": 256}}}`)
	var calm float64
	for _, date := range []string{"2007-03-01", "2008-01-17", "2008-04-17", "2008-10-29", "2013-06-28"} {
		day := runMacro(t, b, date)
		median := day.at("baseline", "ca", "gdp_growth_p50", 12)
		switch date[:4] {
		case "2007":
			calm = median
		case "2008":
			if top := day.at("baseline", "ca", "gdp_growth_p95", 12); median > calm-0.005 || top > 0.05 {
				t.Errorf("%s: growth is %.3f, up to %.3f; it was %.3f in the calm", date, median, top, calm)
			}
		}
		if trough := day.at("adverse", "ca", "gdp_trough", 0); trough > -0.003 {
			t.Errorf("%s: the adverse GDP trough is %.4f", date, trough)
		}

		in, before := b.Front.Gather(), 1.0
		for _, level := range []float64{0.05, 0.3, 0.6, 0.9} {
			out, _, _ := b.Back.RAMM(withStress(in, level))
			growth := macroDay{out.Result(day.Run, events.ModelsLane), t}.at("baseline", "ca", "gdp_growth_p50", 12)
			if growth > before {
				t.Errorf("%s: an index of %g lifts growth from %.4f to %.4f", date, level, before, growth)
			}
			before = growth
		}
	}
}

func TestTheAdverseScenarioBarelyDependsOnTheSeed(t *testing.T) {
	testenv.Long(t)
	b := realdata.Backtest(t, "")
	for _, date := range []string{"2008-07-17", "2008-10-29"} {
		var troughs, reported, capital []float64
		for seed := 1; seed <= 5; seed++ {
			c, err := chain.NewCalibration(fmt.Appendf(nil, `{"run": {"seed": %d}}`, seed))
			if err != nil {
				t.Fatal(err)
			}
			b.Front.Recalibrate(c)
			day := b.Run(realdata.Date(t, date))
			troughs = append(troughs, realdata.Value(t, day, "ramm", "adverse", "ca", "gdp_trough"))
			reported = append(reported, realdata.Value(t, day, "ramm", "adverse", "ca", "gdp_trough_se"))
			capital = append(capital, realdata.Value(t, day, "mfraf", "adverse", "system", "cet1_p05"))
		}
		t.Logf("%s: troughs %.4f with errors %.4f; CET1 tails %.4f", date, troughs, reported, capital)
		spread := func(values []float64) float64 { return floats.Max(values) - floats.Min(values) }
		if gdp, cet1 := spread(troughs), spread(capital); gdp == 0 || gdp > 0.01 || cet1 > 0.005 {
			t.Errorf("%s: the seed moves the trough by %.4f and the CET1 tail by %.4f", date, gdp, cet1)
		}
		if actual, said := stat.StdDev(troughs, nil), stat.Mean(reported, nil); actual > 2*said || said > 0.0035 {
			t.Errorf("%s: the trough's error is given as %.4f, and is %.4f", date, said, actual)
		}
	}
}

// US business loans peaked at 6.75% non-performing before the crisis, and at 4.4% in it.
func TestCDMStaysWithinTwiceItsSamplesPeak(t *testing.T) {
	day := realdata.Backtest(t, "").Run(realdata.Date(t, "2008-10-21"))
	if peak := realdata.Value(t, day, "cdm", "adverse", "business", "npl_ratio_peak"); peak < 0.044 || peak > 0.105 {
		t.Errorf("the mean peaks at %.3f", peak)
	}
	for _, horizon := range []int{12, 24, 36} {
		key := events.Key{
			Model: "cdm", Scenario: "adverse", Entity: "business", Metric: "npl_ratio_p95", Horizon: horizon,
		}
		if row, found := day.Value(key); !found || row.Value > 0.136 {
			t.Errorf("the 95th percentile at %d months is %.3f", horizon, row.Value)
		}
	}
}
