package files

import (
	"math"
	"testing"

	"github.com/riskmon/riskmon/engine/book"
	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/testenv"
	"github.com/riskmon/riskmon/services/testenv/realdata"
)

func TestSurveyIsRecognised(t *testing.T) {
	all, _, err := Read([]string{testenv.Shared(t, "data/books/sfs-2019.csv")}, realdata.Catalogue(t), Options{})
	testenv.OK(t, err)
	// The weights of the 2019 survey add up to Canada's 15.9 million families.
	if families, _ := size(&all[0]); len(all) != 1 || all[0].Type != events.Households ||
		math.Abs(families-15.9e6) > 0.1e6 {
		t.Errorf("%d events, the first of %g families", len(all), families)
	}
}

func TestEBABanksThroughMFRAF(t *testing.T) {
	testenv.Long(t)
	all, _, err := Read([]string{
		testenv.Shared(t, "data/books/eba-2016-exposures.csv"),
		testenv.Shared(t, "data/books/eba-2016-impairments.csv"),
	}, realdata.Catalogue(t), Options{})
	testenv.OK(t, err)
	b, day := realdata.Backtest(t, "", all...), realdata.Date(t, "2016-02-11")
	result := b.Run(day)

	banks := b.State.View(day).Banks()
	var deutsche book.Bank
	assets, capital := 0.0, 0.0
	for _, bank := range banks {
		assets, capital = assets+bank.Assets(), capital+bank.CET1
		if bank.Name == "Deutsche Bank AG" {
			deutsche = bank
		}
	}
	// The file gives it assets of 1,629,130 million euros.
	if len(banks) != 51 || math.Abs(deutsche.Assets()-1629.130*1.5) > 1e-6 {
		t.Fatalf("%d banks; Deutsche Bank has assets of %g", len(banks), deutsche.Assets())
	}
	t.Logf("assets %.0f, CET1 %.0f", assets, capital)
	value := func(scenario, entity, metric string) float64 {
		return realdata.Value(t, result, "mfraf", scenario, entity, metric)
	}
	for _, scenario := range []string{"observed", "adverse"} {
		mean := value(scenario, events.System, "cet1_mean")
		tail := value(scenario, events.System, "cet1_p05")
		secondRound := value(scenario, events.System, "second_round_loss")
		weakest := banks[0]
		for _, bank := range banks {
			if value(scenario, bank.ID, "cet1_mean") < value(scenario, weakest.ID, "cet1_mean") {
				weakest = bank
			}
		}
		t.Logf("%s: CET1 mean %.4f, p05 %.4f, second round %.1f; weakest %s, %.4f", scenario, mean, tail,
			secondRound, weakest.Name, value(scenario, weakest.ID, "cet1_mean"))
		if !(0 < tail && tail < mean && mean < 0.16) || secondRound < 0 || secondRound > capital {
			t.Errorf("%s is implausible", scenario)
		}
	}
	if value("adverse", events.System, "cet1_mean") >= value("observed", events.System, "cet1_mean") {
		t.Error("the adverse scenario leaves more capital than the observed one")
	}
	if row, _ := result.Value(events.Key{Model: "mfraf", Scenario: "adverse", Entity: events.System,
		Metric: "cet1_mean"}); row.Provenance != events.Illustrative {
		t.Errorf("results that rest on assumed figures are labelled %s", row.Provenance)
	}
	for _, status := range result.Statuses {
		if status.Model == "mfraf" || status.Model == "tdsa" {
			t.Log(status)
		}
	}
}
