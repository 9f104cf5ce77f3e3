package usbanks

import (
	"github.com/riskmon/riskmon/engine/cdm"
	"github.com/riskmon/riskmon/engine/internal/graph"
	"github.com/riskmon/riskmon/engine/internal/stages"
	cdmstage "github.com/riskmon/riskmon/engine/internal/stages/cdm"
	"github.com/riskmon/riskmon/engine/internal/stages/standing"
	"github.com/riskmon/riskmon/engine/panel"
	"github.com/riskmon/riskmon/engine/ramm"
	"github.com/riskmon/riskmon/engine/scenario"
	"github.com/riskmon/riskmon/engine/state"
	"github.com/riskmon/riskmon/events"
)

// firstQuarter, 1980Q1, is five years before the first published charge-off rates.
const firstQuarter = 4 * 1980

// readHistory cuts every series at the last quarter of the charge-off rates, so that the result
// changes only when a quarter arrives or is revised. What was never fed is absent from it.
func readHistory(v *state.View, rep *graph.Report, p *panel.Params) (cdm.Data, error) {
	var data cdm.Data
	add := func(name string, end int) {
		series, _ := cdmstage.Quarterly(v, rep, name, firstQuarter, end)
		if _, known := data.Find(name); !known && len(series.Values) > 0 {
			data = append(data, series)
		}
	}
	today := v.Day().Month() / 3
	for _, rate := range p.ChargeOffs.Rates() {
		add(rate.Series, today)
	}
	end := 0
	for _, rate := range data {
		end = max(end, rate.End())
		if _, err := v.Fresh(rate.Name); err != nil {
			rep.Problem("", err)
		}
	}
	if end == 0 {
		end = today
	}
	for _, rate := range p.ChargeOffs.Rates() {
		add(rate.Loans, end)
	}
	for _, driver := range panel.Drivers() {
		add(string(driver), end)
	}
	return data, nil
}

// readMonthStart gives the price indices as they stood when the month began, as the standing
// scenarios' paths do. Commercial prices are quarterly, so their history ends at their newest level.
func readMonthStart(v *state.View, rep *graph.Report) (cdm.Today, error) {
	month := v.Day().Month()
	start := cdm.Today{Month: float64(month)}
	for _, driver := range []cdm.Driver{panel.Equity, panel.HousePrices} {
		_, id := cdmstage.Quarterly(v, rep, string(driver), 0, 0)
		*driver.In(&start.Levels), _, _ = stages.ValueOn(v, id, stages.MonthEnd(month-1))
	}
	return start, nil
}

// assumeStart lets the scenarios run on filings alone, from RAMM's assumed levels.
func assumeStart(s *graph.Source) {
	if standing.Start.Of(s.Run).OK() {
		return
	}
	assumed := graph.Params[ramm.Params](s.Run).Simulation.Satellites
	economy := scenario.Economy{
		Unemployment: assumed.Unemployment.Start, Spread: assumed.Spread.Start,
		ShortRate: assumed.ShortRate.Start, LongRate: assumed.LongRate.Start,
	}
	standing.Start.Set(s, graph.NewPart(scenario.Month{US: economy, CA: economy}, events.Observed))
	rep := graph.NewReport("panel/start")
	rep.Statusf("", events.MissingInput, "the economy has not been fed, so scenarios start from "+
		"unemployment of %.1f%% and a spread of %.1f points", 100*economy.Unemployment, 100*economy.Spread)
	s.Include(rep)
}
