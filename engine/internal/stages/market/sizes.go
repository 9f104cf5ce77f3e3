package market

import (
	"github.com/riskmon/riskmon/engine/internal/graph"
	"github.com/riskmon/riskmon/engine/internal/metric"
	"github.com/riskmon/riskmon/engine/internal/stages"
	"github.com/riskmon/riskmon/engine/scenario"
	"github.com/riskmon/riskmon/events"
)

var metrics = []metric.Metric{
	metric.New("yield_move", "Rate shock", metric.Points, "The parallel move of yields, which run.rate_shock sets."),
	metric.New("window_days", "Window of recent moves", metric.Days,
		"The business days of market moves that make the observed shock, which run.shock_days sets."),
}

type sizesInput struct {
	Market graph.Optional[scenario.Market]
	Params stages.RunParams
}

func reportSizes(in sizesInput, rep *graph.Report) (graph.None, error) {
	if in.Market.OK() {
		rep.Rows(stages.RateShock, events.System).Add("yield_move", in.Params.RateShock)
		rep.Rows(stages.Observed, events.System).Add("window_days", float64(in.Params.ShockDays))
	}
	return graph.None{}, nil
}
