// Package mfraf adds market losses and second rounds to the banks' credit losses.
package mfraf

import (
	"fmt"

	"github.com/riskmon/riskmon/engine/internal/graph"
	"github.com/riskmon/riskmon/engine/internal/stages"
	"github.com/riskmon/riskmon/engine/internal/stages/books"
	"github.com/riskmon/riskmon/engine/internal/stages/market"
	"github.com/riskmon/riskmon/engine/internal/stages/standing"
	tdsastage "github.com/riskmon/riskmon/engine/internal/stages/tdsa"
	"github.com/riskmon/riskmon/engine/mfraf"
	"github.com/riskmon/riskmon/engine/scenario"
	"github.com/riskmon/riskmon/engine/tdsa"
	"github.com/riskmon/riskmon/events"
)

// Model runs hybrid mode on the observed market, and top-down mode on each standing scenario.
var Model = graph.Model{
	Name:    "mfraf",
	Title:   "MacroFinancial Risk Assessment Framework (MFRAF)",
	Metrics: metrics(),
	Compute: func(r *graph.Run) {
		Observed(r)
		observedError(r)
		for _, s := range standing.Scenarios(r) {
			Under(r, s)
			samplingError(r, s)
		}
	},
}

// Stress is the answer in one scenario, with what it takes to run it again with a change.
type Stress struct {
	Outlook *mfraf.Outlook
	Input   mfraf.Input
	Result  mfraf.Result
}

// Observed stresses the banks with the observed market. Its draws are reused until a bank files.
func Observed(r *graph.Run) graph.Part[Stress] {
	hybrid := graph.Stage(r, "mfraf/hybrid", hybridInput{system(r)}, drawHybrid)
	in := stressInput{Scenario: stages.Observed, Outlook: hybrid, Market: market.AtHome(r)}
	return graph.Stage(r, "mfraf/observed", in, stressBanks)
}

// Under stresses the banks with a scenario's path and market shock.
func Under(r *graph.Run, s stages.Scenario) graph.Part[Stress] {
	in := topDownInput{
		System:      system(r),
		Path:        s.Path,
		Projections: tdsastage.Projections(r, s),
		Defaults:    graph.Maybe(defaultRates(r, s)),
		Scenario:    s.Name,
	}
	topDown := graph.Stage(r, "mfraf/top_down/"+s.Name, in, drawTopDown)
	stress := stressInput{s.Name, topDown, s.Market, graph.Maybe(market.AtHome(r))}
	return graph.Stage(r, "mfraf/"+s.Name, stress, stressBanks)
}

type systemInput struct {
	Book   graph.Part[books.BankBook]
	Params graph.Part[mfraf.Params]
	Seed   uint64
}

func system(r *graph.Run) graph.Part[*mfraf.System] {
	in := systemInput{books.Banks.Of(r), graph.ParamsPart[mfraf.Params](r), stages.Seed(r)}
	return graph.Stage(r, "mfraf/system", in, prepareBanks)
}

// prepareBanks does without the network, and says so, when only the exposures are at fault.
func prepareBanks(in systemInput, rep *graph.Report) (*mfraf.System, error) {
	banks := in.Book.Value.Banks
	linked, cause := mfraf.NewSystem(in.Params.Value, in.Seed, banks, in.Book.Value.Exposures)
	if cause == nil {
		return linked, nil
	}
	unlinked, err := mfraf.NewSystem(in.Params.Value, in.Seed, banks, nil)
	if err == nil {
		rep.Statusf("", events.InvalidInput, "%v; interbank losses are left out", cause)
	}
	return unlinked, err
}

type hybridInput struct{ System graph.Part[*mfraf.System] }

func drawHybrid(in hybridInput, _ *graph.Report) (*mfraf.Outlook, error) {
	return in.System.Value.Hybrid(), nil
}

type topDownInput struct {
	System      graph.Part[*mfraf.System]
	Path        graph.Part[scenario.Path]
	Projections graph.Part[[]tdsa.Projection]
	Defaults    graph.Optional[mfraf.DefaultRates]
	Scenario    string
}

func drawTopDown(in topDownInput, rep *graph.Report) (*mfraf.Outlook, error) {
	if !in.Defaults.OK() {
		rep.Statusf("", events.MissingInput, "%s; %s credit losses are TDSA's in every draw, so the tail is too thin",
			in.Defaults.Missing, in.Scenario)
	}
	return in.System.Value.TopDown(in.Path.Value, in.Projections.Value, orMean(in.Defaults))
}

type stressInput struct {
	Scenario string
	Outlook  graph.Part[*mfraf.Outlook]
	Market   graph.Part[scenario.Market]
	// Floor is the observed market of the banks' home, which no stress scenario is milder than.
	Floor graph.Optional[scenario.Market]
}

func stressBanks(in stressInput, rep *graph.Report) (Stress, error) {
	input := mfraf.Input{Market: in.Market.Value}
	if in.Floor.OK() {
		input.Market = input.Market.AtLeast(in.Floor.Value)
	}
	result, err := in.Outlook.Value.Run(input)
	if err != nil {
		return Stress{}, fmt.Errorf("market conditions in scenario %s: %w", in.Scenario, err)
	}
	if result.UnsettledDraws > 0 {
		rep.Statusf("", events.NotConverged,
			"the rollover game or clearing stopped at its limit in %d draws of scenario %s",
			result.UnsettledDraws, in.Scenario)
	}
	reportBankSystem(rep.Rows(in.Scenario, events.System), &result)
	for i := range result.Banks {
		reportBank(rep, in.Scenario, &result.Banks[i])
	}
	return Stress{in.Outlook.Value, input, result}, nil
}
