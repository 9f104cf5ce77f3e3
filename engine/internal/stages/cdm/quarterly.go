package cdm

import (
	"slices"

	"github.com/riskmon/riskmon/engine/cdm"
	"github.com/riskmon/riskmon/engine/internal/graph"
	"github.com/riskmon/riskmon/engine/internal/stages"
	"github.com/riskmon/riskmon/engine/state"
)

// Quarterly returns the quarterly means, from first up to end, of a driver or of a series of the
// catalogue, for other models that are built on CDM. It also returns the id that it read.
func Quarterly(v *state.View, rep *graph.Report, name string, first, end int) (cdm.Series, string) {
	source := driverSource{id: name}
	if i := slices.IndexFunc(driverSources, func(s driverSource) bool { return string(s.driver) == name }); i >= 0 {
		source = driverSources[i]
	}
	id := stages.OrStandIn(v, rep, source.id)
	series := quarterlyMeans(v, id, first, end)
	if source.less != "" {
		series = subtractQuarters(series, quarterlyMeans(v, source.less, first, end))
	}
	series.Name = name
	return series, id
}
