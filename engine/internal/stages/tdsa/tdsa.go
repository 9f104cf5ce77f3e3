// Package tdsa projects the banks' income and capital along a path, from CDM's and HRAM's default rates.
package tdsa

import (
	"errors"
	"slices"

	"github.com/riskmon/riskmon/engine/book"
	"github.com/riskmon/riskmon/engine/cdm"
	"github.com/riskmon/riskmon/engine/internal/graph"
	"github.com/riskmon/riskmon/engine/internal/stages"
	"github.com/riskmon/riskmon/engine/internal/stages/books"
	cdmstage "github.com/riskmon/riskmon/engine/internal/stages/cdm"
	hramstage "github.com/riskmon/riskmon/engine/internal/stages/hram"
	"github.com/riskmon/riskmon/engine/internal/stages/standing"
	"github.com/riskmon/riskmon/engine/internal/stages/usbanks"
	"github.com/riskmon/riskmon/engine/scenario"
	"github.com/riskmon/riskmon/engine/tdsa"
	"github.com/riskmon/riskmon/events"
)

// Model is the top-down solvency assessment.
var Model = graph.Model{
	Name:    "tdsa",
	Title:   "Top-Down Solvency Assessment (TDSA)",
	Metrics: metrics,
	Compute: func(r *graph.Run) {
		for _, s := range standing.Scenarios(r) {
			Projections(r, s)
		}
	},
}

// Projections takes a scenario through firms and households to the banks, in the order of the book.
func Projections(r *graph.Run, s stages.Scenario) graph.Part[[]tdsa.Projection] {
	if usbanks.AreBankBook(r) {
		return fromPanel(r, s)
	}
	in := solvencyInput{Banks: books.Banks.Of(r), Path: s.Path, Params: *graph.Params[tdsa.Params](r), Scenario: s.Name}
	r.Together(
		func(r *graph.Run) { in.Defaults = graph.Maybe(cdmstage.Forecast(r, s)) },
		func(r *graph.Run) { in.Households = graph.Maybe(hramstage.Cycles(r, s)) },
	)
	return graph.Stage(r, "tdsa/"+s.Name, in, projectSolvency)
}

type solvencyInput struct {
	Banks      graph.Part[books.BankBook]
	Path       graph.Part[scenario.Path]
	Defaults   graph.Optional[*cdm.Forecast]
	Households graph.Optional[[]tdsa.Cycle]
	Params     tdsa.Params
	Scenario   string
}

// cycles takes household sectors from HRAM and the rest from CDM, which also stands in where HRAM has no answer.
func (in solvencyInput) cycles(rep *graph.Report) []tdsa.Cycle {
	cycles := slices.Clone(in.Households.Value)
	find := func(sector string) int {
		return slices.IndexFunc(cycles, func(c tdsa.Cycle) bool { return c.Sector == sector })
	}
	if i := find(book.Consumer); i >= 0 {
		cycles = append(cycles, tdsa.Cycle{Sector: book.Cards, Past: cycles[i].Past, Ahead: cycles[i].Ahead})
	}
	if !in.Defaults.OK() {
		return cycles
	}
	for _, sector := range in.Defaults.Value.Sectors {
		if find(sector.Name) >= 0 {
			continue
		}
		if sector.Name == book.Mortgages || sector.Name == book.Consumer {
			rep.Statusf(sector.Name, events.MissingInput,
				"HRAM has no arrears for %s, so CDM's rates stand in", sector.Name)
		}
		past := cdm.DefaultRates(sector.Past)
		cycles = append(cycles, tdsa.Cycle{Sector: sector.Name, Past: past, Ahead: sector.DefaultRate[1:]})
	}
	return cycles
}

func projectSolvency(in solvencyInput, rep *graph.Report) ([]tdsa.Projection, error) {
	cycles := in.cycles(rep)
	if len(cycles) == 0 {
		return nil, errors.New("neither CDM nor HRAM gave default rates")
	}
	path := in.Path.Value[:min(len(in.Path.Value), 3*cdm.Horizon+1)]
	projections, err := tdsa.Project(in.Params, in.Banks.Value.Banks, path, cycles)
	if err != nil {
		return nil, err
	}
	reportProjections(rep, in.Scenario, projections)
	return projections, nil
}

func reportProjections(rep *graph.Report, scenario string, projections []tdsa.Projection) {
	system := make([]tdsa.Quarter, len(projections[0].Quarters))
	for _, bank := range projections {
		for _, loan := range bank.Quarters[0].Loans {
			if loan.Follows == "" {
				rep.Statusf(loan.Sector, events.MissingInput,
					"no model gave default rates for %s, so its PD is not stressed", loan.Sector)
			}
		}
		for t := range bank.Quarters {
			addQuarter(&system[t], &bank.Quarters[t])
		}
		reportSolvency(rep.Rows(scenario, bank.Bank), bank.Quarters, 4)
	}
	rows := rep.Rows(scenario, events.System)
	reportSolvency(rows, system, 1)
	reportIncome(rows, system)
}
