// Package cdm estimates the corporate default model and projects non-performing loans along a path.
package cdm

import (
	"slices"

	"github.com/riskmon/riskmon/engine/cdm"
	"github.com/riskmon/riskmon/engine/internal/graph"
	"github.com/riskmon/riskmon/engine/internal/stages"
	"github.com/riskmon/riskmon/engine/internal/stages/standing"
	"github.com/riskmon/riskmon/engine/scenario"
	"github.com/riskmon/riskmon/events"
)

var (
	// History is each sector's loans and their drivers, by quarter.
	History = graph.NewInput[cdm.Data]("LoanHistory")
	// Today is the drivers' latest levels.
	Today = graph.NewInput[cdm.Today]("LoanToday")
	// monthStart is Today as it stood when the month began, for paths that start there.
	monthStart = graph.NewInput[cdm.Today]("LoanMonthStart")
)

// Model is the corporate default model.
var Model = graph.Model{
	Name:    "cdm",
	Title:   "Corporate Default Model (CDM)",
	Metrics: metrics(),
	Inputs:  []graph.Port{History, Today, monthStart},
	Gather: func(s *graph.Source) {
		params := graph.Params[cdm.Params](s.Run)
		History.Read(s, "cdm/history", graph.With(params, readHistory))
		Today.Read(s, "cdm/today", graph.With(params, readToday))
		monthStart.Read(s, "cdm/month_start", graph.With(params, readMonthStart))
	},
	Compute: func(r *graph.Run) {
		for _, s := range standing.Scenarios(r) {
			Forecast(r, s)
		}
	},
}

// Forecast projects every sector along a scenario's path.
func Forecast(r *graph.Run, s stages.Scenario) graph.Part[*cdm.Forecast] {
	in := estimateInput{History.Of(r), *graph.Params[cdm.Params](r), stages.Seed(r)}
	model := graph.Stage(r, "cdm/estimate", in, estimate)
	start := Today.Of(r)
	if s.Monthly {
		start = monthStart.Of(r)
	}
	return graph.Stage(r, "cdm/"+s.Name, forecastInput{model, start, s.Path, s.Name}, forecast)
}

type estimateInput struct {
	Data   graph.Part[cdm.Data]
	Params cdm.Params
	Seed   uint64
}

func estimate(in estimateInput, rep *graph.Report) (*cdm.Model, error) {
	model, err := cdm.Estimate(in.Params, in.Data.Value, in.Seed)
	if err != nil {
		return nil, err
	}
	for _, problem := range model.Problems {
		rep.Problem(problem.Sector, problem.Err)
	}
	for _, sector := range model.Sectors {
		restrained := sector.Total.Restrained || sector.Bad.Restrained
		rep.Rows(stages.Observed, sector.Name).Flag("restrained", restrained)
	}
	rep.Rows(stages.Observed, events.System).Add("sample_quarters", float64(model.Quarters))
	return model, nil
}

type forecastInput struct {
	Model    graph.Part[*cdm.Model]
	Today    graph.Part[cdm.Today]
	Path     graph.Part[scenario.Path]
	Scenario string
}

// WithUSHousePrices gives Canada's house prices to a path that leaves the US ones out, as RAMM's
// do. Property loans would otherwise meet a housing bust with their collateral untouched.
func WithUSHousePrices(path scenario.Path) scenario.Path {
	if slices.ContainsFunc(path, func(m scenario.Month) bool { return m.US.HousePrices != 1 }) {
		return path
	}
	path = slices.Clone(path)
	for h := range path {
		path[h].US.HousePrices = path[h].CA.HousePrices
	}
	return path
}

func forecast(in forecastInput, rep *graph.Report) (*cdm.Forecast, error) {
	projected, err := in.Model.Value.Project(in.Today.Value, WithUSHousePrices(in.Path.Value))
	if err != nil {
		return nil, err
	}
	for _, problem := range projected.Problems {
		rep.Problem(problem.Sector, problem.Err)
	}
	for i := range projected.Sectors {
		sector := &projected.Sectors[i]
		if sector.Held {
			rep.Statusf(sector.Name, events.OutOfRange,
				"the drivers of %s move far beyond the estimation sample, so their effect is capped", sector.Name)
		}
		rows := rep.Rows(in.Scenario, sector.Name)
		rows.Add("npl_ratio", sector.Ratio[0])
		rows.Add("npl_ratio_peak", slices.Max(sector.Ratio[1:]))
		for q := 4; q <= projected.Quarters; q += 4 {
			rows.At("npl_ratio", 3*q, sector.Ratio[q])
			low, high := projected.Band(sector, q, 0.05)
			rows.At("npl_ratio_p05", 3*q, low)
			rows.At("npl_ratio_p95", 3*q, high)
		}
	}
	rep.Rows(in.Scenario, events.System).Add("paths_kept", float64(len(projected.Kept)))
	return projected, nil
}
