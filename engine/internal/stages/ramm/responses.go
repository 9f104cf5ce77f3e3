package ramm

import (
	"github.com/riskmon/riskmon/engine/internal/graph"
	"github.com/riskmon/riskmon/engine/internal/stages"
	"github.com/riskmon/riskmon/engine/ramm"
)

type responseInput struct {
	US      graph.Optional[*ramm.Posterior]
	CA      graph.Part[*ramm.Posterior]
	Impulse float64
}

func responses(r *graph.Run) {
	impulse := graph.Params[ramm.Params](r).Simulation.Impulse
	in := responseInput{graph.Maybe(USBlock.Of(r)), CABlock.Of(r), impulse}
	graph.Stage(r, "ramm/responses", in, reportResponses)
}

func reportResponses(in responseInput, rep *graph.Report) (graph.None, error) {
	responses, err := ramm.Respond(ramm.Model{in.US.Value, in.CA.Value}, in.Impulse)
	for _, response := range responses {
		variable := response.Variable.String()
		if response.Variable == ramm.Output {
			variable = "gdp"
		}
		rows := rep.Rows("response_"+regimeNames[response.Regime], stages.CA)
		addQuantiles(rows, variable+"_to_"+response.Origin.String()+"_stress", response.Horizon, response.Effect)
	}
	return graph.None{}, err
}

func addQuantiles(rows graph.Rows, stem string, horizon int, q ramm.Quantiles) {
	rows.At(stem+"_p05", horizon, q.P05)
	rows.At(stem+"_p50", horizon, q.P50)
	rows.At(stem+"_p95", horizon, q.P95)
}
