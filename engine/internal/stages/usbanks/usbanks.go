// Package usbanks stresses every US bank from its FDIC filings, and ranks them. It holds two
// models, panel and depositrun, which share one book and one watch list.
// Without filings it reads nothing, and gives neither a row nor a status.
package usbanks

import (
	"slices"

	"github.com/riskmon/riskmon/engine/cdm"
	"github.com/riskmon/riskmon/engine/depositrun"
	"github.com/riskmon/riskmon/engine/internal/graph"
	"github.com/riskmon/riskmon/engine/internal/stages/standing"
	"github.com/riskmon/riskmon/engine/panel"
)

var (
	// Book is the banks that still file.
	Book = graph.NewInput[panel.Book]("USBanks")
	// Equations is what the panel says of their losses and income.
	Equations = graph.NewInput[panel.Model]("USBankEquations")

	history    = graph.NewInput[cdm.Data]("ChargeOffHistory")
	monthStart = graph.NewInput[cdm.Today]("ChargeOffStart")
	pastYields = graph.NewInput[depositrun.History]("PastYields")
	yields     = graph.NewInput[depositrun.Curve]("Yields")
)

// Model is the stress test. It may replace the bank book, so it is gathered straight after the books.
var Model = graph.Model{
	Name:    "panel",
	Title:   "The stress test of US banks",
	Metrics: slices.Concat(panelMetrics(), changeMetrics()),
	Inputs:  []graph.Port{Book, Equations, history, monthStart},
	Gather:  gatherFilings,
	Compute: func(r *graph.Run) {
		if !Fed(r) {
			return
		}
		list := watchList(r)
		graph.Stage(r, "panel/watch", list, reportStandings)
		for _, s := range standing.Scenarios(r) {
			in := outcomesInput{list, Test(r, s.Name, s.Path), s.Name}
			graph.Stage(r, "panel/watch/"+s.Name, in, reportOutcomes)
		}
	},
}

// RunModel is the deposit run. It is gathered after the scenarios.
var RunModel = graph.Model{
	Name:    "depositrun",
	Title:   "Deposit runs on US banks",
	Metrics: runMetrics(),
	Inputs:  []graph.Port{pastYields, yields},
	Gather: func(s *graph.Source) {
		if !Fed(s.Run) {
			unset(s, pastYields)
			unset(s, yields)
			s.Forget("depositrun/")
			return
		}
		pastYields.Read(s, "depositrun/past_yields", readPastYields)
		yields.Read(s, "depositrun/yields", readYields)
		assumeStart(s)
	},
	Compute: func(r *graph.Run) {
		if Fed(r) {
			graph.Stage(r, "depositrun/watch", runRowsInput{watchList(r), Runs(r)}, reportRuns)
		}
	},
}

// Fed reports whether the run has FDIC filings, usable or not.
func Fed(r *graph.Run) bool { return Book.Of(r).Hash != "" }

func unset[T any](s *graph.Source, input graph.Input[T]) { input.Set(s, graph.Part[T]{}) }
