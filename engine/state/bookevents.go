package state

import (
	"time"

	"github.com/riskmon/riskmon/engine/book"
	"github.com/riskmon/riskmon/events"
)

// Filed says when a book was drawn up, when it became known and where it came from.
type Filed struct {
	Period     events.Date
	KnownAt    time.Time
	Provenance events.Provenance
}

// Funds returns the events that make funds the whole fund book.
func (f Filed) Funds(funds []book.Fund) ([]events.Event, error) {
	return wholeBook(f, events.FundHoldings, FundBook, funds, func(fund book.Fund) string { return fund.ID })
}

// Banks returns the events that make banks the whole bank book.
func (f Filed) Banks(banks []book.Bank) ([]events.Event, error) {
	return wholeBook(f, events.BankFiling, BankBook, banks, func(bank book.Bank) string { return bank.ID })
}

// Exposures returns the event that replaces all claims between banks.
func (f Filed) Exposures(exposures []book.Exposure) (events.Event, error) {
	return filedEvent(f, events.Interbank, "", exposures)
}

// Households returns the event that replaces the population.
func (f Filed) Households(households []book.Household) (events.Event, error) {
	return filedEvent(f, events.Households, "", households)
}

func wholeBook[T any](f Filed, kind events.Type, name string, entries []T, id func(T) string) ([]events.Event, error) {
	filings := make([]events.Event, len(entries), len(entries)+1)
	ids := make([]string, len(entries))
	for i, entry := range entries {
		var err error
		ids[i] = id(entry)
		if filings[i], err = filedEvent(f, kind, ids[i], entry); err != nil {
			return nil, err
		}
	}
	roster, err := filedEvent(f, events.Roster, name, ids)
	return append(filings, roster), err
}

func filedEvent[T any](f Filed, kind events.Type, entity string, data T) (events.Event, error) {
	e, err := events.WithData(kind, entity, f.Period, f.KnownAt, data)
	e.Provenance = f.Provenance
	return e, err
}
