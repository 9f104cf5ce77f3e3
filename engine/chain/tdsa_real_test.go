package chain_test

import (
	"bytes"
	"encoding/csv"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/riskmon/riskmon/engine/book"
	"github.com/riskmon/riskmon/engine/cdm"
	"github.com/riskmon/riskmon/engine/chain"
	"github.com/riskmon/riskmon/engine/scenario"
	"github.com/riskmon/riskmon/engine/state"
	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/backtest"
	"github.com/riskmon/riskmon/services/feed/sfs"
	"github.com/riskmon/riskmon/services/testenv"
	"github.com/riskmon/riskmon/services/testenv/realdata"
)

// hindsight returns a view that knows all of the history.
func hindsight(t *testing.T) *state.View {
	t.Helper()
	feed, fold := realdata.Events(t), state.New(realdata.Catalogue(t))
	end := feed[len(feed)-1].KnownAt
	fold.Advance(end)
	for i := range feed {
		fold.Add(&feed[i])
	}
	return fold.View(events.DateOf(end))
}

// creditRig runs the credit stages from the end of 2007 along what happened next.
type creditRig struct {
	*backtest.Backtest
	in   chain.Inputs
	path chain.Part[scenario.Path]
}

var creditDay = events.NewDate(2007, 12, 31)

func newCreditRig(t *testing.T, later *state.View, calibration string) *creditRig {
	t.Helper()
	path, err := chain.RealisedPath(later, creditDay.Month(), 36)
	if err != nil || len(path) != 37 {
		t.Fatalf("%d months, error %v", len(path), err)
	}
	b := realdata.Backtest(t, calibration)
	b.Signal(creditDay)
	return &creditRig{b, b.Front.Gather(), chain.NewPart(path, later.Provenance())}
}

func (r *creditRig) run() events.Result {
	return r.Back.CreditUnder(r.in, "realised", r.path).Result(events.RunRef{Day: creditDay}, events.ModelsLane)
}

func realisedRow(t *testing.T, result events.Result, model, entity, metric string, horizon int) float64 {
	t.Helper()
	row, ok := result.Value(events.Key{
		Model:    model,
		Scenario: "realised",
		Entity:   entity,
		Metric:   metric,
		Horizon:  horizon,
	})
	if !ok {
		t.Fatalf("no row %s/%s/%s at %d; statuses: %v", model, entity, metric, horizon, result.Statuses)
	}
	return row.Value
}

// Run with -v, this prints the tables of docs/models/hram.md and cdm.md.
func TestCreditUnderTheActual2008Path(t *testing.T) {
	later := hindsight(t)
	published := func(id string, horizon int) float64 {
		series := later.Series(id)
		return series.Values[series.IndexAt(events.MonthStart(creditDay.Month()+horizon))]
	}
	// The banks of those years did not hold their balance sheets still.
	rig := newCreditRig(t, later, `{"tdsa": {"constant_balance_sheet": false}}`)
	synthetic := rig.run()
	file, err := os.Open(testenv.Shared(t, "data/books/sfs-2019.csv"))
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = file.Close() }()
	households, err := sfs.Read(file)
	if err != nil {
		t.Fatal(err)
	}
	rig.in.Households = chain.NewPart(households, later.Provenance())
	survey := rig.run()

	for name, result := range map[string]events.Result{"synthetic": synthetic, "survey": survey} {
		arrears := func(h int) float64 { return 100 * realisedRow(t, result, "hram", events.System, "mortgage_arrears", h) }
		for h := 0; h <= 36; h += 6 {
			t.Logf("%s, month %d: arrears %.2f%%, published %.2f%%", name, h, arrears(h), published("ca.mortgage_arrears", h))
		}
		t.Logf("%s: unanchored %.2f%%", name,
			100*realisedRow(t, result, "hram", events.System, "mortgage_arrears_unanchored", 0))
		if actual := published("ca.mortgage_arrears", 24); arrears(24) < 1.1*arrears(0) ||
			math.Abs(math.Log(arrears(24)/actual)) > math.Log(2) {
			t.Errorf("%s: arrears go from %.2f%% to %.2f%%, against %.2f%% published", name, arrears(0), arrears(24), actual)
		}
	}
	checkLoanRatios(t, synthetic, rig.in.Calibration.Value.CDM.Sectors, published)
	checkAgainstTheBigSix(t, synthetic)

	stressed := realisedRow(t, synthetic, "tdsa", events.System, "credit_losses", 0)
	rig.path = chain.NewPart(scenario.Steady(rig.path.Value[0], 36), later.Provenance())
	if calm := realisedRow(t, rig.run(), "tdsa", events.System, "credit_losses", 0); stressed < 1.2*calm {
		t.Errorf("the recession costs %.1f, and a steady path %.1f", stressed, calm)
	}
}

// checkLoanRatios holds each sector to the direction of the recession, and to its size within a
// factor of two. US mortgages are a known miss: nothing in their sample was like it.
func checkLoanRatios(t *testing.T, result events.Result, sectors []cdm.Sector, published func(string, int) float64) {
	for _, sector := range sectors {
		ratio := func(h int) float64 { return 100 * realisedRow(t, result, "cdm", sector.Name, "npl_ratio", h) }
		for h := 12; h <= 36; h += 12 {
			actual := published(sector.Ratio, h)
			t.Logf("%s, month %d: ratio %.1f%%, published %.1f%%", sector.Name, h, ratio(h), actual)
			if h <= 24 && sector.Name != book.Mortgages && !withinFactor(ratio(h), actual, 2) {
				t.Errorf("%s is off by more than a factor of two", sector.Name)
			}
		}
		if ratio(12) <= ratio(0) {
			t.Errorf("%s improves from %.1f%% in the recession's first year", sector.Name, ratio(0))
		}
	}
}

// checkAgainstTheBigSix compares three years' totals with the six largest banks' own.
// Single years differ, since the model provides for losses ahead and the banks then did not.
func checkAgainstTheBigSix(t *testing.T, result events.Result) {
	content, err := os.ReadFile(testenv.Shared(t, "data/books/big-six-annual.csv"))
	testenv.OK(t, err)
	records, err := csv.NewReader(bytes.NewReader(content)).ReadAll()
	testenv.OK(t, err)
	number := func(record []string, column string) float64 {
		value, err := strconv.ParseFloat(record[slices.Index(records[0], column)], 64)
		testenv.OK(t, err)
		return value
	}
	const billion = 1e6
	for metric, actual := range map[string]func([]string) float64{
		"provisions": func(r []string) float64 { return number(r, "revenue_kcad") * number(r, "provisions_to_revenue") },
		"net_income": func(r []string) float64 { return number(r, "net_income_kcad") },
	} {
		var modelled, reported [3]float64
		for year := range modelled {
			modelled[year] = realisedRow(t, result, "tdsa", events.System, metric, 12*(year+1))
			for _, record := range records[1:] {
				if number(record, "fiscal_year") == float64(2008+year) {
					reported[year] += actual(record) / billion
				}
			}
		}
		t.Logf("%s in 2008-10: %.1f, reported %.1f", metric, modelled, reported)
		if !withinFactor(floats.Sum(modelled[:]), floats.Sum(reported[:]), 1.5) {
			t.Errorf("%s over the three years is off by more than half", metric)
		}
	}
}

func withinFactor(got, want, factor float64) bool { return got >= want/factor && got <= want*factor }

func TestCreditCarriesOnWithoutASectorOrHouseholds(t *testing.T) {
	rig := newCreditRig(t, hindsight(t), `{"cdm": {"sectors": [
		{"name": "ships", "ratio": "my.ships", "loans": "us.loans.business", "drivers": ["ca.output"]},
		{"name": "business", "ratio": "us.delinquency.business", "loans": "us.loans.business", "drivers": ["ca.unemployment"]},
		{"name": "mortgages", "ratio": "ca.mortgage_arrears", "loans": "ca.credit.household", "drivers": ["ca.unemployment"]}]}}`)
	rig.in.Households = chain.Inputs{}.Households
	result := rig.run()
	realisedRow(t, result, "cdm", "mortgages", "npl_ratio", 24)
	realisedRow(t, result, "tdsa", events.System, "cet1_low", 0)
	for _, want := range []string{
		"my.ships is missing",
		"mortgages, so CDM's rates stand in",
		"cards, so its PD is not stressed",
	} {
		if !slices.ContainsFunc(result.Statuses, func(s events.Status) bool { return strings.Contains(s.Message, want) }) {
			t.Errorf("no status says %q: %v", want, result.Statuses)
		}
	}
}

func TestCDMIsEstimatedOnlyWhenAQuarterArrives(t *testing.T) {
	testenv.Long(t)
	b, estimates := realdata.Backtest(t, ""), 0
	// The first quarter's ratios arrive on 25 May, and its house prices three days later.
	for _, day := range []string{"2013-04-22", "2013-05-21", "2013-05-31", "2013-06-20"} {
		result := b.Run(realdata.Date(t, day))
		realdata.Value(t, result, "tdsa", chain.Adverse, events.System, "cet1_low")
		if slices.ContainsFunc(result.Stages,
			func(s events.StageRun) bool { return s.Name == "cdm/estimate" && !s.Reused }) {
			estimates++
		}
	}
	if estimates != 2 {
		t.Errorf("%d estimations, want the first and one more", estimates)
	}
}
