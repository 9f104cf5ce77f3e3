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
	order := cmp.Or(cmp.Compare(old.Provenance, e.Provenance), cmp.Compare(rankedPeriod(e), rankedPeriod(old)))
	return order > 0 || order == 0 && statedLater(e, old)
}

// rankedPeriod keeps a filing dated tomorrow from outranking today's correction. A calibration has no period.
func rankedPeriod(e *events.Event) events.Date {
	if e.Type == events.Calibration {
		return always
	}
	return min(e.Period, events.DateOf(e.StatedAt()))
}

// statedLater is a total order on events about one subject, so that arrival order never matters.
func statedLater(e, old *events.Event) bool {
	return cmp.Or(
		e.StatedAt().Compare(old.StatedAt()),
		e.KnownAt.Compare(old.KnownAt),
		cmp.Compare(e.Period, old.Period),
		cmp.Compare(old.Provenance, e.Provenance),
		bytes.Compare(e.Data, old.Data),
		cmp.Compare(e.Value, old.Value),
		cmp.Compare(e.Source, old.Source),
		cmp.Compare(e.Batch, old.Batch),
	) > 0
}

func (s *State) addFiling(e *events.Event) {
	about := filingSubject(e)
	s.noteLatest(about, e)
	if filed := (RosterTime{e.Entity, e.KnownAt.UnixMicro()}); e.Type == events.Roster && !s.rosters[filed] {
		s.rosters[filed] = true
		s.touch(e.Type)
	}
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
// list, except entries of stronger provenance and entries filed after it on their own.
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
		if roster == nil || isListed || s.joins(&f.event, &roster.event) {
			members = append(members, f)
		}
	}
	slices.SortFunc(members, func(a, b *filing) int { return cmp.Compare(a.event.Entity, b.event.Entity) })
	return members
}

// joins reports whether a filing belongs to a book whose roster does not list it.
func (s *State) joins(e, roster *events.Event) bool {
	if e.Provenance != roster.Provenance {
		return e.Provenance < roster.Provenance
	}
	// The entries of a whole book stand or fall with its roster.
	return e.StatedAt().After(roster.StatedAt()) && !s.rosters[RosterTime{roster.Entity, e.KnownAt.UnixMicro()}]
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
		summary.Provenance = max(summary.Provenance, f.event.Provenance)
		summary.Period = max(summary.Period, f.event.Period)
		if f.event.KnownAt.After(summary.KnownAt) {
			summary.KnownAt = f.event.KnownAt
		}
	}
	v.noteFiling(name, &summary)
	return members
}

func (v *View) noteFiling(name string, e *events.Event) {
	v.provenance = max(v.provenance, e.Provenance)
	input := Input{Name: name, Period: e.Period, KnownAt: e.KnownAt.UTC(), Provenance: e.Provenance}
	v.filings = append(v.filings, input)
}
