package fetch

import (
	"cmp"
	"fmt"
	"path"
	"slices"

	"github.com/riskmon/riskmon/engine/state"
	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/schemas"
)

// loss is what the monitor does without the series whose ids match any of the patterns.
type loss struct {
	patterns []string
	cost     string
}

// losses leaves out the stand-ins, and series that only repeat another's role.
var losses = []loss{
	{[]string{"us.vix", "us.spread.baa", "us.yield_10y", "us.bill_3m"},
		"the stress indices are weakened, and the fund and bank models may give nothing"},
	{[]string{"ca.yield_*", "ca.bill_*", "ca.repo"},
		"US rates stand in, and the Canadian index loses its bond or money segment"},
	{[]string{"ca.usd"}, "both indices lose their currency segment"},
	{[]string{"us.equity"}, "the US index's equity segment rests on VIX alone"},
	{[]string{"ca.equity"},
		"the Canadian index loses its equity segment, and US shares give the equity shock"},
	{[]string{"us.bank.*"}, "the US index loses its bank segment once all six are missing"},
	{[]string{"ca.bank.*.*"},
		"contingent claims analysis uses stand-in balance sheets or leaves the bank out," +
			" and gives no implied guarantee without a CDS"},
	{[]string{"ca.bank.*"},
		"contingent claims analysis leaves the bank out," +
			" and the Canadian index loses its bank segment once all six are missing"},
	{[]string{"us.spread.*"},
		"a broader spread stands in; if that is the Baa spread, each rating moves by a fixed multiple of it"},
	{[]string{"fund.*"}, "these listed funds have no realised return"},
	{[]string{"us.output", "us.cpi", "us.unemployment", "ca.cpi", "ca.unemployment"},
		"RAMM drops the variable and uses a satellite rule for it"},
	{[]string{"ca.gdp"}, "quarterly GDP stands in if it is there, and the credit loop gives nothing"},
	{[]string{"ca.house_prices", "us.house_prices"}, "that country's index loses its housing segment"},
	{[]string{"ca.credit.*"}, "RAMM drops Canadian credit, and the credit loop gives nothing"},
	{[]string{"us.delinquency.*"}, "that sector's default rates are not modelled"},
	{[]string{"ca.mortgage_*", "ca.unemployment_weeks"},
		"the household model starts from its default values"},
}

// missing returns a line for each group of series that has no fresh value on a day, with what that costs.
// newest gives the last period of a series up to that day.
func missing(catalogue *schemas.Catalogue, day events.Date, newest func(schemas.Series) (events.Date, bool)) []string {
	groups := make([][]string, len(losses))
	for _, series := range catalogue.All() {
		if last, ok := newest(series); ok && !state.IsStale(series, last, day) {
			continue
		}
		group := slices.IndexFunc(losses, func(l loss) bool {
			return slices.ContainsFunc(l.patterns, func(pattern string) bool {
				matched, _ := path.Match(pattern, series.ID)
				return matched
			})
		})
		if group >= 0 {
			groups[group] = append(groups[group], series.ID)
		}
	}
	var lines []string
	for i, ids := range groups {
		if len(ids) > 0 {
			lines = append(lines, fmt.Sprintf("no %s: %s", fewOf(ids), losses[i].cost))
		}
	}
	return lines
}

// MissingFrom lists the series that a feed lacks at the end of a day, with what that costs.
func MissingFrom(feed []events.Event, catalogue *schemas.Catalogue, day events.Date) []string {
	last, end := map[string]events.Date{}, day.End()
	for i := range feed {
		if e := &feed[i]; len(e.Data) == 0 && !e.KnownAt.After(end) {
			last[e.Key()] = max(last[e.Key()], e.Period)
		}
	}
	return missing(catalogue, day, func(series schemas.Series) (events.Date, bool) {
		period, ok := last[cmp.Or(series.Fund, series.ID)]
		return period, ok
	})
}

// Missing lists the series that a store lacks today, with what that costs.
func (f *Fetcher) Missing(store Store) []string {
	return missing(f.catalogue, events.DateOf(f.now()), func(series schemas.Series) (newest events.Date, found bool) {
		for _, source := range series.Sources {
			if known, err := store.Known(source); err == nil {
				if last, ok := known.Newest(series, ""); ok {
					newest, found = max(newest, last), true
				}
			}
		}
		return newest, found
	})
}
