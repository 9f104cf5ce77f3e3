package standing

import (
	"github.com/riskmon/riskmon/engine/internal/graph"
	"github.com/riskmon/riskmon/engine/internal/stages/market"
	"github.com/riskmon/riskmon/engine/ramm"
	"github.com/riskmon/riskmon/engine/scenario"
)

// The places of the BBB rating in a scenario.ByRating, and of ten years in a scenario.ByKeyRate.
const bbb, tenYears = 3, 2

type worstQuarterInput struct {
	Path   graph.Part[scenario.Path]
	Today  graph.Part[scenario.Market]
	Home   scenario.Country
	Params ramm.MarketParams
}

func applyWorstQuarter(in worstQuarterInput, _ *graph.Report) (scenario.Market, error) {
	quarter, err := ramm.WorstQuarterIn(in.Home, in.Params, in.Path.Value)
	return quarter.Market(in.Today.Value.Conditions, in.Params), err
}

// floored lets no price do better than in the given multiple of the record, or in the observed
// quarter: the books are as filed and have yet to show that. So no move is ever a gain.
func floored(own, observed scenario.Market, record scenario.Record, multiple float64) scenario.Market {
	return own.AtLeast(observed).AtLeast(record.Market(multiple, observed.Conditions))
}

type appliedInput struct {
	Scenario       string
	Own, Observed  graph.Part[scenario.Market]
	Record         scenario.Record
	RecordMultiple float64
	// BBBBeta turns the move in the BBB spread back into that of the macro paths' spread.
	BBBBeta float64
}

// applied returns the market that funds and banks face in a scenario whose own worst quarter is given.
func applied(
	r *graph.Run, name string, own graph.Part[scenario.Market], recordMultiple float64,
) graph.Part[scenario.Market] {
	in := appliedInput{
		Scenario:       name,
		Own:            own,
		Observed:       market.Observed.Of(r),
		Record:         graph.Params[scenario.Params](r).Record,
		RecordMultiple: recordMultiple,
		BBBBeta:        graph.Params[ramm.Params](r).Market.SpreadBetas[bbb],
	}
	return graph.Stage(r, "ramm/market/"+name, in, reportMarket)
}

func reportMarket(in appliedInput, rep *graph.Report) (scenario.Market, error) {
	m := floored(in.Own.Value, in.Observed.Value, in.Record, in.RecordMultiple)
	rows := rep.Rows(in.Scenario, "market")
	rows.Add("short_rate_shock", m.Conditions.BillRate-in.Observed.Value.Conditions.BillRate)
	rows.Add("long_rate_shock", m.Shock.Rates[tenYears])
	if in.BBBBeta > 0 {
		rows.Add("spread_shock", m.Shock.Spreads[bbb]/in.BBBBeta)
	}
	rows.Add("equity_shock", m.Shock.Equity)
	rows.Add("vix", m.Conditions.VIX)
	rows.Add("funding_spread", m.Conditions.FundingSpread)
	return m, nil
}
