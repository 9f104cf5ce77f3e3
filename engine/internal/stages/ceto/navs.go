package ceto

import (
	"slices"

	"github.com/riskmon/riskmon/engine/book"
	"github.com/riskmon/riskmon/engine/ceto"
	"github.com/riskmon/riskmon/engine/internal/graph"
	"github.com/riskmon/riskmon/engine/internal/stages"
	"github.com/riskmon/riskmon/engine/scenario"
	"github.com/riskmon/riskmon/engine/state"
	"github.com/riskmon/riskmon/events"
)

// FundFit is what the monthly history of a fund with NAV events says about it.
type FundFit struct {
	ID       string        `json:"id"`
	Estimate ceto.Estimate `json:"estimate"`
}

// FundReturn is a fund's realised return over the shock window.
type FundReturn struct {
	ID     string  `json:"id"`
	Return float64 `json:"return"`
	// Earlier is the return over the window before, if HasEarlier.
	Earlier    float64 `json:"earlier,omitzero"`
	HasEarlier bool    `json:"has_earlier,omitzero"`
}

// navReading is all that the chain takes from one fund's NAVs and flows.
type navReading struct {
	Estimate  ceto.Estimate
	Realised  FundReturn
	HasReturn bool
}

// marketMonth is one complete month's share return and bill return.
type marketMonth struct {
	Index        int
	Equity, Bill float64
}

// Each fund has a reader of its own, so that a NAV rereads one fund.
const navReader = "ceto/nav/"

// memory holds the last run's parts, to tell whether they have changed.
type memory struct{ months graph.Part[[]marketMonth] }

// navTerms is what a fund's reader needs beside the fund's own series.
type navTerms struct {
	estimation ceto.Estimation
	shockDays  int
	months     graph.Part[[]marketMonth]
}

// gatherNAVs sets Fits and Returns, both in the order of the funds' ids.
func gatherNAVs(s *graph.Source) {
	terms := navTerms{
		estimation: graph.Params[ceto.Params](s.Run).Estimation,
		shockDays:  graph.Params[stages.RunParams](s.Run).ShockDays,
	}
	// The market is read apart, or every fund's reader would run again on every tick.
	terms.months = graph.Read(s, "ceto/months", graph.With(terms.estimation, readMarketMonths))
	if kept := graph.Kept[memory](s); !graph.Same(kept.months, terms.months) {
		kept.months = terms.months
		s.Forget(navReader)
	}
	ids := s.View().FundsWithNAVs()
	fits := make([]FundFit, 0, len(ids))
	returns := make([]FundReturn, 0, len(ids))
	rep := graph.NewReport("ceto")
	for _, id := range ids {
		reading := graph.Read(s, navReader+id, graph.With(id, terms.readNAVs))
		if !reading.OK() {
			rep.Status(stages.FundEntity(id), events.InvalidInput, "the NAVs give no finite return; the book values stand in")
		}
		rep.Weaken(reading.Provenance)
		fits = append(fits, FundFit{id, reading.Value.Estimate})
		if reading.Value.HasReturn {
			returns = append(returns, reading.Value.Realised)
		}
	}
	s.Include(rep)
	// Comparing is far cheaper than hashing again.
	last := Fits.Of(s.Run)
	if !last.OK() || last.Provenance != rep.Provenance() || !slices.Equal(last.Value, fits) {
		Fits.Set(s, graph.NewPart(fits, rep.Provenance()))
	}
	Returns.Set(s, graph.NewPart(returns, rep.Provenance()))
}

func readMarketMonths(v *state.View, rep *graph.Report, p ceto.Estimation) ([]marketMonth, error) {
	equity := v.Series("us.equity")
	bills := []state.Series{v.Series("us.bill_1m"), v.Series("us.bill_3m")}
	thisMonth := v.Day().Month()
	var months []marketMonth
	for index := thisMonth - p.MaxMonths - p.AlphaMonths + 1; index < thisMonth; index++ {
		month := spanOf(index)
		change, ok := month.change(equity)
		if !ok {
			continue
		}
		for _, bill := range bills {
			if i, ok := lastWithin(bill, month.before, month.start); ok {
				months = append(months, marketMonth{index, change, bill.Values[i] * stages.Percent / 12})
				break
			}
		}
	}
	if len(months) < p.AlphaMonths && len(v.FundsWithNAVs()) > 0 {
		rep.Statusf("", events.MissingInput, "funds' alphas need %d months of us.equity and us.bill_1m or us.bill_3m; "+
			"sensitivities keep their book values", p.AlphaMonths)
	}
	return months, nil
}

func (t *navTerms) readNAVs(v *state.View, rep *graph.Report, id string) (navReading, error) {
	rep.Weaken(t.months.Provenance)
	navs := v.NAVs(id)
	history := fundHistory(navs, v.Flows(id), t.months.Value, t.estimation.AlphaMonths)
	reading := navReading{Estimate: t.estimation.Fit(history)}
	if reading.Estimate.Clamped {
		rep.Statusf(stages.FundEntity(id), events.OutOfRange,
			"the estimated flow sensitivity is out of range; %g is used", reading.Estimate.Sensitivity)
	}

	staleDays := events.Date(t.estimation.NAVStaleDays)
	today, start := v.Day(), v.Day().AddBusinessDays(-t.shockDays)
	now, isFresh := lastWithin(navs, today-staleDays, today+1)
	then, reachesBack := lastWithin(navs, start-staleDays, start+1)
	switch {
	case !isFresh:
		rep.Statusf(stages.FundEntity(id), events.Stale,
			"no NAV in the last %d days; the duration estimate stands in", staleDays)
	case !reachesBack || then == now:
		rep.Status(stages.FundEntity(id), events.MissingInput,
			"NAVs do not span the shock window; the duration estimate stands in")
	default:
		reading.Realised, reading.HasReturn = FundReturn{ID: id, Return: returnBetween(navs, then, now)}, true
		opening := start.AddBusinessDays(-t.shockDays)
		before, reachesFurther := lastWithin(navs, opening-staleDays, opening+1)
		if reachesFurther && before != then {
			reading.Realised.Earlier, reading.Realised.HasEarlier = returnBetween(navs, before, then), true
		}
	}
	return reading, nil
}

// fundHistory lines a fund's months up with the market's. Months too early to enter an estimate are skipped.
func fundHistory(navs, flows state.Series, months []marketMonth, window int) []ceto.Month {
	if len(months) == 0 {
		return nil
	}
	first := months[len(months)-1].Index
	if flows.Len() > 0 {
		first = min(first, flows.Periods[0].Month())
	}
	var history []ceto.Month
	for _, market := range months {
		if market.Index <= first-window {
			continue
		}
		month := spanOf(market.Index)
		change, ok := month.change(navs)
		if !ok {
			continue
		}
		entry := ceto.Month{Index: market.Index, Fund: change - market.Bill, Equity: market.Equity - market.Bill}
		if i, ok := lastWithin(flows, month.start, month.next); ok {
			entry.Flow, entry.HasFlow = flows.Values[i], true
		}
		history = append(history, entry)
	}
	return history
}

// monthSpan holds the first days of a month and of its two neighbours.
type monthSpan struct{ before, start, next events.Date }

func spanOf(month int) monthSpan {
	return monthSpan{events.MonthStart(month - 1), events.MonthStart(month), events.MonthStart(month + 1)}
}

// change returns the return from the last price of the month before to the last of the month.
func (m monthSpan) change(prices state.Series) (float64, bool) {
	from, opened := lastWithin(prices, m.before, m.start)
	to, closed := lastWithin(prices, m.start, m.next)
	if !opened || !closed {
		return 0, false
	}
	return returnBetween(prices, from, to), true
}

// lastWithin finds the last period in [from, until).
func lastWithin(series state.Series, from, until events.Date) (int, bool) {
	i := series.IndexAt(until - 1)
	return i, i >= 0 && series.Periods[i] >= from
}

// returnBetween uses the total return where both ends have one, so that a distribution is not taken for a loss.
func returnBetween(prices state.Series, from, to int) float64 {
	then, now := prices.Vintage(from), prices.Vintage(to)
	if then.TotalReturn > 0 && now.TotalReturn > 0 {
		return now.TotalReturn/then.TotalReturn - 1
	}
	return now.Value/then.Value - 1
}

// Quarters is the moves of the shock window and of the one before.
type Quarters struct{ Observed, Earlier scenario.Shock }

// MovedReturns returns the realised returns after a change of the observed and earlier shocks. Left
// as they are they would hide the change, so each moves by as much as the fund's holdings do.
func MovedReturns(realised []FundReturn, funds []book.Fund, was, now Quarters) []FundReturn {
	returns := slices.Clone(realised)
	position := make(map[string]int, len(returns))
	for i, fund := range returns {
		position[fund.ID] = i
	}
	for _, fund := range funds {
		if i, priced := position[fund.ID]; priced {
			holdings := ceto.NewPortfolio(fund)
			move := func(realised *float64, was, now *scenario.Shock) {
				*realised = max(-1, *realised+(holdings.Under(now).Return-holdings.Under(was).Return))
			}
			move(&returns[i].Return, &was.Observed, &now.Observed)
			move(&returns[i].Earlier, &was.Earlier, &now.Earlier)
		}
	}
	return returns
}
