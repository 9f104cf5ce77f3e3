package chain_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/riskmon/riskmon/engine/book"
	"github.com/riskmon/riskmon/engine/chain"
	"github.com/riskmon/riskmon/engine/illustrative"
	"github.com/riskmon/riskmon/engine/scenario"
	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/testenv/realdata"
)

func bankInputs(t *testing.T, exposures []book.Exposure, vix float64) chain.Inputs {
	t.Helper()
	calibration, err := chain.NewCalibration()
	if err != nil {
		t.Fatal(err)
	}
	return chain.Inputs{
		Calibration: chain.NewPart(calibration, events.Observed),
		Market: chain.NewPart(scenario.Market{Conditions: scenario.Conditions{VIX: vix, FundingSpread: 0.01}},
			events.Observed),
		Banks: chain.NewPart(chain.BankBook{Banks: illustrative.Banks(2018), Exposures: exposures},
			events.Illustrative),
	}
}

func bankRow(t *testing.T, result events.Result, scenario, metric string) float64 {
	t.Helper()
	return realdata.Value(t, result, "mfraf", scenario, events.System, metric)
}

func checkBankWaterfall(t *testing.T, result events.Result, scenario string) {
	t.Helper()
	ratio := bankRow(t, result, scenario, "cet1_start")
	for _, row := range result.Rows {
		if row.Model == "mfraf" && row.Scenario == scenario && strings.HasPrefix(row.Metric, "waterfall_") {
			ratio += row.Value
		}
	}
	if want := bankRow(t, result, scenario, "cet1_mean"); math.Abs(ratio-want) > 1e-12 {
		t.Errorf("%s: the %s waterfall ends at %v, want %v", result.Run.Day, scenario, ratio, want)
	}
}

func TestMFRAFReusesItsDrawsWhenTheMarketMoves(t *testing.T) {
	var back chain.Back
	back.HybridMFRAF(bankInputs(t, illustrative.Exposures(2018), 15))
	out := back.HybridMFRAF(bankInputs(t, illustrative.Exposures(2018), 40))
	for _, stage := range out.Stages {
		if stage.Reused == (stage.Name == "mfraf/observed") {
			t.Errorf("stage %s: reused is %v", stage.Name, stage.Reused)
		}
	}
	checkBankWaterfall(t, out.Result(events.RunRef{}, events.ModelsLane), chain.Observed)
	if slices.ContainsFunc(out.Rows, func(row events.Row) bool { return row.Provenance != events.Illustrative }) {
		t.Error("a row on the illustrative banks is not labelled so")
	}
}

func TestMFRAFRunsWithoutExposuresThatCannotMatch(t *testing.T) {
	exposures := []book.Exposure{
		{Lender: "bank_c", Kind: book.Lending, Amount: 5},
		{Borrower: "bank_c", Kind: book.Lending, Amount: 5},
	}
	result := new(chain.Back).HybridMFRAF(bankInputs(t, exposures, 15)).Result(events.RunRef{}, events.ModelsLane)
	checkBankWaterfall(t, result, chain.Observed)
	if !slices.ContainsFunc(result.Statuses, func(s events.Status) bool {
		return s.Code == events.InvalidInput && strings.Contains(s.Message, "bank_c lends 5")
	}) {
		t.Errorf("no status names the bank: %v", result.Statuses)
	}
}
