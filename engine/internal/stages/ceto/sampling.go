package ceto

import (
	"gonum.org/v1/gonum/stat"

	"github.com/riskmon/riskmon/engine/ceto"
	"github.com/riskmon/riskmon/engine/internal/graph"
	"github.com/riskmon/riskmon/engine/internal/stages"
	"github.com/riskmon/riskmon/engine/internal/stages/standing"
	"github.com/riskmon/riskmon/events"
)

type errorInput struct {
	Shock    shockInput
	Sampling graph.Optional[standing.Sampling]
}

// samplingError writes the Monte Carlo errors of the headlines. Ceto draws nothing itself,
// so they are zero unless the scenario is simulated.
func samplingError(r *graph.Run, s stages.Scenario) {
	in := errorInput{scenarioInput(r, s), graph.Maybe(standing.SamplingOf(r, s))}
	graph.Stage(r, "ceto/error/"+s.Name, in, reportErrors)
}

func reportErrors(in errorInput, rep *graph.Report) (graph.None, error) {
	var outflows, premiums []float64
	for _, market := range in.Sampling.Value.Markets {
		other := in.Shock
		other.Market.Value = market
		stress, err := other.stress()
		if err != nil {
			return graph.None{}, err
		}
		var demand ceto.Demand
		demand.Add(stress.others, 0, stress.Policy)
		demand.Add(stress.priced, 0, stress.Policy)
		outflows = append(outflows, demand.Outflows)
		premiums = append(premiums, stress.Market.Absorb(demand.Sales.Corporate).PremiumBps)
	}
	deviation := func(values []float64) float64 {
		if len(values) < 2 {
			return 0
		}
		return stat.StdDev(values, nil)
	}
	rows := rep.Rows(in.Shock.Scenario, events.System)
	rows.Add("outflows_se", deviation(outflows))
	rows.Add("premium_se_bps", deviation(premiums))
	return graph.None{}, nil
}
