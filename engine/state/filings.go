package state

import (
	"bytes"
	"cmp"
	"slices"

	"github.com/riskmon/riskmon/engine/book"
	"github.com/riskmon/riskmon/engine/fdic"
	"github.com/riskmon/riskmon/events"
)

// filing is the event in force for one fund, bank, roster, population or calibration.
type filing struct {
	event events.Event
	// fund and bank spare decoding a whole book again when one entry changes.
	fund book.Fund
	bank book.Bank
	// usBanks is a table of FDIC filings, decoded.
	usBanks []*fdic.Filing
}

// outranks prefers the user's own figures to bundled ones, then the later period, then the later revision.
func outranks(e, old *events.Event) bool {
	return cmp.Or(cmp.Compare(old.Provenance, e.Provenance), cmp.Compare(e.Period, old.Period),
		e.KnownAt.Compare(old.KnownAt), bytes.Compare(e.Data, old.Data), cmp.Compare(e.Source, old.Source)) > 0
}

func (s *State) addFiling(e *events.Event) {
	about := filingSubject(e)
	if old := s.filings[about]; old != nil && !outranks(e, &old.event) {
		return
	}
	f := &filing{event: *e}
	switch e.Type {
	case events.FundHoldings:
		f.fund = admitted[book.Fund](e)
	case events.BankFiling:
		f.bank = admitted[book.Bank](e)
	case events.FDICFilings:
		f.usBanks = admitted[fdic.Table](e).Filings()
	}
	s.filings[about] = f
	s.touch(e.Type)
}

// admitted decodes data that Rules.Admit has already decoded once.
func admitted[T any](e *events.Event) T {
	data, _ := decodeData[T](e)
	return data
}

// members returns a book's filings by id. A roster leaves out whatever it does not
// list, except entries filed after it and entries of stronger provenance.
func (s *State) members(kind events.Type, name string) []*filing {
	roster := s.filings[subject{events.Roster, name}]
	var listed []string
	if roster != nil {
		listed = admitted[[]string](&roster.event)
		slices.Sort(listed)
	}
	var members []*filing
	for about, f := range s.filings {
		if about.Type != kind {
			continue
		}
		_, isListed := slices.BinarySearch(listed, about.Name)
		if roster == nil || isListed ||
			cmp.Or(cmp.Compare(roster.event.Provenance, f.event.Provenance), f.event.KnownAt.Compare(roster.event.KnownAt)) > 0 {
			members = append(members, f)
		}
	}
	slices.SortFunc(members, func(a, b *filing) int { return cmp.Compare(a.event.Entity, b.event.Entity) })
	return members
}

// Funds returns the fund book, ordered by id.
func (v *View) Funds() []book.Fund {
	var funds []book.Fund
	for _, f := range v.readBook(events.FundHoldings, FundBook) {
		funds = append(funds, f.fund)
	}
	return funds
}

// Banks returns the bank book, ordered by id.
func (v *View) Banks() []book.Bank {
	var banks []book.Bank
	for _, f := range v.readBook(events.BankFiling, BankBook) {
		banks = append(banks, f.bank)
	}
	return banks
}

// Exposures returns the claims between banks of the book.
func (v *View) Exposures() []book.Exposure {
	inBook := map[string]bool{"": true}
	for _, bank := range v.Banks() {
		inBook[bank.ID] = true
	}
	v.types = append(v.types, events.Interbank)
	f := v.state.filings[subject{Type: events.Interbank}]
	if f == nil {
		return nil
	}
	exposures := slices.DeleteFunc(admitted[[]book.Exposure](&f.event), func(e book.Exposure) bool {
		return !inBook[e.Lender] || !inBook[e.Borrower]
	})
	if len(exposures) > 0 {
		v.noteFiling(string(events.Interbank), &f.event)
	}
	return exposures
}

// Households returns the population.
func (v *View) Households() []book.Household {
	if e := v.readWhole(events.Households); e != nil {
		return admitted[[]book.Household](e)
	}
	return nil
}

// Calibration returns the JSON of the parameters that differ from the defaults, or nil.
func (v *View) Calibration() []byte {
	if e := v.readWhole(events.Calibration); e != nil {
		return e.Data
	}
	return nil
}

func (v *View) readWhole(kind events.Type) *events.Event {
	v.types = append(v.types, kind)
	f := v.state.filings[subject{Type: kind}]
	if f == nil {
		return nil
	}
	v.noteFiling(string(kind), &f.event)
	return &f.event
}

func (v *View) readBook(kind events.Type, name string) []*filing {
	v.types = append(v.types, kind, events.Roster)
	members := v.state.members(kind, name)
	if len(members) == 0 {
		return nil
	}
	summary := members[0].event
	for _, f := range members {
		summary.Provenance, summary.Period = max(summary.Provenance, f.event.Provenance), max(summary.Period, f.event.Period)
		if f.event.KnownAt.After(summary.KnownAt) {
			summary.KnownAt = f.event.KnownAt
		}
	}
	v.noteFiling(name, &summary)
	return members
}

func (v *View) noteFiling(name string, e *events.Event) {
	v.provenance = max(v.provenance, e.Provenance)
	v.filings = append(v.filings, Input{Name: name, Period: e.Period, KnownAt: e.KnownAt.UTC(), Provenance: e.Provenance})
}
