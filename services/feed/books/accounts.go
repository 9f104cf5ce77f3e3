package books

import (
	"fmt"
	"time"

	"github.com/riskmon/riskmon/events"
)

// accounts is one fiscal year of a listed Canadian bank, in thousands of dollars.
type accounts struct {
	bank           string
	year           int
	assets, equity float64
}

var accountsForm = form[accounts]{"annual accounts", []field[accounts]{
	word("bank", func(a *accounts) *string { return &a.bank }).needed(),
	count("fiscal_year", func(a *accounts) *int { return &a.year }).needed(),
	amount("avg_assets_kcad", func(a *accounts) *float64 { return &a.assets }).needed(),
	amount("avg_equity_kcad", func(a *accounts) *float64 { return &a.equity }).needed(),
	ignored[accounts]("revenue_kcad"), ignored[accounts]("net_income_kcad"),
	ignored[accounts]("expenses_to_revenue"), ignored[accounts]("provisions_to_revenue"),
}}

const (
	billionsPerThousand = 1e-6
	// accountsLagDays is the time from 31 October, when the banks' year ends, to its figures being known.
	accountsLagDays = 60
)

// accountsEvents gives each year as observations of the bank's liabilities and book equity.
func (r *Reader) accountsEvents() (all []events.Event) {
	seen := map[accounts]*entry[accounts]{}
	for i := range r.accounts {
		e := &r.accounts[i]
		a, key := e.value, accounts{bank: e.value.bank, year: e.value.year}
		yearEnd := events.NewDate(a.year, time.October, 31)
		switch first := seen[key]; {
		case len(e.refused) > 0:
		case a.year < 1900 || a.year > r.Now.Year() || yearEnd.Time().After(r.Now):
			r.refuse(&e.origin, "fiscal_year",
				fmt.Sprintf("is %d; it must be a year that has ended, written in full", a.year))
		case first != nil:
			r.refuse(&e.origin, "fiscal_year",
				fmt.Sprintf("%s, row %d has the same bank and year", first.sheet, first.line))
		case !(a.equity > 0 && a.equity < a.assets):
			r.refuse(&e.origin, "avg_equity_kcad",
				fmt.Sprintf("is %g for %s; it must be above zero and below the assets", a.equity, a.bank))
		case !e.knownAt.IsZero() && events.DateOf(e.knownAt) < yearEnd:
			r.refuse(&e.origin, knownAtColumn, "is before the end of the fiscal year")
		default:
			seen[key] = e
			all = append(all, r.observeYear(e, yearEnd, "liabilities", "avg_assets_kcad", a.assets-a.equity),
				r.observeYear(e, yearEnd, "book_equity", "avg_equity_kcad", a.equity))
		}
	}
	return all
}

func (r *Reader) observeYear(
	e *entry[accounts], yearEnd events.Date, item, column string, thousands float64,
) events.Event {
	id, value := "ca.bank."+e.value.bank+"."+item, thousands*billionsPerThousand
	series, listed := r.Catalogue.Lookup(id)
	if !listed {
		r.refuse(&e.origin, "bank",
			fmt.Sprintf("the catalogue has no series %s; use a ticker such as RY, or add the series", id))
		return events.Event{}
	}
	if value < series.Range[0] || value > series.Range[1] {
		r.refuse(&e.origin, column,
			fmt.Sprintf("gives %s of %.3g billion, outside %g to %g; write thousands of dollars",
				id, value, series.Range[0], series.Range[1]))
	}
	event := events.FromHistory(series, yearEnd, value)
	event.KnownAt = e.knownAt
	if e.knownAt.IsZero() {
		event.KnownAt = endOfBusiness(yearEnd + accountsLagDays)
	}
	if event.KnownAt.After(r.Now) {
		event.KnownAt = r.Now
	}
	return event
}
