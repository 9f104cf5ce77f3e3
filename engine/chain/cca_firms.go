package chain

import (
	"errors"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/riskmon/riskmon/engine/cca"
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

func (f *Front) gatherClaims(r *run, in *Inputs) {
	in.ListedBanks = gather(f, r, "cca/banks", f.readListedBanks)
	in.SharePrices = gather(f, r, "cca/prices", f.readSharePrices)
	in.CreditSpreads = gather(f, r, "cca/spreads", readCreditSpreads)
	in.ClaimsHistory = f.claimsHistory(r)
}

func (f *Front) readSharePrices(v *state.View, _ *report) ([]SharePrices, error) {
	var all []SharePrices
	for _, listing := range f.params.CCA.Banks {
		prices := pricesUpTo(v.Series(listing.Series), events.MonthStart(v.Day().Month())-1, f.params.CCA.HistoryDays())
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
	if _, _, fresh := valueOn(v, listing.Series+marketValueSuffix, v.Day()); !fresh && v.Series(listing.Series+bookEquitySuffix).Len() > 0 {
		return bookEquitySuffix
	}
	return marketValueSuffix
}

// readListedBanks returns the banks that have a fresh value and liabilities, under
// their own names. Only while there is none do all the banks run on stand-ins,
// under the stand-ins' names: the two kinds are never added together.
func (f *Front) readListedBanks(v *state.View, rep *report) ([]ListedBank, error) {
	listings := f.params.CCA.Banks
	fed := slices.ContainsFunc(listings, func(l cca.Listing) bool {
		_, _, valued := valueOn(v, l.Series+valuedBy(v, l), v.Day())
		_, _, owing := valueOn(v, l.Series+liabilitiesSuffix, v.Day())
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
				rep.problem(name, err)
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
			multiple := f.params.CCA.StandIn.PriceToBook
			bank.Firm.MarketValue = new(multiple * bookEquityAtMarket(v, listing))
			rep.weaken(events.Illustrative)
			rep.status(name, events.MissingInput, fmt.Sprintf("%s has no fresh market value; %g times its book equity, moved by the share price, stands in", name, multiple))
		}
		bank.Firm.Prices = slices.Clone(prices.Values[prices.IndexAt(events.MonthStart(v.Day().Month())-1)+1 : prices.IndexAt(v.Day())+1])
		banks = append(banks, bank)
	}
	if len(banks) == 0 {
		return nil, &state.Unusable{Code: events.MissingInput, Message: "no listed bank has the series that it needs"}
	}
	return banks, nil
}

// bookEquityAtMarket returns the latest book equity, times today's share price over its mean in the
// year that the figure closes. That holds the number of shares fixed until the next figure.
func bookEquityAtMarket(v *state.View, listing cca.Listing) float64 {
	const daysInYear = 252
	equity, period, _ := valueOn(v, listing.Series+bookEquitySuffix, v.Day())
	prices := v.Series(listing.Series)
	year := pricesUpTo(prices, monthEnd(period.Month()), daysInYear)
	if len(year) == 0 {
		year = prices.Values[:1]
	}
	return equity * prices.Last() / stat.Mean(year, nil)
}

// listedOn returns a bank's balance sheet and CDS spread on a day, without prices.
// A market value moves with the share price from the day for which it was fed.
func listedOn(v *state.View, listing cca.Listing, day events.Date) ListedBank {
	bank := ListedBank{Series: listing.Series, Firm: cca.Firm{ID: listing.Series}}
	if value, period, ok := valueOn(v, listing.Series+marketValueSuffix, day); ok {
		prices := v.Series(listing.Series)
		if then := prices.IndexAt(period); then >= 0 {
			value *= prices.Values[prices.IndexAt(day)] / prices.Values[then]
		}
		bank.Firm.MarketValue = &value
	}
	if value, _, ok := valueOn(v, listing.Series+liabilitiesSuffix, day); ok {
		bank.Firm.Liabilities = &value
	} else if bank.Firm.MarketValue == nil {
		bank.Firm.Liabilities = &listing.Liabilities
	}
	if value, _, ok := valueOn(v, listing.Series+cdsSuffix, day); ok {
		bank.Firm.CDS = &value
	}
	return bank
}

// valueOn returns the last value on or before day, unless it was stale by then. Rates come as fractions.
func valueOn(v *state.View, id string, day events.Date) (value float64, period events.Date, ok bool) {
	series := v.Series(id)
	i := series.IndexAt(day)
	if i < 0 {
		return 0, 0, false
	}
	entry, _ := v.Catalogue().Lookup(id)
	scale := unitScale(entry)
	if entry.Unit == "basis_points" {
		scale = 1e-4
	}
	return series.Values[i] * scale, series.Periods[i], !state.IsStale(entry, series.Periods[i], day)
}

// spreadSource is a sector without shares, and the series that may give its spread, best first.
type spreadSource struct {
	country, sector string
	ids             []string
}

var spreadSources = []spreadSource{
	{US, "corporate", []string{"us.corporate.cds", "us.spread.baa"}},
	{US, "sovereign", []string{"us.sovereign.cds"}},
	{CA, "corporate", []string{"ca.corporate.cds"}},
	{CA, "sovereign", []string{"ca.sovereign.cds"}},
}

func readCreditSpreads(v *state.View, rep *report) ([]cca.Spread, error) {
	var spreads []cca.Spread
	for _, source := range spreadSources {
		entity := source.country + "." + source.sector
		for _, id := range source.ids {
			if value, _, ok := valueOn(v, id, v.Day()); ok {
				spreads = append(spreads, cca.Spread{ID: entity, Spread: value})
				break
			}
			// These series are optional, so only one that was fed and has stopped is worth a status.
			_, err := v.Fresh(id)
			if unusable, ok := errors.AsType[*state.Unusable](err); ok && unusable.Code == events.Stale {
				rep.problem(entity, err)
			}
		}
	}
	return spreads, nil
}
