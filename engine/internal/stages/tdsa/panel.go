package tdsa

import (
	"github.com/riskmon/riskmon/engine/internal/graph"
	"github.com/riskmon/riskmon/engine/internal/stages"
	"github.com/riskmon/riskmon/engine/internal/stages/usbanks"
	"github.com/riskmon/riskmon/engine/tdsa"
)

// fromPanel is Projections for US banks, whose loss rates and income come from their filings.
func fromPanel(r *graph.Run, s stages.Scenario) graph.Part[[]tdsa.Projection] {
	return graph.Stage(r, "tdsa/"+s.Name, panelInput{usbanks.Projections(r, s), s.Name}, reportPanel)
}

type panelInput struct {
	Projections graph.Part[[]tdsa.Projection]
	Scenario    string
}

func reportPanel(in panelInput, rep *graph.Report) ([]tdsa.Projection, error) {
	reportProjections(rep, in.Scenario, in.Projections.Value)
	return in.Projections.Value, nil
}
