// Package market reads the observed scenario: the moves of the shock window, and today's conditions.
package market

import (
	"github.com/riskmon/riskmon/engine/internal/graph"
	"github.com/riskmon/riskmon/engine/internal/stages"
	"github.com/riskmon/riskmon/engine/internal/stages/books"
	"github.com/riskmon/riskmon/engine/ramm"
	"github.com/riskmon/riskmon/engine/scenario"
	"github.com/riskmon/riskmon/engine/state"
)

var (
	// Observed is the Canadian market, in which the funds invest.
	Observed = graph.NewInput[scenario.Market]("Market")
	// abroad is the market of a bank book whose home is not Canada.
	abroad = graph.NewInput[scenario.Market]("HomeMarket")
)

// Model reports the size of the shocks, so that no label has to state it.
var Model = graph.Model{
	Name:    "market",
	Title:   "Market shocks",
	Metrics: metrics,
	Inputs:  []graph.Port{Observed, Earlier, abroad},
	Gather:  gather,
	Compute: func(r *graph.Run) {
		in := sizesInput{graph.Maybe(Observed.Of(r)), *graph.Params[stages.RunParams](r)}
		graph.Stage(r, "market/sizes", in, reportSizes)
	},
}

// AtHome returns the observed market of the bank book's home economy.
func AtHome(r *graph.Run) graph.Part[scenario.Market] {
	if books.Home(r) == scenario.Canada {
		return Observed.Of(r)
	}
	return abroad.Of(r)
}

// window is a country's market over a number of business days.
type window struct {
	home scenario.Country
	days int
	// betas is each rating's move for a unit move in the Baa spread.
	betas scenario.ByRating
}

func gather(s *graph.Source) {
	days := graph.Params[stages.RunParams](s.Run).ShockDays
	betas := graph.Params[ramm.Params](s.Run).Market.SpreadBetas
	Observed.Read(s, "market", window{scenario.Canada, days, betas}.read)
	Earlier.Read(s, "ceto/earlier_market", window{scenario.Canada, days, betas}.readEarlier)
	if home := books.Home(s.Run); home != scenario.Canada {
		abroad.Read(s, "market/"+home.String(), window{home, days, betas}.read)
		return
	}
	s.Forget("market/")
	abroad.Set(s, graph.Part[scenario.Market]{})
}

// keyRateSources lists, best first, the series for each of scenario.KeyRateYears.
var keyRateSources = [...][]string{
	{"ca.yield_2y", "ca.yield_5y", "us.yield_2y", "ca.yield_10y", "us.yield_10y"},
	{"ca.yield_5y", "ca.yield_10y", "us.yield_5y", "us.yield_10y"},
	{"ca.yield_10y", "ca.yield_5y", "us.yield_10y"},
	{"ca.yield_long", "ca.yield_10y", "us.yield_10y"},
}

const baaSpread = "us.spread.baa"

// ratingSources holds the spread for each of scenario.Ratings, and the broader one that stands in.
var ratingSources = [...]struct{ rating, grade string }{
	{"us.spread.aaa", "us.spread.investment_grade"},
	{"us.spread.aa", "us.spread.investment_grade"},
	{"us.spread.a", "us.spread.investment_grade"},
	{"us.spread.bbb", "us.spread.investment_grade"},
	{"us.spread.bb", "us.spread.high_yield"},
	{"us.spread.b", "us.spread.high_yield"},
	{"us.spread.ccc", "us.spread.high_yield"},
}

// bonds returns the moves in yields and spreads, and the spreads' closing levels.
// Where only the Baa spread is left to stand in, a rating moves by its beta times as much.
func (m *quoter) bonds(betas scenario.ByRating) (shock scenario.Shock, spreads scenario.ByRating) {
	for i, ids := range keyRateSources {
		shock.Rates[i] = m.need(ids...).change() * stages.Percent
	}
	for i, source := range ratingSources {
		spread := m.need(source.rating, source.grade, baaSpread)
		shock.Spreads[i] = spread.change() * stages.Percent
		if spread.id == baaSpread {
			shock.Spreads[i] *= betas[i]
		}
		spreads[i] = spread.now * stages.Percent
	}
	return shock, spreads
}

func (w window) read(v *state.View, rep *graph.Report) (scenario.Market, error) {
	m := quoter{view: v, rep: rep, start: v.Day().AddBusinessDays(-w.days), home: w.home}
	vix := m.need("us.vix")
	equity := m.need("ca.equity", "us.equity", "us.nasdaq")
	shock, spreads := m.bonds(w.betas)
	shock.VIX = vix.change()
	today := scenario.Conditions{VIX: vix.now, Spreads: spreads}
	today.BillRate = m.need("ca.bill_1m", "ca.bill_3m", "us.bill_1m", "us.bill_3m").now * stages.Percent
	if m.err != nil {
		return scenario.Market{}, m.err
	}
	shock.Equity = equity.now/equity.then - 1
	today.RepoSpread = m.spread("repo spread",
		spreadSource{"ca.repo", "ca.bill_1m"},
		spreadSource{"us.repo", "us.bill_1m"})
	today.FundingSpread = m.spread("funding spread",
		spreadSource{"ca.libor_3m", "ca.bill_3m"},
		spreadSource{rate: "us.ted"},
		spreadSource{"us.paper_3m", "us.bill_3m"},
		spreadSource{"ca.repo", "ca.bill_1m"})
	return scenario.Market{Shock: shock, Conditions: today}, nil
}
