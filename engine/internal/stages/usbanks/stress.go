package usbanks

import (
	"strings"

	"github.com/riskmon/riskmon/engine/cdm"
	"github.com/riskmon/riskmon/engine/internal/graph"
	"github.com/riskmon/riskmon/engine/internal/stages"
	cdmstage "github.com/riskmon/riskmon/engine/internal/stages/cdm"
	"github.com/riskmon/riskmon/engine/internal/stages/standing"
	"github.com/riskmon/riskmon/engine/panel"
	"github.com/riskmon/riskmon/engine/scenario"
	"github.com/riskmon/riskmon/engine/tdsa"
	"github.com/riskmon/riskmon/events"
)

// ChargeOffs projects the industry's charge-off rates along a scenario's path.
func ChargeOffs(r *graph.Run, name string, path graph.Part[scenario.Path]) graph.Part[*panel.ChargeOffs] {
	in := chargeOffModelInput{
		history.Of(r), graph.ParamsPart[panel.Params](r), graph.ParamsPart[cdm.Params](r), stages.Seed(r),
	}
	model := graph.Stage(r, "panel/charge_off_model", in, estimateChargeOffs)
	return graph.Stage(r, "panel/charge_offs/"+name, chargeOffsInput{model, monthStart.Of(r), path, name}, project)
}

type chargeOffModelInput struct {
	History graph.Part[cdm.Data]
	Params  graph.Part[panel.Params]
	CDM     graph.Part[cdm.Params]
	Seed    uint64
}

func estimateChargeOffs(in chargeOffModelInput, rep *graph.Report) (*panel.ChargeOffModel, error) {
	model, err := panel.EstimateChargeOffs(in.Params.Value, in.CDM.Value, in.History.Value, in.Seed)
	if err == nil {
		reportProblems(rep, model.Problems)
	}
	return model, err
}

func reportProblems(rep *graph.Report, problems []cdm.Problem) {
	for _, problem := range problems {
		if problem.Sector == "" {
			rep.Statusf("", events.InvalidInput, "charge-off rates: %v", problem.Err)
			continue
		}
		rep.Statusf(problem.Sector, events.MissingInput,
			"%v, so the charge-off rate on %s loans follows an assumed rule", problem.Err, plain(problem.Sector))
	}
}

func plain(key string) string {
	return strings.NewReplacer("_", " ", "mortgages", "mortgage", "cards", "card").Replace(key)
}

type chargeOffsInput struct {
	Model    graph.Part[*panel.ChargeOffModel]
	Start    graph.Part[cdm.Today]
	Path     graph.Part[scenario.Path]
	Scenario string
}

func project(in chargeOffsInput, rep *graph.Report) (*panel.ChargeOffs, error) {
	projected, err := in.Model.Value.Project(in.Start.Value, cdmstage.WithUSHousePrices(in.Path.Value))
	if err != nil {
		return nil, err
	}
	reportProblems(rep, projected.Problems)
	for rate := range panel.Rates {
		if projected.Held[rate] {
			rep.Statusf(rate.String(), events.OutOfRange, "scenario %s goes far beyond the history of the "+
				"charge-off rate on %s loans, so its effect is capped and losses may be higher",
				in.Scenario, plain(rate.String()))
		}
		rows := rep.Rows(in.Scenario, rate.String())
		for q := range min(len(projected.Rates), panel.Horizon+1) {
			rows.At("industry_charge_off_rate", 3*q, projected.Rates[q][rate])
		}
	}
	return projected, nil
}

// Outcomes is every bank through one scenario, in the order of the book.
type Outcomes struct {
	Banks  []panel.Outcome
	System panel.Outcome
}

// Test takes every bank through a scenario's path.
func Test(r *graph.Run, name string, path graph.Part[scenario.Path]) graph.Part[Outcomes] {
	return graph.Stage(r, "panel/"+name, testInput{
		Book: Book.Of(r), Equations: Equations.Of(r),
		Start: monthStart.Of(r), Path: path, ChargeOffs: ChargeOffs(r, name, path),
		Params: graph.ParamsPart[panel.Params](r), Statements: graph.ParamsPart[tdsa.Params](r),
	}, stressBanks)
}

// Severe is Test under the standing deep recession.
func Severe(r *graph.Run) graph.Part[Outcomes] {
	severe := graph.Params[scenario.Params](r).Standing()[0]
	return Test(r, severe.Name, standing.Path(r, severe))
}

type testInput struct {
	Book       graph.Part[panel.Book]
	Equations  graph.Part[panel.Model]
	Start      graph.Part[cdm.Today]
	Path       graph.Part[scenario.Path]
	ChargeOffs graph.Part[*panel.ChargeOffs]
	Params     graph.Part[panel.Params]
	Statements graph.Part[tdsa.Params]
}

func stressBanks(in testInput, _ *graph.Report) (Outcomes, error) {
	s := panel.Scenario{Today: in.Start.Value, Path: in.Path.Value, ChargeOffs: in.ChargeOffs.Value.Rates}
	test := in.Equations.Value.Stress(in.Params.Value, in.Statements.Value, &in.Book.Value, s)
	banks := in.Book.Value.Banks
	outcomes := Outcomes{Banks: make([]panel.Outcome, len(banks))}
	for i := range banks {
		outcomes.Banks[i] = test.Run(&banks[i])
		outcomes.System.Add(&outcomes.Banks[i])
	}
	return outcomes, nil
}
