package whatif

import (
	"bytes"
	"encoding/csv"
	"encoding/xml"
	"errors"
	"io"
	"math"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/riskmon/riskmon/engine/chain"
	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/feed/bundled"
	"github.com/riskmon/riskmon/services/feed/table"
	"github.com/riskmon/riskmon/services/testenv"
	"github.com/riskmon/riskmon/services/testenv/realdata"
)

var simulated struct {
	once sync.Once
	base *Base
}

func simulatedRun(t *testing.T, calibration string) *Base {
	catalogue, first := realdata.Catalogue(t), events.NewDate(2024, 1, 1)
	base, err := FromFeed(catalogue, bundled.Simulated(catalogue, 1, first, first+365),
		[]byte(calibration), events.NewDate(2024, 2, 15))
	testenv.OK(t, err)
	return base
}

// calm returns a run from before the simulated crisis, which the tests share.
func calm(t *testing.T) *Base {
	simulated.once.Do(func() { simulated.base = simulatedRun(t, "") })
	return simulated.base
}

func compare(t *testing.T, changes ...string) *Comparison {
	t.Helper()
	c, err := calm(t).Compare(Question{Changes: changes}, true)
	testenv.OK(t, err)
	return c
}

func find(t *testing.T, c *Comparison, path string) (before, after float64) {
	t.Helper()
	i := slices.IndexFunc(c.Rows, func(r Row) bool { return r.Path() == path })
	if i < 0 || c.Rows[i].Before == nil || c.Rows[i].After == nil {
		t.Fatalf("%v: no row %s on both sides", c.Changes, path)
	}
	return *c.Rows[i].Before, *c.Rows[i].After
}

func TestChangesMoveFiguresTheRightWay(t *testing.T) {
	for _, c := range []struct {
		changes, row string
		rises        bool
	}{
		{"rates=+200bp", "ceto/observed/system/outflows", true},
		{"rates=+200bp", "reverse/observed/cet1_tail/distance", false},
		{"rates.30y+=1%", "ceto/observed/system/return", false},
		{"spreads.bbb=300bp", "ceto/observed/system/outflows", true},
		{"shock=none equity=-40%", "mfraf/observed/system/cet1_mean", false},
		{"vix=60", "ceto/rate_shock/system/premium_bps", true},
		{"funding_spread+=200bp", "mfraf/observed/system/second_round_loss", true},
		{"bank.bank_c.cet1-=20%", "mfraf/adverse/bank_c/cet1_low", false},
		{"selling=horizontal", "ceto/rate_shock/system/corporate_sales", false},
		{"gate=1%", "ceto/rate_shock/system/outflows", false},
		{"swing=2%", "ceto/rate_shock/system/outflows", false},
		{"mfraf.hybrid.asset_correlation*=2", "mfraf/observed/system/cet1_p05", false},
	} {
		if before, after := find(t, compare(t, strings.Fields(c.changes)...), c.row); after == before ||
			after > before != c.rises {
			t.Errorf("%s takes %s from %v to %v", c.changes, c.row, before, after)
		}
	}
}

func TestNothingMovesWithoutAChangeAndNoChangeLingers(t *testing.T) {
	compare(t, "rates=+3%", "banks.cet1*=0.9", "gate=1%")
	for _, row := range compare(t, "rates=0", "vix+=0", "banks.cet1*=1", "swing=0").Rows {
		if row.moved() {
			t.Errorf("%s moved", row.Path())
		}
	}
}

func TestABanksRatioIsSetAndTheOthersStay(t *testing.T) {
	c := compare(t, "bank.bank_a.cet1_ratio=8%")
	if _, after := find(t, c, "mfraf/observed/bank_a/cet1_start"); math.Abs(after-0.08) > 1e-12 {
		t.Errorf("the ratio is %v", after)
	}
	if slices.ContainsFunc(c.Rows, func(r Row) bool { return r.Entity == "bank_b" && r.Metric == "cet1_start" }) {
		t.Error("another bank's capital moved")
	}
}

// These keys act in the tracker's half of the chain, before the inputs are gathered.
func TestACalibrationChangeEqualsARunMadeWithIt(t *testing.T) {
	testenv.Long(t)
	fresh := simulatedRun(t,
		`{"run": {"shock_days": 21}, "fsi": {"warmup_days": 300}, "ramm": {"estimation": {"lags": 1}}}`)
	base := calm(t)
	c, err := base.apply(Question{Changes: []string{"run.shock_days=21",
		"fsi.warmup_days=300", "ramm.estimation.lags=1"}})
	testenv.OK(t, err)
	if got := c.signal.Join(base.back.Models(c.inputs)).Rows; !slices.Equal(got, fresh.before.Rows) ||
		slices.Equal(got, base.before.Rows) {
		t.Error("the what-if differs from the fresh run, or not from its base")
	}
}

func TestAFurtherMoveReachesFundsWithRealisedReturns(t *testing.T) {
	base := calm(t)
	c, err := base.apply(Question{Changes: []string{"rates=+100bp"}})
	testenv.OK(t, err)
	if len(base.inputs.FundReturns.Value) == 0 {
		t.Fatal("no fund has a realised return")
	}
	for i, was := range base.inputs.FundReturns.Value {
		if loss := was.Return - c.inputs.FundReturns.Value[i].Return; loss < 0.01 || loss > 0.2 {
			t.Errorf("%s loses %v from 100 bp", was.ID, loss)
		}
	}
}

func TestMistakesAreExplained(t *testing.T) {
	for change, want := range map[string]string{
		"rates":                         "NAME=VALUE",
		"rates=2":                       "bp or %",
		"rates=200%":                    "check the unit",
		"rates=NaN%":                    "bp or %",
		"rates*=2":                      "cannot be multiplied",
		"rate=1%":                       "did you mean rates",
		"vix=60%":                       "points",
		"vix=+20":                       "vix+=20",
		"vix=600":                       "from 1 to 200",
		"funding_spread=-1%":            "would be -1%; it must be from 0% to 50%",
		"equity=-0.3":                   "%",
		"equity=-130%":                  "at most 100%",
		"shock=big":                     "shock=none",
		"bank.rbc.cet1=5bn":             "bank_a, bank_b",
		"bank.bank_a.luck=1":            "cet1_ratio",
		"bank.bank_a.cet1=5":            "CAD billions",
		"banks.cet1-=150%":              "cet1",
		"gate=0.05":                     "bp or %",
		"gate=500%":                     "gate is 5",
		"selling=sideways":              "horizontal, vertical or mixed",
		"selling+=1":                    "not a number",
		"conservatism=0.3":              "mfraf.funding.conservatism",
		"mfraf.funding=1":               "did you mean mfraf.funding.",
		"mfraf.default_cost=5%":         "no unit; it is now 0.05",
		"mfraf.draws=2.5":               "draws",
		"coupled.links.dealer=maybe":    "true",
		"ramm.market.long_weights=null": "same kind",
		"zzz=1":                         "--help",
	} {
		if _, err := calm(t).Compare(Question{Changes: []string{change}}, false); err == nil ||
			!strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want it to say %q", change, err, want)
		}
	}
}

func TestABoundedQuestionCannotAddWork(t *testing.T) {
	for change, allowed := range map[string]bool{
		"mfraf.draws=5000": true, "gate=5%": true, "coupled.links.dealer=false": true,
		"mfraf.draws*=100": false, "mfraf.markets.lot_share=0.01": false,
		"ramm.estimation.iterations=5000": false, "reverse.draws.stream=2000": false,
	} {
		if _, err := calm(t).apply(Question{Changes: []string{change}, Bounded: true}); err == nil != allowed {
			t.Errorf("%s: %v", change, err)
		}
	}
}

func TestATableSaysWhereItsNumbersComeFrom(t *testing.T) {
	c := compare(t, "gate=1%")
	var text, sheet bytes.Buffer
	testenv.OK(t, errors.Join(c.WriteText(&text), table.WriteCSV(&sheet, c.Grid())))
	records, err := csv.NewReader(&sheet).ReadAll()
	if err != nil || len(records) != len(c.Rows)+1 || records[1][7] != "simulated" {
		t.Errorf("the CSV begins %v (%v)", records[:2], err)
	}
	if !strings.Contains(strings.Join(strings.Fields(text.String()), " "), "rate_shock Redemptions held by gates none") {
		t.Errorf("a figure that only the gate brings is not shown:\n%s", &text)
	}
}

func TestASweepStartsFromTheRunAndClimbs(t *testing.T) {
	base := calm(t)
	sweep, err := base.Sweep(Question{}, SweepAxes{chain.Observed, nil, []float64{2.5, 1}})
	testenv.OK(t, err)
	want := realdata.Value(t, base.before.Result(base.run, events.ModelsLane), "mfraf",
		chain.Observed, events.System, "liquidity_loss")
	if first, last := sweep.Points[0], sweep.Points[len(sweep.Points)-1]; first.LiquidityLoss != want ||
		last.LiquidityLoss < 10*want || last.FrozenBanks < 1 || last.FireSaleShare < 0.5 {
		t.Errorf("the run has %v, and the sweep %+v", want, sweep.Points)
	}
	var image bytes.Buffer
	sweep.Changes = []string{"<b>&"}
	testenv.OK(t, errors.Join(sweep.WriteSVG(&image), sweep.WriteText(io.Discard)))
	var drawn struct {
		Texts []string `xml:"g>text"`
	}
	testenv.OK(t, xml.Unmarshal(image.Bytes(), &drawn))
	for _, want := range []string{"Figure 16", "Figure 17", "Figure 18", "simulated", "<b>&"} {
		if !strings.Contains(strings.Join(drawn.Texts, " "), want) {
			t.Errorf("the figure does not say %q", want)
		}
	}
	for _, axes := range []SweepAxes{
		{"mild", []float64{0, 1}, []float64{1}},
		{chain.Adverse, []float64{0, 200}, []float64{1}},
		{chain.Adverse, []float64{0, 1}, nil},
	} {
		if _, err := base.Sweep(Question{}, axes); err == nil {
			t.Errorf("%+v gave a sweep", axes)
		}
	}
}

func TestReverseNamesEachOutcome(t *testing.T) {
	for limit, want := range map[string]string{
		"premium=50bp":  "leads to 50.",
		"cet1_tail=30%": "broken already",
		"premium=100%":  "no move within 10 standard",
	} {
		r, err := calm(t).Reverse(Question{Changes: []string{"reverse.max_distance=10"}}, []string{limit})
		testenv.OK(t, err)
		var text strings.Builder
		if testenv.OK(t, r.WriteText(&text)); !strings.Contains(text.String(), want) ||
			len(r.Grid().Rows[1]) != len(r.Grid().Rows[0]) {
			t.Errorf("%s: want %q in\n%s", limit, want, &text)
		}
	}
	for _, limit := range []string{"leverage", "premium=50", "freeze=500%"} {
		if _, err := calm(t).Reverse(Question{}, []string{limit}); err == nil {
			t.Errorf("%s was accepted", limit)
		}
	}
}
