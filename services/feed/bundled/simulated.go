package bundled

import (
	"math"
	"slices"
	"strings"

	"github.com/riskmon/riskmon/engine/rng"
	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/schemas"
)

// warmupYears gives the index its ranks and RAMM its sample.
const warmupYears = 24

// Simulated returns a made-up history with a crisis between first and last, ordered by the time
// each value became known. Every event has simulated provenance. The same seed gives the same feed.
func Simulated(catalogue *schemas.Catalogue, seed uint64, first, last events.Date) []events.Event {
	start := events.MonthStart(first.Month() - 12*warmupYears)
	e := newEconomy(rng.New(seed, "simulated feed").Draw(0), start, first, last)
	type source struct {
		series schemas.Series
		next   process
	}
	var sources []source
	for _, series := range catalogue.All() {
		if next := e.processOf(series.ID); next != nil {
			sources = append(sources, source{series, next})
		}
	}
	var feed []events.Event
	for day := start.AddBusinessDays(1); day <= last; day = day.AddBusinessDays(1) {
		e.step(day)
		for _, s := range sources {
			// A period is drawn on its last business day.
			if events.PeriodStart(s.series.Frequency, day) == events.PeriodStart(s.series.Frequency, day.AddBusinessDays(1)) {
				continue
			}
			value := min(max(math.Round(s.next()*1e4)/1e4, s.series.Range[0]), s.series.Range[1])
			event := events.FromHistory(s.series, day, value)
			event.Provenance = events.Simulated
			feed = append(feed, event)
		}
	}
	slices.SortStableFunc(feed, byKnownAt)
	return feed
}

// processOf returns nil for a series that is not simulated.
func (e *economy) processOf(id string) process {
	country, name, _ := strings.Cut(id, ".")
	switch {
	case country == "fund":
		if name == "hyg" || name == "jnk" {
			return e.fund(3, 6)
		}
		return e.fund(5, 1)
	case country != "us" && country != "ca":
		return nil
	case slices.Contains(simulatedBanks, name):
		return e.price(20, 0.06, 0.5, 0.009)
	}
	if next := e.marketProcess(name); next != nil {
		return next
	}
	return e.macroProcess(name)
}

var simulatedBanks = strings.Fields("bank.jpm bank.bac bank.c bank.wfc bank.gs bank.ms bank.ry bank.td " +
	"bank.bns bank.bmo bank.cm bank.na")

func (e *economy) marketProcess(name string) process {
	switch name {
	case "vix":
		return e.spread(11, 68)
	case "equity":
		return e.price(4000, 0.05, 0.38, 0.006)
	case "usd":
		return e.price(1.25, 0, -0.2, 0.002)
	case "bill_1m", "bill_3m", "short_rate":
		return e.yield(0)
	case "yield_2y":
		return e.yield(0.3)
	case "yield_5y":
		return e.yield(0.65)
	case "yield_10y", "long_rate":
		return e.yield(1)
	case "yield_long":
		return e.yield(1.25)
	case "repo":
		return e.moneyRate(0.6)
	case "libor_3m":
		return e.moneyRate(1.8)
	case "ted":
		return e.spread(0.2, 3)
	case "spread.baa":
		return e.spread(1.6, 4.2)
	case "spread.aaa":
		return e.spread(0.5, 1.8)
	case "spread.aa":
		return e.spread(0.6, 2.2)
	case "spread.a":
		return e.spread(0.8, 2.8)
	case "spread.bbb":
		return e.spread(1.2, 3.8)
	case "spread.bb":
		return e.spread(2.2, 7)
	case "spread.b", "spread.high_yield":
		return e.spread(3.3, 10)
	case "spread.ccc":
		return e.spread(7, 18)
	}
	return nil
}

func (e *economy) macroProcess(name string) process {
	switch name {
	case "gdp":
		return e.activity(1_200_000, 0.022, 0.13, 0.002)
	case "output":
		return e.activity(80, 0.015, 0.25, 0.004)
	case "cpi":
		return e.activity(95, 0.02, 0.03, 0.002)
	case "house_prices":
		return e.activity(70, 0.03, 0.2, 0.002)
	case "credit.household", "credit.business":
		return e.activity(700_000, 0.05, 0.08, 0.002)
	case "loans.business", "loans.real_estate", "loans.consumer":
		return e.activity(900, 0.045, 0.15, 0.003)
	case "unemployment":
		return e.lagging(5.5, 9.5)
	case "unemployment_weeks":
		return e.lagging(16, 24)
	case "mortgage_arrears":
		return e.lagging(0.25, 0.55)
	case "delinquency.business", "delinquency.commercial_property", "delinquency.mortgages":
		return e.lagging(1.3, 5)
	case "delinquency.consumer", "delinquency.cards":
		return e.lagging(2.8, 5.5)
	case "sentiment":
		return e.lagging(95, 60)
	case "mortgage_rate":
		return e.yield(2)
	case "baa_yield":
		long, spread := e.yield(1), e.spread(1.6, 4.2)
		return func() float64 { return long() + spread() }
	}
	return nil
}
