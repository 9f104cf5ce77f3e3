package cdm

import (
	"github.com/riskmon/riskmon/engine/cdm"
	"github.com/riskmon/riskmon/engine/internal/graph"
	"github.com/riskmon/riskmon/engine/internal/stages"
	"github.com/riskmon/riskmon/engine/state"
)

// readMonthStart gives the drivers' levels at the end of last month.
func readMonthStart(v *state.View, rep *graph.Report, p *cdm.Params) (cdm.Today, error) {
	month := v.Day().Month()
	start := cdm.Today{Month: float64(month)}
	for _, source := range driversInUse(p) {
		series := v.Series(stages.OrStandIn(v, rep, source.id))
		known := stages.CountBefore(series, month)
		if known > 0 && source.driver.IsIndex() {
			*source.driver.In(&start.Levels) = series.Values[known-1]
		}
	}
	return start, nil
}
