package ramm

import (
	"slices"

	"github.com/riskmon/riskmon/engine/internal/graph"
	"github.com/riskmon/riskmon/engine/internal/stages"
	"github.com/riskmon/riskmon/engine/ramm"
	"github.com/riskmon/riskmon/engine/scenario"
)

type pathInput struct {
	Scenario string
	Path     graph.Part[scenario.Path]
}

// ReportPath writes the rows that describe a scenario's path.
func ReportPath(r *graph.Run, name string, path graph.Part[scenario.Path]) {
	graph.Stage(r, "ramm/"+name, pathInput{name, path}, reportPath)
}

func reportPath(in pathInput, rep *graph.Report) (graph.None, error) {
	us, ca := rep.Rows(in.Scenario, stages.US), rep.Rows(in.Scenario, stages.CA)
	var trough, peak float64
	for h, month := range in.Path.Value {
		trough = min(trough, month.CA.Output-1)
		peak = max(peak, month.CA.Unemployment)
		if !slices.Contains(ramm.FanHorizons(), h) {
			continue
		}
		ca.At("gdp_change", h, month.CA.Output-1)
		ca.At("house_price_change", h, month.CA.HousePrices-1)
		ca.At("equity_change", h, month.CA.Equity-1)
		ca.At("unemployment", h, month.CA.Unemployment)
		ca.At("short_rate", h, month.CA.ShortRate)
		ca.At("long_rate", h, month.CA.LongRate)
		ca.At("spread", h, month.CA.Spread)
		ca.At("stress", h, month.CA.Stress)
		us.At("output_change", h, month.US.Output-1)
		us.At("stress", h, month.US.Stress)
	}
	ca.Add("gdp_trough", trough)
	ca.Add("unemployment_peak", peak)
	return graph.None{}, nil
}
