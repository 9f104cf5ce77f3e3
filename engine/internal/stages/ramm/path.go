package ramm

import (
	"slices"

	"github.com/riskmon/riskmon/engine/internal/graph"
	"github.com/riskmon/riskmon/engine/internal/stages"
	"github.com/riskmon/riskmon/engine/ramm"
	"github.com/riskmon/riskmon/engine/scenario"
	"github.com/riskmon/riskmon/events"
)

type pathInput struct {
	Scenario string
	Path     graph.Part[scenario.Path]
}

// ReportPath writes the rows that describe a scenario's path.
func ReportPath(r *graph.Run, name string, path graph.Part[scenario.Path]) {
	graph.Stage(r, "ramm/"+name, pathInput{name, path}, reportPath)
}

func reportPath(in pathInput, rep *graph.Report) (graph.None, error) {
	var worst ramm.Extremes
	for _, month := range in.Path.Value {
		worst.GDPTrough = min(worst.GDPTrough, month.CA.RealGDP()-1)
		worst.UnemploymentPeak = max(worst.UnemploymentPeak, month.CA.Unemployment)
	}
	writePath(rep, in.Scenario, in.Path.Value, worst)
	return graph.None{}, nil
}

type tailInput struct {
	Outlook graph.Part[*ramm.Outlook]
	Home    scenario.Country
}

// reportTail describes the simulated adverse scenario, and its Monte Carlo errors.
func reportTail(in tailInput, rep *graph.Report) (graph.None, error) {
	o, home := in.Outlook.Value, ramm.CountryOf(in.Home)
	writePath(rep, stages.Adverse, o.Adverse, o.Extremes)
	ca, market := rep.Rows(stages.Adverse, stages.CA), rep.Rows(stages.Adverse, "market")
	troughError := o.StandardError(func(s *ramm.Section) float64 { return s.Extremes.GDPTrough })
	ca.Add("gdp_trough_se", troughError)
	peakError := o.StandardError(func(s *ramm.Section) float64 { return s.Extremes.UnemploymentPeak })
	ca.Add("unemployment_peak_se", peakError)
	market.Add("spread_shock_se", o.StandardError(func(s *ramm.Section) float64 { return s.Markets[home].Spread }))
	market.Add("equity_shock_se", o.StandardError(func(s *ramm.Section) float64 { return s.Markets[home].Equity }))
	if troughError > largestTroughError {
		rep.Status(stages.CA, events.NotConverged,
			"the adverse GDP trough has a Monte Carlo error of over 0.5 points; raise ramm.simulation.draws and paths")
	}
	return graph.None{}, nil
}

// largestTroughError is the standard error from which two seeds may well differ by over a point.
const largestTroughError = 0.005

func writePath(rep *graph.Report, name string, path scenario.Path, worst ramm.Extremes) {
	us, ca := rep.Rows(name, stages.US), rep.Rows(name, stages.CA)
	for h, month := range path {
		if !slices.Contains(ramm.FanHorizons(), h) {
			continue
		}
		ca.At("gdp_change", h, month.CA.Output-1)
		ca.At("house_price_change", h, month.CA.HousePrices-1)
		ca.At("equity_change", h, month.CA.Equity-1)
		ca.At("unemployment", h, month.CA.Unemployment)
		ca.At("short_rate", h, month.CA.ShortRate)
		ca.At("long_rate", h, month.CA.LongRate)
		ca.At("spread", h, month.CA.Spread)
		ca.At("stress", h, month.CA.Stress)
		us.At("output_change", h, month.US.Output-1)
		us.At("stress", h, month.US.Stress)
	}
	ca.Add("gdp_trough", worst.GDPTrough)
	ca.Add("unemployment_peak", worst.UnemploymentPeak)
}
