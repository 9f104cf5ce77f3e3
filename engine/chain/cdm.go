package chain

import (
	"slices"

	"github.com/riskmon/riskmon/engine/cdm"
	"github.com/riskmon/riskmon/engine/scenario"
	"github.com/riskmon/riskmon/events"
)

func cdmStages(r *run, in Inputs, name string, path Part[scenario.Path]) Part[*cdm.Forecast] {
	c := &in.Calibration.Value
	model := stage(r, "cdm/estimate", loanModelInput{in.LoanHistory, c.CDM, c.Run.Seed}, estimateLoans)
	return stage(r, "cdm/"+name, loanForecastInput{model, in.LoanToday, path, name}, forecastLoans)
}

type loanModelInput struct {
	Data   Part[cdm.Data]
	Params cdm.Params
	Seed   uint64
}

func estimateLoans(in loanModelInput, rep *report) (*cdm.Model, error) {
	model, err := cdm.Estimate(in.Params, in.Data.Value, in.Seed)
	if err != nil {
		return nil, err
	}
	for _, problem := range model.Problems {
		rep.problem(problem.Sector, problem.Err)
	}
	for _, sector := range model.Sectors {
		rep.rows(Observed, sector.Name).flag("restrained", sector.Total.Restrained || sector.Bad.Restrained)
	}
	rep.rows(Observed, events.System).add("sample_quarters", float64(model.Quarters))
	return model, nil
}

type loanForecastInput struct {
	Model    Part[*cdm.Model]
	Today    Part[cdm.Today]
	Path     Part[scenario.Path]
	Scenario string
}

// withUSHousePrices gives Canada's house prices to a path that leaves the US ones out, as RAMM's
// do. Property loans would otherwise meet a housing bust with their collateral untouched.
func withUSHousePrices(path scenario.Path) scenario.Path {
	if slices.ContainsFunc(path, func(m scenario.Month) bool { return m.US.HousePrices != 1 }) {
		return path
	}
	path = slices.Clone(path)
	for h := range path {
		path[h].US.HousePrices = path[h].CA.HousePrices
	}
	return path
}

func forecastLoans(in loanForecastInput, rep *report) (*cdm.Forecast, error) {
	forecast, err := in.Model.Value.Project(in.Today.Value, withUSHousePrices(in.Path.Value))
	if err != nil {
		return nil, err
	}
	for _, problem := range forecast.Problems {
		rep.problem(problem.Sector, problem.Err)
	}
	for i := range forecast.Sectors {
		sector := &forecast.Sectors[i]
		if sector.Held {
			rep.status(sector.Name, events.OutOfRange, "the drivers of "+sector.Name+" move far beyond the estimation sample, so their effect is capped")
		}
		rows := rep.rows(in.Scenario, sector.Name)
		rows.add("npl_ratio", sector.Ratio[0])
		rows.add("npl_ratio_peak", slices.Max(sector.Ratio[1:]))
		for q := 4; q <= forecast.Quarters; q += 4 {
			rows.at("npl_ratio", 3*q, sector.Ratio[q])
			low, high := forecast.Band(sector, q, 0.05)
			rows.at("npl_ratio_p05", 3*q, low)
			rows.at("npl_ratio_p95", 3*q, high)
		}
	}
	rep.rows(in.Scenario, events.System).add("paths_kept", float64(len(forecast.Kept)))
	return forecast, nil
}
