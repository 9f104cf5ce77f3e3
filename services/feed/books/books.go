// Package books reads the user's funds, banks, interbank claims, households, fund prices and
// annual accounts from tables, and writes those tables as templates. docs/books.md lists the columns.
package books

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/riskmon/riskmon/engine/book"
	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/schemas"
	"github.com/riskmon/riskmon/services/feed/sfs"
	"github.com/riskmon/riskmon/services/feed/table"
	"github.com/riskmon/riskmon/services/internal/holdings"
)

const (
	// headRows is how far down a header is looked for.
	headRows = 40
	// maxProblems bounds the problems that are listed; the rest are counted.
	maxProblems = 200
)

// Reader gathers tables, in any order and from any files, into books.
type Reader struct {
	Format table.Format
	// Catalogue holds the series that annual accounts become.
	Catalogue *schemas.Catalogue
	Now       time.Time
	// Live makes a book known from Now. Otherwise, as a replay needs,
	// it is known from its as_of date, or always if it has none.
	Live bool
	// Vouch takes sizes and rates that no such book has as they stand, and notes each.
	Vouch bool
	// Series holds the time series that were read with the books, for their exchange rates.
	Series []events.Event
	// Notes are things to know that did not stop the reading.
	Notes []string

	funds          []entry[book.Fund]
	banks          []entry[book.Bank]
	securities     []entry[holding[book.Security]]
	loans          []entry[holding[book.Loan]]
	exposures      []entry[book.Exposure]
	households     []entry[book.Household]
	prices         []entry[price]
	accounts       []entry[accounts]
	ebaAmounts     []entry[ebaAmount]
	ebaLosses      []entry[ebaLoss]
	portfolios     []*portfolio
	holdingsTables []holdingsTable
	// heldAt finds the row of each of a bank's holdings by its path, such as "loans[2]".
	heldAt map[*entry[bank]]map[string]*origin
	// unclaimed holds the sheets that were no book, by name.
	unclaimed map[string]unclaimedSheet

	problems     []error
	moreProblems int
	vouched      int
	// unreadable is set when a whole table is lost, so that nothing is blamed for its absence.
	unreadable bool
}

// entry is one row of a table.
type entry[T any] struct {
	value T
	origin
	// asOf and knownAt are zero when the row does not give them.
	asOf    events.Date
	knownAt time.Time
}

// origin is where a row stands, and which of its cells have already been refused.
type origin struct {
	sheet   *table.Sheet
	line    int
	refused []string
}

// cell names one of the row's cells in messages.
func (at *origin) cell(column string) string {
	return fmt.Sprintf("%s, row %d, column %s", at.sheet, at.line, column)
}

func (r *Reader) notef(format string, args ...any) {
	r.Notes = append(r.Notes, fmt.Sprintf(format, args...))
}

// failTable reports a table that is lost as a whole.
func (r *Reader) failTable(sheet *table.Sheet, err error) {
	r.fail(fmt.Errorf("%s: %w", sheet, err))
	r.unreadable = true
}

func (r *Reader) fail(err error) {
	if len(r.problems) < maxProblems {
		r.problems = append(r.problems, err)
	} else {
		r.moreProblems++
	}
}

func (r *Reader) refuse(at *origin, column, reason string) {
	r.refuseFor(at, column, errors.New(reason))
}

// refuseFor reports a cell's first problem.
func (r *Reader) refuseFor(at *origin, column string, cause error) {
	if !slices.Contains(at.refused, column) {
		at.refused = append(at.refused, column)
		r.fail(fmt.Errorf("%s: %w", at.cell(column), cause))
	}
}

// Claim reads a table if its header is that of a book, and reports whether it is.
// Events reports what is wrong with it.
func (r *Reader) Claim(sheet *table.Sheet) bool {
	if holdings.IsFiling(sheet.XML) {
		r.readFiling(sheet)
		return true
	}
	// Rows up to an error are enough to recognise a table, and reading it meets the error again.
	head, err := sheet.Head(headRows)
	best := claim{}
	for i, row := range head {
		if len(row.Cells) < leastColumns || slices.ContainsFunc(row.Cells[:leastColumns], table.IsNumber) {
			continue
		}
		if sfs.Recognise(row.Cells) {
			r.readSurvey(sheet)
			return true
		}
		h := newHeader(sheet, row, i)
		best = slices.MaxFunc([]claim{best,
			fundForm.claim(r, h, &r.funds), bankForm.claim(r, h, &r.banks),
			securityForm.claim(r, h, &r.securities),
			loanForm.claim(r, h, &r.loans), exposureForm.claim(r, h, &r.exposures),
			householdForm.claim(r, h, &r.households),
			priceForm.claim(r, h, &r.prices), ebaAmountForm.claim(r, h, &r.ebaAmounts),
			ebaLossForm.claim(r, h, &r.ebaLosses),
			accountsForm.claim(r, h, &r.accounts),
		}, func(a, b claim) int { return cmp.Compare(a.columns, b.columns) })
	}
	if t, ok := holdings.FindTable(sheet, head); ok && best.columns <= leastColumns {
		best.read = func() { r.holdingsTables = append(r.holdingsTables, holdingsTable{t, sheet}) }
	}
	if m, ok := findMatrix(sheet, head); ok && best.read == nil {
		best.read = func() { r.readMatrix(m) }
	}
	if best.read == nil {
		r.noteUnclaimed(sheet, head, err)
		return false
	}
	if sheet.GuessedEncoding {
		r.notef("%s is not UTF-8 and was read as windows-1252; if names look wrong, save it as UTF-8", sheet)
	}
	best.read()
	return true
}

func (r *Reader) readSurvey(sheet *table.Sheet) {
	households, problems := sfs.ReadSheet(sheet, r.Format.Decimal)
	for _, problem := range problems {
		r.fail(problem)
	}
	for _, h := range households {
		r.households = append(r.households, entry[household]{value: h, origin: origin{sheet: sheet}})
	}
}

// Events returns the events of every book, or else every problem found in the tables, one to a line.
func (r *Reader) Events() ([]events.Event, error) {
	all, err := r.events()
	if err != nil {
		return nil, err
	}
	return all, r.labelIllustrative(all)
}

func (r *Reader) events() ([]events.Event, error) {
	var all []events.Event
	r.readHoldingsTables()
	if !r.unreadable {
		all = slices.Concat(r.withPortfolios(r.fundEvents()), r.bankEvents(), r.exposureEvents(),
			r.householdEvents(), r.priceEvents(), r.ebaEvents(), r.accountsEvents())
	}
	r.noteUSD()
	if r.vouched > maxVouched {
		r.notef("vouched for %d more", r.vouched-maxVouched)
	}
	if r.moreProblems > 0 {
		r.problems = append(r.problems, fmt.Errorf("and %d more problems", r.moreProblems))
	}
	if len(r.problems) > 0 {
		return nil, errors.Join(r.problems...)
	}
	return all, nil
}
