package firms

import (
	"math"

	"github.com/riskmon/riskmon/engine/internal/stages"
	"github.com/riskmon/riskmon/engine/state"
	"github.com/riskmon/riskmon/engine/systemic"
	"github.com/riskmon/riskmon/events"
)

// calendar is the days on which the index has a level. The first is only the base of a return.
type calendar struct {
	days    []events.Date
	returns Column
	// breaks are the days whose return is taken as zero.
	breaks []leap
}

// indexBreak is a factor by which no broad index has moved in a day: it has been rebased or mistyped.
const indexBreak = 2

// newCalendar covers the index's positions from first to last, which may be beyond its start.
func newCalendar(index state.Series, first, last int) calendar {
	var c calendar
	level := 0.0
	for i := max(first, 0); i <= last; i++ {
		if index.Values[i] <= 0 {
			continue
		}
		if level > 0 {
			factor := index.Values[i] / level
			if max(factor, 1/factor) >= indexBreak {
				c.breaks, factor = append(c.breaks, leap{index.Periods[i], factor, true}), 1
			}
			c.returns = append(c.returns, math.Log(factor))
		}
		c.days, level = append(c.days, index.Periods[i]), index.Values[i]
	}
	return c
}

// positions calls visit for each of the calendar's returns with the series' last positions up to
// the day before and the day itself, which are -1 before it starts.
func (c calendar) positions(series state.Series, visit func(t, before, now int)) {
	if len(c.days) == 0 {
		return
	}
	now := series.IndexAt(c.days[0])
	for t, day := range c.days[1:] {
		before := now
		for now+1 < series.Len() && series.Periods[now+1] <= day {
			now++
		}
		visit(t, before, now)
	}
}

// levels returns a state variable, carried over days without a value until it is stale.
func (c calendar) levels(variable state.Series, staleDays int) Column {
	levels := make(Column, len(c.returns))
	c.positions(variable, func(t, _, now int) {
		levels[t] = math.NaN()
		if now >= 0 && int(c.days[t+1]-variable.Periods[now]) <= staleDays {
			levels[t] = variable.Values[now]
		}
	})
	return levels
}

// listing is a firm's prices, and the market values that vouch for them.
type listing struct{ prices, values state.Series }

func readListing(v *state.View, ticker string) listing {
	return listing{v.Firm(events.FirmPrice, ticker), v.Firm(events.FirmMarketValue, ticker)}
}

// leap is a move so large that it is in doubt.
type leap struct {
	day events.Date
	// factor is the new price over the old.
	factor float64
	// discounted is set when the move does not count.
	discounted bool
}

// returnsOf has no return for a day without a new price, across a long gap, or deep in a halt.
func (c calendar) returnsOf(l listing, p systemic.DailyParams) (Column, []leap) {
	var leaps []leap
	returns, unchanged, large := make(Column, len(c.returns)), 0, math.Log(p.SplitFactor)
	c.positions(l.prices, func(t, before, now int) {
		returns[t] = math.NaN()
		if before < 0 || before == now {
			return
		}
		from, to := l.prices.Periods[before], l.prices.Periods[now]
		factor := l.prices.Values[now] / l.prices.Values[before]
		if int(to-from) > p.StaleDays || !(factor > 0) || math.IsInf(factor, 0) {
			return
		}
		unchanged++
		if factor != 1 {
			unchanged = 0
		}
		if unchanged >= p.FlatDays {
			return
		}
		returns[t] = math.Log(factor)
		if math.Abs(returns[t]) < large {
			return
		}
		valueFactor, known := factorBetween(l.values, from, to)
		if !known {
			leaps = append(leaps, leap{to, factor, false})
		} else if isSplit(factor, valueFactor) {
			leaps, returns[t] = append(leaps, leap{to, factor, true}), math.Log(valueFactor)
		}
	})
	return returns, leaps
}

// factorBetween returns how a series moved between two of its periods. A value that
// stands exactly still has been copied forward, and says nothing.
func factorBetween(series state.Series, from, to events.Date) (float64, bool) {
	i, j := series.IndexAt(from), series.IndexAt(to)
	if i < 0 || series.Periods[i] != from || series.Periods[j] != to {
		return 0, false
	}
	factor := series.Values[j] / series.Values[i]
	return factor, factor > 0 && factor != 1 && !math.IsInf(factor, 0)
}

// isSplit reports whether the market value barely followed the price, and the number of shares
// changed by a whole or half number. A slipped decimal point looks the same; a collapse does not.
func isSplit(priceFactor, valueFactor float64) bool {
	shares := max(valueFactor/priceFactor, priceFactor/valueFactor)
	isRound := math.Abs(math.Round(2*shares)/(2*shares)-1) < 0.01
	return isRound && 4*math.Abs(math.Log(valueFactor)) < math.Abs(math.Log(priceFactor))
}

// lastBefore returns the position of a series' last period before a month, or -1.
func lastBefore(series state.Series, month int) int { return stages.CountBefore(series, month) - 1 }
