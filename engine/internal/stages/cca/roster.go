package cca

import (
	"math"

	"github.com/riskmon/riskmon/engine/cca"
	"github.com/riskmon/riskmon/engine/internal/graph"
	"github.com/riskmon/riskmon/engine/internal/stages/firms"
	"github.com/riskmon/riskmon/engine/systemic"
	"github.com/riskmon/riskmon/events"
)

type rosterInput struct {
	Month  graph.Part[firms.Month]
	Past   graph.Part[firms.Past]
	Params graph.Part[cca.Params]
	// Debt weighs separate accounts as SRISK does.
	Debt graph.Part[systemic.Params]
}

// Roster runs contingent claims on the listed firms, if there are any.
func Roster(r *graph.Run) {
	if !firms.Followed(r) {
		return
	}
	graph.Stage(r, "cca/firms", rosterInput{
		Month:  firms.Current.Of(r),
		Past:   firms.Earlier.Of(r),
		Params: graph.ParamsPart[cca.Params](r),
		Debt:   graph.ParamsPart[systemic.Params](r),
	}, reportRoster)
}

// reportRoster measures the firms whose market value and accounts are both known, with no stand-in.
func reportRoster(in rosterInput, rep *graph.Report) (graph.None, error) {
	p := in.Params.Value
	panel := in.Month.Value.After(in.Past.Value, p.HistoryDays())
	panel = panel.Window(panel.Days(), p.HistoryDays())
	var sized []cca.Firm
	for i, figures := range in.Month.Value.Figures {
		if figures.Sized() {
			sized = append(sized, cca.Firm{
				ID:          panel.Firms[i].ID,
				Prices:      compound(panel.Firms[i].Values),
				MarketValue: new(figures.MarketValue),
				Liabilities: new(in.Debt.Value.Debt(figures.Balance)),
				CDS:         figures.CDS,
			})
		}
	}
	sector, refused := p.MeasureSector(sized)
	for _, refusal := range refused {
		rep.Status(refusal.Entity, events.InvalidInput, refusal.Reason)
	}
	if sector != nil {
		addSector(rep, firms.Total, sector)
	}
	return graph.None{}, nil
}

// compound returns prices, free of splits, for the days that have a return.
func compound(returns []float64) []float64 {
	prices := append(make([]float64, 0, len(returns)+1), 1)
	for _, r := range returns {
		if !math.IsNaN(r) {
			prices = append(prices, prices[len(prices)-1]*math.Exp(r))
		}
	}
	return prices
}
