// Package firms reads a workbook of listed firms, with one sheet for each measure and one column
// for each firm, into events. It is the layout of the SystemicRisk framework for MATLAB.
// docs/firms.md describes it.
package firms

import (
	"errors"
	"fmt"
	"path"
	"slices"
	"strings"
	"time"

	"github.com/riskmon/riskmon/engine/book"
	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/schemas"
	"github.com/riskmon/riskmon/services/feed/table"
)

// role is what a sheet holds.
type role string

const (
	shares           role = "Shares"
	capitalizations  role = "Capitalizations"
	cds              role = "CDS"
	assets           role = "Assets"
	equity           role = "Equity"
	separateAccounts role = "Separate Accounts"
	stateVariables   role = "State Variables"
	settings         role = "Settings"
	// unused is a sheet of the layout that no measure here reads.
	unused role = "unused"
)

// roles is by a sheet's folded name, without spaces.
var roles = map[string]role{
	"shares": shares, "returns": shares, "prices": shares,
	"capitalizations": capitalizations, "capitalisations": capitalizations,
	"capitalization": capitalizations, "marketcapitalization": capitalizations,
	"marketcapitalizations": capitalizations, "marketvalues": capitalizations,
	"cds": cds, "assets": assets, "equity": equity, "separateaccounts": separateAccounts,
	"statevariables": stateVariables, "settings": settings,
	"volumes": unused, "groups": unused, "crises": unused,
}

func sheetName(sheet *table.Sheet) string {
	name := sheet.Name
	if table.HasDataExtension(name) {
		name = strings.TrimSuffix(path.Base(name), path.Ext(name))
	}
	return strings.ReplaceAll(table.Fold(name), " ", "")
}

// Reader gathers the sheets of any number of workbooks.
type Reader struct {
	Format    table.Format
	Catalogue *schemas.Catalogue
	Now       time.Time
	// Live makes the roster known from Now. Otherwise it is known from the first price.
	Live bool

	workbooks []*workbook
}

// Claim takes a sheet of a firms' workbook, and reports whether it is one.
func (r *Reader) Claim(sheet *table.Sheet) bool {
	holds, ok := roles[sheetName(sheet)]
	if !ok || !r.isWorkbook(sheet.Siblings()) {
		return false
	}
	i := slices.IndexFunc(r.workbooks, func(w *workbook) bool { return w.file == sheet.File })
	if i < 0 {
		i = len(r.workbooks)
		r.workbooks = append(r.workbooks, &workbook{
			file: sheet.File, format: r.Format, now: r.Now, sheets: map[role]*table.Sheet{},
		})
	}
	r.workbooks[i].add(holds, sheet)
	return true
}

// isWorkbook tells the layout from other workbooks that use one of its common words.
func (r *Reader) isWorkbook(sheets []*table.Sheet) bool {
	var prices *table.Sheet
	companions := false
	for _, sheet := range sheets {
		switch roles[sheetName(sheet)] {
		case shares:
			prices = sheet
		case capitalizations, separateAccounts, stateVariables:
			companions = true
		}
	}
	if companions || prices == nil {
		return companions
	}
	header, ok := findHeader(prices)
	return ok && sheetName(prices) == "shares" && len(header.names) > 1 && !r.isBank(header.names[0])
}

// isBank reports whether a column is one of the catalogue's banks, and so not an index.
func (r *Reader) isBank(column string) bool {
	return slices.ContainsFunc(r.Catalogue.All(), func(series schemas.Series) bool {
		isSource := func(s schemas.Source) bool { return strings.EqualFold(s.ID(), column) }
		return strings.Contains(series.ID, ".bank.") &&
			(series.ID == column || slices.ContainsFunc(series.Sources, isSource))
	})
}

// Finish returns the values in every workbook and one roster of all their firms, with notes for
// the user. If anything is wrong it returns every problem and no event.
func (r *Reader) Finish([]events.Event) (all []events.Event, notes []string, err error) {
	if len(r.workbooks) == 0 {
		return nil, nil, nil
	}
	var failures []error
	for _, w := range r.workbooks {
		failures = append(failures, w.read())
		notes = append(notes, w.notes...)
	}
	if err := errors.Join(failures...); err != nil {
		return nil, nil, err
	}
	whole := r.workbooks[0]
	for _, w := range r.workbooks[1:] {
		if err := whole.join(w); err != nil {
			return nil, nil, err
		}
	}
	roster, err := r.rosterEvent(whole.roster, whole.events)
	if err != nil {
		return nil, nil, fmt.Errorf("%s: %w", whole.file, err)
	}
	return append(whole.events, roster), notes, nil
}

func (r *Reader) rosterEvent(roster book.FirmRoster, values []events.Event) (events.Event, error) {
	if err := roster.Check().Err(); err != nil {
		return events.Event{}, err
	}
	known := r.Now
	if !r.Live {
		first := slices.MinFunc(values, func(a, b events.Event) int { return a.KnownAt.Compare(b.KnownAt) })
		known = first.KnownAt
	}
	return events.WithData(events.FirmRoster, "", events.DateOf(known), known, roster)
}
