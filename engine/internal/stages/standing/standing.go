// Package standing lists the stress scenarios that every run takes through the sector, fund and
// bank models: RAMM's adverse one, the severe one, and those that the calibration names.
package standing

import (
	"fmt"

	"github.com/riskmon/riskmon/engine/internal/graph"
	"github.com/riskmon/riskmon/engine/internal/stages"
	"github.com/riskmon/riskmon/engine/internal/stages/books"
	"github.com/riskmon/riskmon/engine/internal/stages/market"
	rammstage "github.com/riskmon/riskmon/engine/internal/stages/ramm"
	"github.com/riskmon/riskmon/engine/ramm"
	"github.com/riskmon/riskmon/engine/scenario"
)

// Model has no metrics of its own: every scenario's path is described in RAMM's rows.
var Model = graph.Model{
	Name:    "scenarios",
	Inputs:  []graph.Port{Start},
	Gather:  gatherStart,
	Compute: func(r *graph.Run) { Scenarios(r) },
}

// Scenarios returns the standing scenarios: adverse, severe, then the named ones.
func Scenarios(r *graph.Run) []stages.Scenario {
	all := []stages.Scenario{Adverse(r)}
	for _, named := range graph.Params[scenario.Params](r).Standing() {
		all = append(all, Set(r, named))
	}
	return all
}

// Adverse returns RAMM's tail scenario, or the analyst's path that replaces it.
func Adverse(r *graph.Run) stages.Scenario {
	s := rammstage.Adverse(r)
	s.Market = applied(r, s.Name, s.Market, 0)
	return s
}

// Severe returns the standing deep recession.
func Severe(r *graph.Run) stages.Scenario {
	return Set(r, graph.Params[scenario.Params](r).Standing()[0])
}

// Set returns a scenario of the calibration, which is set by a rule or a table.
func Set(r *graph.Run, named scenario.Named) stages.Scenario {
	path := Path(r, named)
	rammstage.ReportPath(r, named.Name, path)
	in := worstQuarterInput{path, market.Observed.Of(r), books.Home(r), graph.Params[ramm.Params](r).Market}
	own := graph.Stage(r, "ramm/worst_quarter/"+named.Name, in, applyWorstQuarter)
	recordMultiple := 0.0
	if named.Rule != nil {
		recordMultiple = named.Rule.MarketShock
	}
	return stages.Scenario{
		Name:    named.Name,
		Path:    path,
		Market:  applied(r, named.Name, own, recordMultiple),
		Monthly: true,
	}
}

type pathInput struct {
	Named  scenario.Named
	Start  graph.Part[scenario.Month]
	Params graph.Part[scenario.Params]
	Frame  scenario.Frame
}

// Path returns the path of a rule or a table from Start.
func Path(r *graph.Run, named scenario.Named) graph.Part[scenario.Path] {
	macro := graph.Params[ramm.Params](r)
	frame := scenario.Frame{
		RateFloor:         macro.Simulation.RateFloor,
		SpreadFloor:       macro.Simulation.SpreadFloor,
		UnemploymentFloor: macro.Simulation.UnemploymentFloor,
		VIXPerStress:      macro.Market.VIXPerStress,
	}
	in := pathInput{named, Start.Of(r), graph.ParamsPart[scenario.Params](r), frame}
	return graph.Stage(r, "ramm/path/"+named.Name, in, setPath)
}

func setPath(in pathInput, _ *graph.Report) (scenario.Path, error) {
	path := in.Params.Value.Path(in.Named, in.Start.Value, in.Frame)
	if err := path.Check(); err != nil {
		return nil, fmt.Errorf("scenario %s: %w", in.Named.Name, err)
	}
	return path, nil
}
