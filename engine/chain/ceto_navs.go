package chain

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/riskmon/riskmon/engine/ceto"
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
}

// navReading is all that the chain takes from one fund's NAVs and flows.
type navReading struct {
	Estimate  ceto.Estimate
	Return    float64
	HasReturn bool
}

// marketMonth is one complete month's share return and bill return.
type marketMonth struct {
	Index        int
	Equity, Bill float64
}

// Each fund has a reader of its own, so that a NAV rereads one fund.
const navReader = "ceto/nav/"

// gatherNAVs returns, by id, the estimates (which change monthly) and the realised returns (which change daily).
func (f *Front) gatherNAVs(r *run) (Part[[]FundFit], Part[[]FundReturn]) {
	months := f.gatherMarketMonths(r)
	ids := f.state.View(f.day).FundsWithNAVs()
	fits, returns := make([]FundFit, 0, len(ids)), make([]FundReturn, 0, len(ids))
	var provenance events.Provenance
	for _, id := range ids {
		reading := gather(f, r, navReader+id, func(v *state.View, rep *report) (navReading, error) {
			rep.weaken(months.Provenance)
			return f.readNAVs(v, rep, id, months.Value), nil
		})
		if !reading.OK() {
			r.Statuses = append(r.Statuses, events.Status{
				Model: "ceto", Entity: fundEntity(id), Code: events.InvalidInput,
				Message: "the NAVs give no finite return; the book values stand in",
			})
		}
		provenance = max(provenance, reading.Provenance)
		fits = append(fits, FundFit{id, reading.Value.Estimate})
		if reading.Value.HasReturn {
			returns = append(returns, FundReturn{id, reading.Value.Return})
		}
	}
	// Comparing is far cheaper than hashing again.
	if last := &f.inputs.FundFits; !last.OK() || last.Provenance != provenance || !slices.Equal(last.Value, fits) {
		*last = NewPart(fits, provenance)
	}
	return f.inputs.FundFits, NewPart(returns, provenance)
}

// gatherMarketMonths reads the market for the funds' readers, which would otherwise all run again on every tick.
func (f *Front) gatherMarketMonths(r *run) Part[[]marketMonth] {
	const name = "ceto/months"
	var before origin
	if g := f.gathered[name]; g != nil {
		before, _ = g.part.need()
	}
	months := gather(f, r, name, f.readMarketMonths)
	if months.origin != before {
		maps.DeleteFunc(f.gathered, func(name string, _ *gathered) bool { return strings.HasPrefix(name, navReader) })
	}
	return months
}

func (f *Front) readMarketMonths(v *state.View, rep *report) ([]marketMonth, error) {
	equity, bills := v.Series("us.equity"), []state.Series{v.Series("us.bill_1m"), v.Series("us.bill_3m")}
	p, thisMonth := f.params.Ceto.Estimation, v.Day().Month()
	var months []marketMonth
	for index := thisMonth - p.MaxMonths - p.AlphaMonths + 1; index < thisMonth; index++ {
		month := spanOf(index)
		change, ok := month.change(equity)
		if !ok {
			continue
		}
		for _, bill := range bills {
			if i, ok := lastWithin(bill, month.before, month.start); ok {
				months = append(months, marketMonth{index, change, bill.Values[i] * percent / 12})
				break
			}
		}
	}
	if len(months) < p.AlphaMonths && len(v.FundsWithNAVs()) > 0 {
		rep.status("", events.MissingInput, fmt.Sprintf(
			"funds' alphas need %d months of us.equity and us.bill_1m or us.bill_3m; sensitivities keep their book values", p.AlphaMonths))
	}
	return months, nil
}

func (f *Front) readNAVs(v *state.View, rep *report, id string, months []marketMonth) navReading {
	navs, p := v.NAVs(id), f.params.Ceto
	reading := navReading{Estimate: p.Estimation.Fit(fundHistory(navs, v.Flows(id), months, p.Estimation.AlphaMonths))}
	if reading.Estimate.Clamped {
		rep.status(fundEntity(id), events.OutOfRange, fmt.Sprintf(
			"the estimated flow sensitivity is out of range; %g is used", reading.Estimate.Sensitivity))
	}

	staleDays := events.Date(p.Estimation.NAVStaleDays)
	today, start := v.Day(), v.Day().AddBusinessDays(-f.params.Run.ShockDays)
	now, isFresh := lastWithin(navs, today-staleDays, today+1)
	then, reachesBack := lastWithin(navs, start-staleDays, start+1)
	switch {
	case !isFresh:
		rep.status(fundEntity(id), events.Stale, fmt.Sprintf("no NAV in the last %d days; the duration estimate stands in", staleDays))
	case !reachesBack || then == now:
		rep.status(fundEntity(id), events.MissingInput, "NAVs do not span the shock window; the duration estimate stands in")
	default:
		reading.Return, reading.HasReturn = returnBetween(navs, then, now), true
	}
	return reading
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

// fundEntity keeps a user's fund id apart from "system".
func fundEntity(id string) string { return "fund." + id }
