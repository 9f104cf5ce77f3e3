package stages

import (
	"fmt"

	"github.com/riskmon/riskmon/engine/internal/graph"
	"github.com/riskmon/riskmon/engine/state"
)

// standIns names, for series that FRED and Valet lack or cut short, a coarser one that they serve.
var standIns = map[string]string{
	"us.equity":       "us.equity_monthly",
	"ca.equity":       "ca.equity_monthly",
	"ca.gdp":          "ca.gdp_quarterly",
	"ca.house_prices": "ca.house_prices_quarterly",
}

// ampleHistoryDays is more than the ten years that FRED serves of a licensed series,
// with room for what a feed adds.
const ampleHistoryDays = 20 * 365

// OrStandIn returns the series to estimate on: the one asked for, unless that is absent, stale or short
// and its stand-in is not. A stand-in has another base, so it replaces the series whole.
func OrStandIn(v *state.View, rep *graph.Report, id string) string {
	if standIns[id] == "" {
		return id
	}
	standIn, err := v.Fresh(standIns[id])
	if err != nil {
		return id
	}
	series, err := v.Fresh(id)
	if err == nil {
		if v.Day()-series.Periods[0] >= ampleHistoryDays || series.Periods[0] <= standIn.Periods[0] {
			return id
		}
		err = Lacking("%s begins only on %s", id, series.Periods[0])
	}
	rep.Problem(id, fmt.Errorf("%w; %s stands in", err, standIns[id]))
	return standIns[id]
}
