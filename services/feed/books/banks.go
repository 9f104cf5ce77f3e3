package books

import (
	"fmt"
	"slices"
	"strings"

	"github.com/riskmon/riskmon/engine/book"
	"github.com/riskmon/riskmon/engine/state"
	"github.com/riskmon/riskmon/events"
)

// bankKey finds a bank from a row of another table.
type bankKey struct {
	id   string
	asOf events.Date
}

func (r *Reader) bankEvents() (all []events.Event) {
	parts := editions(r.banks)
	banks := map[bankKey]*entry[bank]{}
	for _, edition := range parts {
		for id, e := range index(r, edition, func(b bank) string { return b.ID }) {
			banks[bankKey{id, e.asOf}] = e
			if len(parts) == 1 {
				// With one edition, holdings need not repeat its date.
				banks[bankKey{id: id}] = e
			}
		}
	}
	// A bank's holdings are checked where they stand, so that each problem names its own row.
	r.heldAt = map[*entry[bank]]map[string]*origin{}
	attach(r, r.securities, banks, func(b *bank, s book.Security) string {
		b.Securities = append(b.Securities, s)
		return fmt.Sprintf("securities[%d]", len(b.Securities)-1)
	})
	attach(r, r.loans, banks, func(b *bank, l book.Loan) string {
		b.Loans = append(b.Loans, l)
		return fmt.Sprintf("loans[%d]", len(b.Loans)-1)
	})
	r.noteOwnSectors()
	for _, edition := range parts {
		for _, e := range edition {
			if len(e.value.Loans)+len(e.value.Securities) == 0 {
				r.refuse(&e.origin, "id",
					fmt.Sprintf("%q has no loans or securities; give those tables together with this one", e.value.ID))
				// Its assets are then short of its liabilities, which is the same problem.
				e.refused = append(e.refused, "core_deposits")
			}
			r.report(&e.origin, slices.DeleteFunc(e.value.Check(), isOfHolding))
			r.doubtBank(e)
		}
		r.checkOneHome(edition)
		all = append(all, file(r, edition, state.Filed.Banks)...)
	}
	return all
}

// checkOneHome refuses banks whose amounts cannot be added up.
func (r *Reader) checkOneHome(edition []*entry[bank]) {
	for _, e := range edition[1:] {
		if _, err := book.HomeOf([]bank{edition[0].value, e.value}); err != nil {
			r.refuse(&e.origin, "economy and currency", err.Error())
		}
	}
}

// noteOwnSectors names the sectors that the bundled calibration lacks,
// since a mistyped one would pass for the user's own.
func (r *Reader) noteOwnSectors() {
	known := []string{book.Business, book.CommercialProperty, book.Mortgages, book.Consumer,
		book.Cards, book.Governments, book.Institutions}
	seen := map[string]bool{}
	for _, e := range r.loans {
		if sector := e.value.item.Sector; !seen[sector] && !slices.Contains(known, sector) {
			seen[sector] = true
			r.notef("%s, row %d: %q is read as a sector of your own; the bundled ones are %s",
				e.sheet, e.line, sector, strings.Join(known, ", "))
		}
	}
}

func isOfHolding(p book.Problem) bool { return strings.Contains(p.Field, "[") }

// attach gives each holding to its bank. add returns the holding's path within the bank.
func attach[T any](r *Reader, holdings []entry[holding[T]], banks map[bankKey]*entry[bank], add func(*bank, T) string) {
	if len(holdings) > 0 && len(banks) == 0 {
		r.fail(fmt.Errorf("%s lists what banks hold; give the banks table together with it", holdings[0].sheet))
		return
	}
	for i := range holdings {
		h := &holdings[i]
		var alone bank
		add(&alone, h.value.item)
		r.report(&h.origin, slices.DeleteFunc(alone.Check(), func(p book.Problem) bool { return !isOfHolding(p) }))
		owner := banks[bankKey{h.value.bank, h.asOf}]
		if owner == nil {
			r.refuse(&h.origin, "bank",
				fmt.Sprintf("%q is not an id in the banks table with the same as_of", h.value.bank))
			continue
		}
		if r.heldAt[owner] == nil {
			r.heldAt[owner] = map[string]*origin{}
		}
		r.heldAt[owner][add(&owner.value, h.value.item)] = &h.origin
	}
}

func (r *Reader) exposureEvents() (all []events.Event) {
	ids := map[string]bool{"": true}
	for _, e := range r.banks {
		ids[e.value.ID] = true
	}
	for _, edition := range editions(r.exposures) {
		type claim struct {
			lender, borrower string
			kind             book.ExposureKind
		}
		seen := map[claim]*entry[exposure]{}
		for _, e := range edition {
			x := e.value
			r.report(&e.origin, x.Check())
			for _, side := range [...][2]string{{"lender", x.Lender}, {"borrower", x.Borrower}} {
				if len(r.banks) > 0 && !ids[side[1]] {
					r.refuse(&e.origin, side[0], fmt.Sprintf("%q is not an id in the banks table", side[1]))
				}
			}
			if first := seen[claim{x.Lender, x.Borrower, x.Kind}]; first != nil {
				r.refuse(&e.origin, "amount",
					fmt.Sprintf("the same claim is in %s, row %d; add them up in one row", first.sheet, first.line))
			}
			seen[claim{x.Lender, x.Borrower, x.Kind}] = e
		}
		r.doubtExposures(edition)
		all = append(all, file(r, edition, single(state.Filed.Exposures))...)
	}
	return all
}
