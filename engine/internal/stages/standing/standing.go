// Package standing lists the macro scenarios that every run takes through the sector, fund and bank models.
package standing

import (
	"github.com/riskmon/riskmon/engine/internal/graph"
	"github.com/riskmon/riskmon/engine/internal/stages"
	rammstage "github.com/riskmon/riskmon/engine/internal/stages/ramm"
)

// Scenarios returns the standing scenarios.
func Scenarios(r *graph.Run) []stages.Scenario {
	return []stages.Scenario{rammstage.Adverse(r)}
}
