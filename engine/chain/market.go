package chain

import (
	"fmt"

	"github.com/riskmon/riskmon/engine/scenario"
	"github.com/riskmon/riskmon/engine/state"
	"github.com/riskmon/riskmon/events"
)

const percent = 0.01

// quote is a series today and at the start of the shock window.
type quote struct{ now, then float64 }

func (q quote) change() float64 { return q.now - q.then }

// marketReader takes each figure from the first usable series in a list, and says when that is a stand-in.
type marketReader struct {
	view  *state.View
	rep   *report
	start events.Date
}

func (m marketReader) quote(id string) (quote, error) {
	series, err := m.view.Fresh(id)
	if err != nil {
		return quote{}, err
	}
	entry, _ := m.view.Catalogue().Lookup(id)
	i := series.IndexAt(m.start)
	if i < 0 || state.IsStale(entry, series.Periods[i], m.start) {
		return quote{}, &state.Unusable{Code: events.MissingInput, Message: id + " does not reach back to the start of the shock window"}
	}
	return quote{series.Last(), series.Values[i]}, nil
}

func (m marketReader) first(ids ...string) (quote, error) {
	var preferred error
	for _, id := range ids {
		q, err := m.quote(id)
		if err == nil {
			if preferred != nil {
				m.rep.problem(ids[0], fmt.Errorf("%w; %s stands in", preferred, id))
			}
			return q, nil
		}
		if preferred == nil {
			preferred = err
		}
	}
	return quote{}, preferred
}

// spread returns the first usable difference, floored at zero. An empty second id means that the first is a spread already.
func (m marketReader) spread(what string, pairs ...[2]string) float64 {
	var preferred error
	for _, pair := range pairs {
		rate, err := m.quote(pair[0])
		var base quote
		if err == nil && pair[1] != "" {
			base, err = m.quote(pair[1])
		}
		if err == nil {
			if preferred != nil {
				m.rep.problem(pairs[0][0], fmt.Errorf("%w; %s stands in", preferred, pair[0]))
			}
			return max(rate.now-base.now, 0) * percent
		}
		if preferred == nil {
			preferred = err
		}
	}
	m.rep.problem(pairs[0][0], fmt.Errorf("%w; the %s is taken as zero", preferred, what))
	return 0
}

func (f *Front) readMarket(v *state.View, rep *report) (scenario.Market, error) {
	m := marketReader{v, rep, v.Day().AddBusinessDays(-f.params.Run.ShockDays)}
	var market scenario.Market
	var failures []error
	need := func(ids ...string) quote {
		q, err := m.first(ids...)
		failures = append(failures, err)
		return q
	}

	vix := need("us.vix")
	market.Shock.VIX, market.Conditions.VIX = vix.change(), vix.now
	equity := need("ca.equity", "us.equity", "us.nasdaq")
	for i, ids := range [...][]string{
		{"ca.yield_2y", "ca.yield_5y", "us.yield_2y", "ca.yield_10y", "us.yield_10y"},
		{"ca.yield_5y", "ca.yield_10y", "us.yield_5y", "us.yield_10y"},
		{"ca.yield_10y", "ca.yield_5y", "us.yield_10y"},
		{"ca.yield_long", "ca.yield_10y", "us.yield_10y"},
	} {
		market.Shock.Rates[i] = need(ids...).change() * percent
	}
	for i, rating := range [...]string{"aaa", "aa", "a", "bbb", "bb", "b", "ccc"} {
		grade := "us.spread.investment_grade"
		if i > 3 {
			grade = "us.spread.high_yield"
		}
		spread := need("us.spread."+rating, grade, "us.spread.baa")
		market.Shock.Spreads[i], market.Conditions.Spreads[i] = spread.change()*percent, spread.now*percent
	}
	market.Conditions.BillRate = need("ca.bill_1m", "ca.bill_3m", "us.bill_1m", "us.bill_3m").now * percent
	for _, err := range failures {
		if err != nil {
			return market, err
		}
	}
	market.Shock.Equity = equity.now/equity.then - 1
	market.Conditions.RepoSpread = m.spread("repo spread", [2]string{"ca.repo", "ca.bill_1m"}, [2]string{"us.repo", "us.bill_1m"})
	market.Conditions.FundingSpread = m.spread("funding spread",
		[2]string{"ca.libor_3m", "ca.bill_3m"}, [2]string{"us.ted"}, [2]string{"us.paper_3m", "us.bill_3m"}, [2]string{"ca.repo", "ca.bill_1m"})
	return market, nil
}
