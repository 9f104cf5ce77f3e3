package chain_test

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/go-json-experiment/json"

	"github.com/riskmon/riskmon/engine/chain"
	"github.com/riskmon/riskmon/engine/panel"
	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/backtest"
	"github.com/riskmon/riskmon/services/feed/bundled"
	"github.com/riskmon/riskmon/services/feed/files"
	"github.com/riskmon/riskmon/services/testenv"
	"github.com/riskmon/riskmon/services/testenv/realdata"
)

func readFiled(tb testing.TB, paths ...string) []events.Event {
	tb.Helper()
	all, _, err := files.Read(paths, realdata.Catalogue(tb), files.Options{})
	testenv.OK(tb, err)
	return all
}

func madeUpFilings(tb testing.TB, dates ...string) []events.Event {
	return readFiled(tb, testenv.File(tb, "filings.csv", testenv.Filings(40, dates...)))
}

func testUSBanks(tb testing.TB, b *backtest.Backtest, day events.Date) *chain.USBanks {
	tb.Helper()
	b.Advance(day)
	tested, err := b.Back.USBanks(b.Front.GatherUSBanks(day), nil)
	testenv.OK(tb, err)
	return tested
}

func rankOf(tested *chain.USBanks, id string) (rank int, bank *chain.USBank) {
	i := slices.IndexFunc(tested.Banks, func(b chain.USBank) bool { return b.ID == id })
	return i + 1, &tested.Banks[i]
}

func TestTheChainRunsOnFilings(t *testing.T) {
	catalogue, day := realdata.Catalogue(t), realdata.Date(t, "2024-06-12")
	feed := slices.Concat(bundled.Simulated(catalogue, 1, day-160, day+200), madeUpFilings(t, "20231231", "20240331"))
	const calibration = `{"panel":{"watch":{"largest":2,"most_fragile":1}},"mfraf":{"draws":100}}`
	b, err := backtest.New(catalogue, feed, []byte(calibration))
	testenv.OK(t, err)
	result := b.Run(day)
	checkDeclared(t, result)
	value := func(model, scenario, entity, metric string) float64 {
		return realdata.Value(t, result, model, scenario, entity, metric)
	}

	t.Run("the rest count in the system", func(t *testing.T) {
		tested, err := b.Back.USBanks(b.Front.Gather(), nil)
		testenv.OK(t, err)
		got := value("panel", chain.Severe, events.System, "capital_low")
		if got != tested.System.Outcome.CapitalLow() {
			t.Errorf("the row is %g and the list has %g", got, tested.System.Outcome.CapitalLow())
		}
		for _, bank := range tested.Banks {
			_, stored := result.Value(events.Key{Model: "panel", Scenario: "observed", Entity: bank.ID, Metric: "rank"})
			want := bank.ID == "fdic_1" || bank.ID == "fdic_2" || bank.ID == tested.Banks[0].ID || bank.Fragility > 0
			if stored != want || stored && result.NameOf(bank.ID) != bank.Name {
				t.Errorf("%s: stored %t under the name %q", bank.ID, stored, result.NameOf(bank.ID))
			}
		}
		change := 0.0
		for _, cause := range tested.System.Outcome.Changes() {
			change += value("panel", chain.Severe, events.System, "change_"+cause.Cause)
		}
		if o := &tested.System.Outcome; math.Abs(o.Ratio(0)+change-o.Ratio(panel.Horizon)) > 1e-12 {
			t.Errorf("the causes add up to %g", change)
		}
	})
	t.Run("TDSA and MFRAF take the US banks, in USD", func(t *testing.T) {
		today := value("panel", chain.Observed, events.System, "capital_ratio")
		if start := value("mfraf", chain.Severe, events.System, "cet1_start"); math.Abs(start-today) > 1e-12 {
			t.Errorf("MFRAF starts from %g and the filings from %g", start, today)
		}
		loans := 0.0
		for _, bank := range b.Front.Gather().Banks.Value.Banks {
			for _, loan := range bank.Loans {
				loans += loan.Drawn
			}
		}
		want := loans * value("panel", chain.Severe, events.System, "loan_loss_rate")
		if got := value("tdsa", chain.Severe, events.System, "credit_losses"); math.Abs(got/want-1) > 1e-9 {
			t.Errorf("TDSA loses %g and the panel %g", got, want)
		}
		value("mfraf", chain.Observed, "fdic_1", "cet1_mean")
		value("books", chain.Observed, "USD", "banks")
	})
	t.Run("what is left out says so once", func(t *testing.T) {
		for _, model := range []string{"hram", "coupled", "network"} {
			others := func(s events.Status) bool { return s.Model != model }
			said := slices.DeleteFunc(slices.Clone(result.Statuses), others)
			hasRows := slices.ContainsFunc(result.Rows, func(r events.Row) bool { return r.Model == model })
			if len(said) != 1 || !strings.HasPrefix(said[0].Message, "not run on US banks' filings") || hasRows {
				t.Errorf("%s has rows: %t, and says %v", model, hasRows, said)
			}
		}
		if !slices.ContainsFunc(result.Statuses, func(s events.Status) bool { return s.Entity == testenv.Branch }) {
			t.Error("the branch has no status")
		}
	})
	t.Run("a worker gives the same rows", func(t *testing.T) {
		stored, in := map[string][]byte{}, b.Front.Gather()
		job, err := new(chain.Packer).Pack(result.Run, in, func(hash string, value []byte) error {
			stored[hash] = value
			return nil
		})
		testenv.OK(t, err)
		text, err := json.Marshal(job)
		testenv.OK(t, err)
		testenv.OK(t, json.Unmarshal(text, &job))
		load := func(hash string) ([]byte, error) { return stored[hash], nil }
		unpacked, err := new(chain.Unpacker).Unpack(&job, load)
		testenv.OK(t, err)
		if !slices.Equal(new(chain.Back).Models(unpacked).Rows, b.Back.Models(in).Rows) {
			t.Error("the worker's rows differ from those computed in place")
		}
	})
}

func TestWithoutFilingsThereIsNoTraceOfUSBanks(t *testing.T) {
	b, day := simulatedCrisis(t)
	b.Advance(day)
	in := b.Front.GatherUSBanks(day)
	if _, err := b.Back.USBanks(in, nil); !errors.Is(err, chain.ErrNoUSBanks) {
		t.Errorf("got %v", err)
	}
	for _, status := range in.Statuses {
		if status.Model == "panel" || status.Model == "depositrun" {
			t.Errorf("a Canadian run says %v", status)
		}
	}
}

// risingYields stay at 1.5% until 2021 ends, and then rise three points in 2022.
func risingYields(tb testing.TB) (all []events.Event) {
	catalogue, turn := realdata.Catalogue(tb), realdata.Date(tb, "2022-01-01")
	for day := range backtest.Days(turn-3650, turn+365, 1) {
		for _, id := range []string{"us.yield_2y", "us.yield_5y", "us.yield_10y"} {
			series, _ := catalogue.Lookup(id)
			all = append(all, events.FromHistory(series, day, 1.5+3*max(0, float64(day-turn))/365))
		}
	}
	return all
}

func TestLongBondsLightUpAsYieldsRiseAndTheCapitalRatioStays(t *testing.T) {
	feed := slices.Concat(risingYields(t), madeUpFilings(t, "20210930", "20211231", "20220331", "20220630", "20220930"))
	b, err := backtest.New(realdata.Catalogue(t), feed, nil)
	testenv.OK(t, err)
	var after []float64
	for _, day := range []string{"2021-12-31", "2022-03-31", "2022-06-30", "2022-09-30", "2022-12-30"} {
		tested := testUSBanks(t, b, realdata.Date(t, day))
		rank, bank := rankOf(tested, testenv.BondBank)
		after = append(after, bank.Run.CapitalAfter())
		if math.Abs(bank.CapitalRatio()-0.15) > 1e-9 {
			t.Errorf("on %s its capital ratio is %g", day, bank.CapitalRatio())
		}
		if calm := day < "2022-04"; calm != (bank.Fragility < 0) && day != "2022-06-30" || day > "2022-09" && rank > 2 {
			t.Errorf("on %s it is number %d, with a fragility of %.3f", day, rank, bank.Fragility)
		}
		if _, plain := rankOf(tested, "fdic_1"); plain.Fragility > 0 {
			t.Errorf("on %s a plain bank has a fragility of %.3f", day, plain.Fragility)
		}
	}
	if slices.Reverse(after); !slices.IsSorted(after) {
		t.Errorf("from the last day back, capital after a run is %.3f", after)
	}
}

func TestRealBanksAreRankedOnWhatWasKnown(t *testing.T) {
	testenv.Long(t)
	filed, day := readFiled(t, testenv.Shared(t, "data/banks")), realdata.Date(t, "2008-06-30")
	tested := testUSBanks(t, realdata.Backtest(t, "", filed...), day)
	if got := tested.System.Quarter.String(); got != "2008Q1" || tested.Provenance != events.Observed {
		t.Errorf("the filings are those of %s, and %s", got, tested.Provenance)
	}
	// IndyMac had a tenth of its loans in arrears, and State Street hardly lends.
	for id, breaches := range map[string]bool{"fdic_29730": true, "fdic_14": false} {
		if rank, bank := rankOf(tested, id); breaches != (bank.Outcome.CapitalLow() < tested.Minimum) {
			t.Errorf("%s is number %d, and its capital falls to %.3f", bank.Name, rank, bank.Outcome.CapitalLow())
		}
	}

	known := slices.DeleteFunc(slices.Concat(realdata.Events(t), filed), func(e events.Event) bool {
		return e.KnownAt.After(day.End())
	})
	b, err := backtest.New(realdata.Catalogue(t), known, nil)
	testenv.OK(t, err)
	blind := testUSBanks(t, b, day)
	if blind.System.Outcome != tested.System.Outcome || blind.System.Run != tested.System.Run {
		t.Error("what became known later changes the result")
	}
}
