package ramm

import (
	"github.com/riskmon/riskmon/engine/internal/graph"
	"github.com/riskmon/riskmon/engine/internal/stages"
	"github.com/riskmon/riskmon/engine/internal/stages/market"
	"github.com/riskmon/riskmon/engine/ramm"
	"github.com/riskmon/riskmon/engine/scenario"
	"github.com/riskmon/riskmon/events"
)

// Outlook simulates the fans from today's state.
func Outlook(r *graph.Run) graph.Part[*ramm.Scenarios] {
	params := graph.Params[ramm.Params](r).Simulation
	shocks := graph.Stage(r, "ramm/shocks", shocksInput{stages.Seed(r), params.Paths}, drawShocks)
	in := outlookInput{graph.Maybe(USBlock.Of(r)), CABlock.Of(r), Recent.Of(r), shocks, params}
	return graph.Stage(r, "ramm/scenarios", in, simulateOutlook)
}

// Baseline returns the mean path.
func Baseline(r *graph.Run) graph.Part[scenario.Path] {
	return graph.Pick(Outlook(r), "baseline", func(s *ramm.Scenarios) scenario.Path { return s.Baseline })
}

// Adverse returns the tail scenario, or the analyst's path that replaces it.
func Adverse(r *graph.Run) stages.Scenario {
	outlook := Outlook(r)
	path := graph.Pick(outlook, "adverse", func(s *ramm.Scenarios) scenario.Path { return s.Adverse })
	tail := graph.Pick(outlook, "tail", func(s *ramm.Scenarios) []scenario.Path { return s.Tail })
	if own := AdversePath.Of(r); own.OK() {
		path = own
		tail = graph.Pick(own, "tail", func(p scenario.Path) []scenario.Path { return []scenario.Path{p} })
	}
	ReportPath(r, stages.Adverse, path)
	in := adverseMarketInput{tail, market.Observed.Of(r), graph.Params[ramm.Params](r).Market}
	return stages.Scenario{
		Name:   stages.Adverse,
		Path:   path,
		Market: graph.Stage(r, "ramm/market", in, mapAdverseMarket),
	}
}

type shocksInput struct {
	Seed  uint64
	Paths int
}

func drawShocks(in shocksInput, _ *graph.Report) (*ramm.Shocks, error) {
	return ramm.NewShocks(in.Seed, in.Paths), nil
}

type outlookInput struct {
	US     graph.Optional[*ramm.Posterior]
	CA     graph.Part[*ramm.Posterior]
	Data   graph.Part[ramm.Data]
	Shocks graph.Part[*ramm.Shocks]
	Params ramm.SimulationParams
}

func simulateOutlook(in outlookInput, rep *graph.Report) (*ramm.Scenarios, error) {
	model := ramm.Model{in.US.Value, in.CA.Value}
	s, err := ramm.Simulate(model, in.Data.Value, in.Shocks.Value, in.Params)
	if err != nil {
		return nil, err
	}
	if !in.US.OK() {
		rep.Statusf(stages.US, events.MissingInput,
			"%s; scenarios hold US stress still and move the US by satellite rules", in.US.Missing)
	}
	for _, outlier := range s.Outliers {
		rep.Status("", events.OutOfRange, outlier)
	}
	rows := rep.Rows(stages.Baseline, stages.CA)
	for _, fan := range s.Fans {
		addQuantiles(rows, "gdp_growth", fan.Horizon, fan.GDPGrowth)
		addQuantiles(rows, "unemployment", fan.Horizon, fan.Unemployment)
		addQuantiles(rows, "stress", fan.Horizon, fan.Stress)
		for country, block := range model {
			if block == nil || len(block.Draws[0].Regimes) != 2 {
				continue
			}
			own := rep.Rows(stages.Baseline, ramm.Country(country).String())
			own.At("high_stress_probability", fan.Horizon, fan.HighStress[country])
		}
	}
	return s, nil
}

type adverseMarketInput struct {
	Paths  graph.Part[[]scenario.Path]
	Today  graph.Part[scenario.Market]
	Params ramm.MarketParams
}

// mapAdverseMarket applies the scenario's worst quarter to today's conditions.
func mapAdverseMarket(in adverseMarketInput, _ *graph.Report) (scenario.Market, error) {
	quarter, err := ramm.WorstQuarter(in.Params, in.Paths.Value...)
	if err != nil {
		return scenario.Market{}, err
	}
	return quarter.Market(in.Today.Value.Conditions, in.Params), nil
}
