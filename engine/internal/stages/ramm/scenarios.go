package ramm

import (
	"github.com/riskmon/riskmon/engine/internal/graph"
	"github.com/riskmon/riskmon/engine/internal/stages"
	"github.com/riskmon/riskmon/engine/internal/stages/books"
	"github.com/riskmon/riskmon/engine/internal/stages/market"
	"github.com/riskmon/riskmon/engine/ramm"
	"github.com/riskmon/riskmon/engine/scenario"
	"github.com/riskmon/riskmon/events"
)

// Outlook simulates the fans from today's state.
func Outlook(r *graph.Run) graph.Part[*ramm.Outlook] {
	params := graph.Params[ramm.Params](r)
	us, ca := USBlock.Of(r), CABlock.Of(r)
	in := outlookInput{graph.Maybe(us), ca, monthlyPaths(r, us, ca), Recent.Of(r), params.Simulation, params.Market}
	return graph.Stage(r, "ramm/scenarios", in, simulateOutlook)
}

// monthlyPaths does the work that waits for a block to be estimated again.
func monthlyPaths(r *graph.Run, us, ca graph.Part[*ramm.Posterior]) graph.Part[*ramm.Paths] {
	params := graph.Params[ramm.Params](r).Simulation
	// The pilot does not read these, and a what-if that changes them should not repeat it.
	params.Judgements, params.TailShare = nil, 1
	in := pathsInput{Params: params}
	r.Together(
		func(r *graph.Run) {
			in.CA = graph.Stage(r, "ramm/draws_ca", drawsInput{ca, params.Draws}, drawEnsemble)
		},
		func(r *graph.Run) {
			if us.OK() {
				in.US = graph.Maybe(graph.Stage(r, "ramm/draws_us", drawsInput{us, params.Draws}, drawEnsemble))
			}
			in.Shocks = graph.Stage(r, "ramm/shocks", shocksInput{stages.Seed(r), params.Paths}, drawShocks)
		},
	)
	return graph.Stage(r, "ramm/pilot", in, func(in pathsInput, _ *graph.Report) (*ramm.Paths, error) {
		return ramm.NewPaths(ramm.Ensembles{in.US.Value, in.CA.Value}, in.Shocks.Value, in.Params)
	})
}

// Baseline returns the mean path.
func Baseline(r *graph.Run) graph.Part[scenario.Path] {
	return graph.Pick(Outlook(r), "baseline", func(o *ramm.Outlook) scenario.Path { return o.Baseline })
}

// Adverse returns the tail scenario, or the analyst's path that replaces it.
func Adverse(r *graph.Run) stages.Scenario {
	outlook, home, params := Outlook(r), books.Home(r), graph.Params[ramm.Params](r).Market
	path := AdversePath.Of(r)
	var quarter graph.Part[ramm.Quarter]
	if path.OK() {
		ReportPath(r, stages.Adverse, path)
		quarter = graph.Stage(r, "ramm/own_quarter", ownQuarterInput{path, home, params}, findWorstQuarter)
	} else {
		path = graph.Pick(outlook, "adverse", func(o *ramm.Outlook) scenario.Path { return o.Adverse })
		graph.Stage(r, "ramm/"+stages.Adverse, tailInput{outlook, home}, reportTail)
		quarter = graph.Pick(outlook, "market/"+home.String(), func(o *ramm.Outlook) ramm.Quarter {
			return o.Markets[ramm.CountryOf(home)]
		})
	}
	in := adverseMarketInput{quarter, market.Observed.Of(r), params}
	return stages.Scenario{
		Name:   stages.Adverse,
		Path:   path,
		Market: graph.Stage(r, "ramm/market", in, mapAdverseMarket),
	}
}

type drawsInput struct {
	Block graph.Part[*ramm.Posterior]
	Draws int
}

func drawEnsemble(in drawsInput, _ *graph.Report) (*ramm.Ensemble, error) {
	return ramm.NewEnsemble(in.Block.Value, in.Draws)
}

type pathsInput struct {
	US     graph.Optional[*ramm.Ensemble]
	CA     graph.Part[*ramm.Ensemble]
	Shocks graph.Part[*ramm.Shocks]
	Params ramm.SimulationParams
}

type ownQuarterInput struct {
	Path   graph.Part[scenario.Path]
	Home   scenario.Country
	Params ramm.MarketParams
}

func findWorstQuarter(in ownQuarterInput, _ *graph.Report) (ramm.Quarter, error) {
	return ramm.WorstQuarterIn(in.Home, in.Params, in.Path.Value)
}

type shocksInput struct {
	Seed  uint64
	Paths int
}

func drawShocks(in shocksInput, _ *graph.Report) (*ramm.Shocks, error) {
	return ramm.NewShocks(in.Seed, in.Paths), nil
}

type outlookInput struct {
	US         graph.Optional[*ramm.Posterior]
	CA         graph.Part[*ramm.Posterior]
	Paths      graph.Part[*ramm.Paths]
	Data       graph.Part[ramm.Data]
	Simulation ramm.SimulationParams
	Market     ramm.MarketParams
}

func simulateOutlook(in outlookInput, rep *graph.Report) (*ramm.Outlook, error) {
	model := ramm.Model{in.US.Value, in.CA.Value}
	s, err := ramm.Forecast(in.Paths.Value, in.Data.Value, ramm.Params{Simulation: in.Simulation, Market: in.Market})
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
	for i, fan := range s.Fans {
		addQuantiles(rows, "gdp_growth", fan.Horizon, fan.GDPGrowth)
		atRisk := func(s *ramm.Section) float64 { return s.Fans[i].GDPGrowth.P05 }
		median := func(s *ramm.Section) float64 { return s.Fans[i].GDPGrowth.P50 }
		rows.At("gdp_growth_p05_se", fan.Horizon, s.StandardError(atRisk))
		rows.At("gdp_growth_p50_se", fan.Horizon, s.StandardError(median))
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
	Quarter graph.Part[ramm.Quarter]
	Today   graph.Part[scenario.Market]
	Params  ramm.MarketParams
}

// mapAdverseMarket applies the scenario's worst quarter to today's conditions.
func mapAdverseMarket(in adverseMarketInput, _ *graph.Report) (scenario.Market, error) {
	return in.Quarter.Value.Market(in.Today.Value.Conditions, in.Params), nil
}
