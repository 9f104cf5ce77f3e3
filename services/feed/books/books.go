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
	// Live makes a book known from Now. Otherwise, as a replay needs, it is known from its as_of date, or always if it has none.
	Live bool
	// Notes are things to know that did not stop the reading.
	Notes []string

	funds        []entry[book.Fund]
	banks        []entry[book.Bank]
	securities   []entry[holding[book.Security]]
	loans        []entry[holding[book.Loan]]
	exposures    []entry[book.Exposure]
	households   []entry[book.Household]
	prices       []entry[price]
	accounts     []entry[accounts]
	ebaAmounts   []entry[ebaAmount]
	ebaLosses    []entry[ebaLoss]
	problems     []error
	moreProblems int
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
		r.fail(fmt.Errorf("%s, row %d, column %s: %w", at.sheet, at.line, column, cause))
	}
}

// Claim reads a table if its header is that of a book, and reports whether it is. Events reports what is wrong with it.
func (r *Reader) Claim(sheet *table.Sheet) bool {
	// Rows up to an error are enough to recognise a table, and reading it meets the error again.
	head, _ := sheet.Head(headRows)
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
			fundForm.claim(r, h, &r.funds), bankForm.claim(r, h, &r.banks), securityForm.claim(r, h, &r.securities),
			loanForm.claim(r, h, &r.loans), exposureForm.claim(r, h, &r.exposures), householdForm.claim(r, h, &r.households),
			priceForm.claim(r, h, &r.prices), ebaAmountForm.claim(r, h, &r.ebaAmounts), ebaLossForm.claim(r, h, &r.ebaLosses),
			accountsForm.claim(r, h, &r.accounts),
		}, func(a, b claim) int { return cmp.Compare(a.columns, b.columns) })
	}
	if best.read == nil {
		return false
	}
	if sheet.GuessedEncoding {
		r.Notes = append(r.Notes, fmt.Sprintf("%s is not UTF-8 and was read as windows-1252; if names look wrong, save it as UTF-8", sheet))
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
	if !r.unreadable {
		all = slices.Concat(r.fundEvents(), r.bankEvents(), r.exposureEvents(), r.householdEvents(), r.priceEvents(), r.ebaEvents(), r.accountsEvents())
	}
	if r.moreProblems > 0 {
		r.problems = append(r.problems, fmt.Errorf("and %d more problems", r.moreProblems))
	}
	if len(r.problems) > 0 {
		return nil, errors.Join(r.problems...)
	}
	return all, nil
}
