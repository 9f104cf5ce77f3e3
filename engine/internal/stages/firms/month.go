package firms

import (
	"fmt"
	"slices"

	"github.com/riskmon/riskmon/engine/internal/graph"
	"github.com/riskmon/riskmon/engine/internal/stages"
	"github.com/riskmon/riskmon/engine/state"
	"github.com/riskmon/riskmon/engine/systemic"
	"github.com/riskmon/riskmon/events"
)

// today reads the fold on the market day.
type today struct {
	*state.View
	systemic.DailyParams
	rep *graph.Report
}

func readMonth(v *state.View, rep *graph.Report, p *systemic.Params) (Month, error) {
	roster, _ := v.FirmRoster()
	if len(roster.Firms) == 0 {
		return Month{}, nil
	}
	t := today{v, p.Daily, rep}
	index := v.Firm(events.FirmPrice, roster.Index)
	last, err := t.fresh(index, "the index "+roster.Index, t.StaleDays)
	if err != nil {
		return Month{}, err
	}
	c := newCalendar(index, lastBefore(index, v.Day().Month()), last)
	month := Month{Days: Days{Index: c.returns}, Currency: roster.Currency}
	for _, b := range c.breaks {
		rep.Statusf("", events.OutOfRange,
			"the index was multiplied by %.3g on %s; that is taken as a new base or a slip, and as no move",
			b.factor, b.day)
	}
	for _, ticker := range roster.Firms {
		l := readListing(v, ticker)
		if err := t.checkTrading(l.prices); err != nil {
			rep.Problem(Prefix+ticker, fmt.Errorf("%s is left out: %w", ticker, err))
			continue
		}
		returns, leaps := c.returnsOf(l, p.Daily)
		t.reportLeaps(ticker, leaps)
		t.reportIssues(ticker, l, c)
		month.Firms = append(month.Firms, Named{Prefix + ticker, returns})
		month.Figures = append(month.Figures, t.figures(ticker, l))
	}
	if len(month.Firms) == 0 {
		return Month{}, stages.Lacking("no firm of the roster has a fresh price")
	}
	t.reportUnsized(month)
	for _, id := range roster.StateVariables {
		variable := v.Firm(events.StateVariable, id)
		if _, err := t.fresh(variable, "the state variable "+id, t.StaleDays); err != nil {
			rep.Problem("", err)
		}
		month.State = append(month.State, Named{id, c.levels(variable, t.StaleDays)})
	}
	return month, nil
}

// fresh returns the position of a series' last value, or why it does not count today.
func (t today) fresh(series state.Series, what string, staleDays int) (int, error) {
	last := series.IndexAt(t.Day())
	if last < 0 {
		return last, stages.Lacking("%s has not been fed", what)
	}
	if period := series.Periods[last]; int(t.Day()-period) > staleDays {
		message := fmt.Sprintf("%s is stale: its last period is %s", what, period)
		return last, &state.Unusable{Code: events.Stale, Message: message}
	}
	return last, nil
}

func (t today) checkTrading(prices state.Series) error {
	last, err := t.fresh(prices, "its price", t.StaleDays)
	if last >= 0 && prices.Values[last] == 0 {
		for last > 0 && prices.Values[last-1] == 0 {
			last--
		}
		return stages.Lacking("its price went to zero on %s", prices.Periods[last])
	}
	if err != nil || last < t.FlatDays {
		return err
	}
	if recent := prices.Values[last-t.FlatDays : last+1]; slices.Min(recent) == slices.Max(recent) {
		message := fmt.Sprintf("its price has not moved for %d days, as when a listing is halted", t.FlatDays)
		return &state.Unusable{Code: events.Stale, Message: message}
	}
	return nil
}

func (t today) reportLeaps(ticker string, leaps []leap) {
	for _, l := range leaps {
		verdict := "no market value confirms it; the move is taken as real"
		if l.discounted {
			verdict = "its market value was not; that is taken as a split or a slip, and the value's move is used"
		}
		t.rep.Statusf(Prefix+ticker, events.OutOfRange,
			"the price of %s was multiplied by %.3g on %s and %s", ticker, l.factor, l.day, verdict)
	}
}

// reportIssues names a leap in market value that the price did not make. Rescues look like that too,
// so the value stands.
func (t today) reportIssues(ticker string, l listing, c calendar) {
	c.positions(l.prices, func(_, before, now int) {
		if before < 0 || before == now || l.prices.Values[before]*l.prices.Values[now] == 0 {
			return
		}
		day := l.prices.Periods[now]
		value, known := factorBetween(l.values, l.prices.Periods[before], day)
		shares := value * l.prices.Values[before] / l.prices.Values[now]
		if known && min(max(value, 1/value), max(shares, 1/shares)) >= t.SplitFactor {
			t.rep.Statusf(Prefix+ticker, events.OutOfRange, "the market value of %s was multiplied by %.3g "+
				"on %s and its price was not; that is taken as a change in its shares", ticker, value, day)
		}
	})
}

// figures leaves at zero what is not known. Only what was fed and has stopped gets a status here.
func (t today) figures(ticker string, l listing) Figures {
	latest := func(series state.Series, what string, staleDays int) (int, bool) {
		last, err := t.fresh(series, "the "+what+" of "+ticker, staleDays)
		if err != nil && last >= 0 {
			t.rep.Problem(Prefix+ticker, err)
		}
		return last, err == nil
	}
	var f Figures
	if last, ok := latest(l.values, "market value", t.AccountsStaleDays); ok {
		f.MarketValue = l.values.Values[last] * t.growthSince(l.prices, l.values.Periods[last])
	}
	assets := t.Firm(events.FirmAssets, ticker)
	if last, ok := latest(assets, "balance sheet", t.AccountsStaleDays); ok {
		f.Liabilities, f.SeparateAccounts = t.liabilities(ticker, assets, last)
	}
	spreads := t.Firm(events.FirmCDS, ticker)
	if last, ok := latest(spreads, "CDS spread", t.StaleDays); ok && spreads.Values[last] > 0 {
		// Past 100% a year, default is priced as certain.
		f.CDS = new(min(spreads.Values[last]/1e4, 1))
	}
	return f
}

// growthSince carries a market value from the day for which it was fed.
func (t today) growthSince(prices state.Series, day events.Date) float64 {
	then := prices.IndexAt(day)
	if then < 0 || prices.Values[then] == 0 {
		return 1
	}
	return prices.Values[prices.IndexAt(t.Day())] / prices.Values[then]
}

// liabilities are from the newest balance sheet, up to position last, that has assets and equity.
func (t today) liabilities(ticker string, assets state.Series, last int) (total, separate float64) {
	equity := t.Firm(events.FirmEquity, ticker)
	for i := last; i >= 0 && int(t.Day()-assets.Periods[i]) <= t.AccountsStaleDays; i-- {
		period := assets.Periods[i]
		at, found := slices.BinarySearch(equity.Periods, period)
		if !found {
			continue
		}
		total = assets.Values[i] - equity.Values[at]
		accounts := t.Firm(events.FirmSeparateAccounts, ticker)
		if at := accounts.IndexAt(period); at >= 0 && int(period-accounts.Periods[at]) <= t.AccountsStaleDays {
			separate = accounts.Values[at]
		}
		if total <= separate {
			t.rep.Statusf(Prefix+ticker, events.InvalidInput,
				"the equity and separate accounts of %s for %s leave nothing of its assets", ticker, period)
			return 0, 0
		}
		return total, separate
	}
	return 0, 0
}

// reportUnsized names the firms that get only the measures from prices, unless that is all of them.
func (t today) reportUnsized(month Month) {
	const lack = "a market value, or assets and equity of one date"
	if !slices.ContainsFunc(month.Figures, Figures.Sized) {
		t.rep.Status("", events.MissingInput, "there is no SRISK, as every firm lacks "+lack)
		return
	}
	for i, f := range month.Figures {
		if id := month.Firms[i].ID; !f.Sized() {
			t.rep.Statusf(id, events.MissingInput, "%s has no SRISK, as it lacks %s", id[len(Prefix):], lack)
		}
	}
}

// Sized reports whether both sides of the balance sheet are known.
func (f Figures) Sized() bool { return f.MarketValue > 0 && f.Liabilities > 0 }
