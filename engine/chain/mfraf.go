package chain

import (
	"fmt"

	"github.com/riskmon/riskmon/engine/cdm"
	"github.com/riskmon/riskmon/engine/mfraf"
	"github.com/riskmon/riskmon/engine/scenario"
	"github.com/riskmon/riskmon/engine/tdsa"
	"github.com/riskmon/riskmon/events"
)

// bankStages is MFRAF's answers, for the stages that build on them.
type bankStages struct {
	observed, adverse Part[bankStress]
}

// bankStress is MFRAF's answer in one scenario, with what it takes to run it again with a change.
type bankStress struct {
	outlook *mfraf.Outlook
	input   mfraf.Input
	result  mfraf.Result
}

// mfrafStages runs hybrid mode on the observed market and top-down mode on the
// adverse scenario. The system and its hybrid draws are reused until a bank files.
func mfrafStages(r *run, in Inputs, macro macroParts, credit creditParts) bankStages {
	params := pick(in.Calibration, "mfraf", func(c Calibration) mfraf.Params { return c.MFRAF })
	system := stage(r, "mfraf/system", bankSystemInput{in.Banks, params, in.Calibration.Value.Run.Seed}, prepareBanks)
	hybrid := stage(r, "mfraf/hybrid", hybridInput{system}, drawHybrid)
	defaults := Optional[*cdm.Forecast]{credit.defaults}
	topDown := stage(r, "mfraf/top_down", topDownInput{system, macro.adversePath, credit.projections, defaults}, drawTopDown)
	return bankStages{
		observed: stage(r, "mfraf/observed", bankStressInput{Observed, hybrid, in.Market}, stressBanks),
		adverse:  stage(r, "mfraf/adverse", bankStressInput{Adverse, topDown, macro.adverseMarket}, stressBanks),
	}
}

type bankSystemInput struct {
	Book   Part[BankBook]
	Params Part[mfraf.Params]
	Seed   uint64
}

// prepareBanks does without the network, and says so, when only the exposures are at fault.
func prepareBanks(in bankSystemInput, rep *report) (*mfraf.System, error) {
	system, cause := mfraf.NewSystem(in.Params.Value, in.Seed, in.Book.Value.Banks, in.Book.Value.Exposures)
	if cause == nil {
		return system, nil
	}
	system, err := mfraf.NewSystem(in.Params.Value, in.Seed, in.Book.Value.Banks, nil)
	if err == nil {
		rep.status("", events.InvalidInput, cause.Error()+"; interbank losses are left out")
	}
	return system, err
}

type hybridInput struct{ System Part[*mfraf.System] }

func drawHybrid(in hybridInput, _ *report) (*mfraf.Outlook, error) {
	return in.System.Value.Hybrid(), nil
}

type topDownInput struct {
	System      Part[*mfraf.System]
	Path        Part[scenario.Path]
	Projections Part[[]tdsa.Projection]
	Defaults    Optional[*cdm.Forecast]
}

func drawTopDown(in topDownInput, rep *report) (*mfraf.Outlook, error) {
	if !in.Defaults.OK() {
		rep.status("", events.MissingInput, in.Defaults.Missing+"; adverse credit losses are TDSA's in every draw, so the tail is too thin")
	}
	return in.System.Value.TopDown(in.Path.Value, in.Projections.Value, in.Defaults.Value)
}

type bankStressInput struct {
	Scenario string
	Outlook  Part[*mfraf.Outlook]
	Market   Part[scenario.Market]
}

func stressBanks(in bankStressInput, rep *report) (bankStress, error) {
	input := mfraf.Input{Market: in.Market.Value}
	result, err := in.Outlook.Value.Run(input)
	if err != nil {
		return bankStress{}, fmt.Errorf("market conditions in scenario %s: %w", in.Scenario, err)
	}
	if result.UnsettledDraws > 0 {
		rep.status("", events.NotConverged, fmt.Sprintf("the rollover game or clearing stopped at its limit in %d draws of scenario %s", result.UnsettledDraws, in.Scenario))
	}
	reportBankSystem(rep.rows(in.Scenario, events.System), &result)
	for i := range result.Banks {
		reportBank(rep, in.Scenario, &result.Banks[i])
	}
	return bankStress{in.Outlook.Value, input, result}, nil
}
