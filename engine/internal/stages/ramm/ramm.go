// Package ramm estimates the macro model in the signal lane, and simulates its scenarios on a worker.
package ramm

import (
	"github.com/riskmon/riskmon/engine/internal/graph"
	"github.com/riskmon/riskmon/engine/ramm"
	"github.com/riskmon/riskmon/engine/scenario"
)

var (
	// USBlock and CABlock are the posteriors.
	USBlock = graph.NewInput[*ramm.Posterior]("USBlock")
	// CABlock depends on the US block's variables, not on its posterior.
	CABlock = graph.NewInput[*ramm.Posterior]("CABlock")
	// Recent is the months that scenarios start from.
	Recent = graph.NewInput[ramm.Data]("Macro")
	// AdversePath is empty unless a what-if replaces the simulated adverse path.
	AdversePath = graph.NewInput[scenario.Path]("AdversePath")
)

// Model is the regime and the macro scenarios.
var Model = graph.Model{
	Name:    "ramm",
	Title:   "Risk Amplification Macro Model (RAMM)",
	Metrics: metrics,
	Inputs:  []graph.Port{USBlock, CABlock, Recent, AdversePath},
	Signal:  signal,
	Gather:  gatherRecent,
	Compute: func(r *graph.Run) {
		responses(r)
		Adverse(r)
	},
}

// memory is what the last signal leaves for Gather to build the ragged edge from.
type memory struct{ history graph.Part[macroFeed] }
