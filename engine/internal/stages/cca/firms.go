package cca

import (
	"errors"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/riskmon/riskmon/engine/cca"
	"github.com/riskmon/riskmon/engine/internal/graph"
	"github.com/riskmon/riskmon/engine/internal/stages"
	"github.com/riskmon/riskmon/engine/state"
	"github.com/riskmon/riskmon/events"
)

// A bank's optional series are named after its share price.
const (
	marketValueSuffix = ".market_value"
	liabilitiesSuffix = ".liabilities"
	bookEquitySuffix  = ".book_equity"
	cdsSuffix         = ".cds"
)

// ListedBank is a bank's figures today. Its prices are those of the current month only.
type ListedBank struct {
	Series string   `json:"series"`
	Firm   cca.Firm `json:"firm"`
}

// SharePrices is a bank's prices before the current month. They travel apart
// from the recent ones, so that a tick sends a month of prices and not years.
type SharePrices struct {
	Series string    `json:"series"`
	Prices []float64 `json:"prices"`
}

func readSharePrices(v *state.View, _ *graph.Report, p *cca.Params) ([]SharePrices, error) {
	var all []SharePrices
	for _, listing := range p.Banks {
		prices := pricesUpTo(v.Series(listing.Series), stages.MonthEnd(v.Day().Month()-1), p.HistoryDays())
		all = append(all, SharePrices{listing.Series, slices.Clone(prices)})
	}
	return all, nil
}

func pricesUpTo(series state.Series, day events.Date, count int) []float64 {
	end := series.IndexAt(day) + 1
	return series.Values[max(0, end-count):end]
}

// valuedBy returns the suffix of the series that gives a bank's value: its market value, or else its book equity.
func valuedBy(v *state.View, listing cca.Listing) string {
	_, _, fresh := stages.ValueOn(v, listing.Series+marketValueSuffix, v.Day())
	if !fresh && v.Series(listing.Series+bookEquitySuffix).Len() > 0 {
		return bookEquitySuffix
	}
	return marketValueSuffix
}

// readListedBanks returns the banks that have a fresh value and liabilities, under
// their own names. Only while there is none do all the banks run on stand-ins,
// under the stand-ins' names: the two kinds are never added together.
func readListedBanks(v *state.View, rep *graph.Report, p *cca.Params) ([]ListedBank, error) {
	listings := p.Banks
	fed := slices.ContainsFunc(listings, func(l cca.Listing) bool {
		_, _, valued := stages.ValueOn(v, l.Series+valuedBy(v, l), v.Day())
		_, _, owing := stages.ValueOn(v, l.Series+liabilitiesSuffix, v.Day())
		return valued && owing
	})
	var banks []ListedBank
	for _, listing := range listings {
		name, needed, value := listing.StandIn, []string{""}, valuedBy(v, listing)
		if fed {
			name, needed = listing.Series, []string{"", value, liabilitiesSuffix}
		}
		usable := true
		for _, suffix := range []string{"", value, liabilitiesSuffix, cdsSuffix} {
			series, err := v.Fresh(listing.Series + suffix)
			if required := slices.Contains(needed, suffix); err != nil && (required || series.Len() > 0) {
				rep.Problem(name, err)
				usable = usable && !required
			}
		}
		if !usable {
			continue
		}
		prices := v.Series(listing.Series)
		bank := listedOn(v, listing, v.Day())
		bank.Firm.ID = name
		if fed && value == bookEquitySuffix {
			multiple := p.StandIn.PriceToBook
			bank.Firm.MarketValue = new(multiple * bookEquityAtMarket(v, listing))
			rep.Weaken(events.Illustrative)
			rep.Statusf(name, events.MissingInput,
				"%s has no fresh market value; %g times its book equity, moved by the share price, stands in",
				name, multiple)
		}
		monthStart := stages.CountBefore(prices, v.Day().Month())
		bank.Firm.Prices = slices.Clone(prices.Values[monthStart : prices.IndexAt(v.Day())+1])
		banks = append(banks, bank)
	}
	if len(banks) == 0 {
		return nil, stages.Lacking("no listed bank has the series that it needs")
	}
	return banks, nil
}

// bookEquityAtMarket returns the latest book equity, times today's share price over its mean in the
// year that the figure closes. That holds the number of shares fixed until the next figure.
func bookEquityAtMarket(v *state.View, listing cca.Listing) float64 {
	const daysInYear = 252
	equity, period, _ := stages.ValueOn(v, listing.Series+bookEquitySuffix, v.Day())
	prices := v.Series(listing.Series)
	year := pricesUpTo(prices, stages.MonthEnd(period.Month()), daysInYear)
	if len(year) == 0 {
		year = prices.Values[:1]
	}
	return equity * prices.Last() / stat.Mean(year, nil)
}

// listedOn returns a bank's balance sheet and CDS spread on a day, without prices.
// A market value moves with the share price from the day for which it was fed.
func listedOn(v *state.View, listing cca.Listing, day events.Date) ListedBank {
	bank := ListedBank{Series: listing.Series, Firm: cca.Firm{ID: listing.Series}}
	if value, period, ok := stages.ValueOn(v, listing.Series+marketValueSuffix, day); ok {
		prices := v.Series(listing.Series)
		if then := prices.IndexAt(period); then >= 0 {
			value *= prices.Values[prices.IndexAt(day)] / prices.Values[then]
		}
		bank.Firm.MarketValue = &value
	}
	if value, _, ok := stages.ValueOn(v, listing.Series+liabilitiesSuffix, day); ok {
		bank.Firm.Liabilities = &value
	} else if bank.Firm.MarketValue == nil {
		bank.Firm.Liabilities = &listing.Liabilities
	}
	if value, _, ok := stages.ValueOn(v, listing.Series+cdsSuffix, day); ok {
		bank.Firm.CDS = &value
	}
	return bank
}

// spreadSource is a sector without shares, and the series that may give its spread, best first.
type spreadSource struct {
	country, sector string
	ids             []string
}

var spreadSources = []spreadSource{
	{stages.US, "corporate", []string{"us.corporate.cds", "us.spread.baa"}},
	{stages.US, "sovereign", []string{"us.sovereign.cds"}},
	{stages.CA, "corporate", []string{"ca.corporate.cds"}},
	{stages.CA, "sovereign", []string{"ca.sovereign.cds"}},
}

func readCreditSpreads(v *state.View, rep *graph.Report) ([]cca.Spread, error) {
	var spreads []cca.Spread
	for _, source := range spreadSources {
		entity := source.country + "." + source.sector
		for _, id := range source.ids {
			if value, _, ok := stages.ValueOn(v, id, v.Day()); ok {
				spreads = append(spreads, cca.Spread{ID: entity, Spread: value})
				break
			}
			// These series are optional, so only one that was fed and has stopped is worth a status.
			_, err := v.Fresh(id)
			if unusable, ok := errors.AsType[*state.Unusable](err); ok && unusable.Code == events.Stale {
				rep.Problem(entity, err)
			}
		}
	}
	return spreads, nil
}
