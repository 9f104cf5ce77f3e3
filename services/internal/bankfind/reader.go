// Package bankfind reads the FDIC's BankFind tables of bank financials into events, from files
// or from its service. docs/fdic.md gives the rules.
package bankfind

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/riskmon/riskmon/engine/fdic"
	"github.com/riskmon/riskmon/engine/state"
	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/feed/table"
)

const (
	// headRows is how far down a header is looked for.
	headRows = 40
	// lagMonths is how long after its quarter's end a filing is taken to have become public.
	lagMonths = 2
	// banksPerEvent keeps an event near 300 kB, which any Kafka cluster takes.
	banksPerEvent = 1000
	// source labels the events.
	source = "fdic:financials"
)

// Reader gathers BankFind tables, in any order and from any files, into one edition a quarter.
type Reader struct {
	Format table.Format
	Now    time.Time
	// Live makes filings known from Now. Otherwise they are known from PublishedAt.
	Live bool
	// Notes are things to know that did not stop the reading.
	Notes []string

	filings  map[fdic.Quarter][]*fdic.Filing
	problems []error
	// paging is set when the tables are the pages of one query.
	paging bool
}

// Claim reads a table if it has BankFind's header, and reports whether it has.
// Events reports what is wrong with it.
func (r *Reader) Claim(sheet *table.Sheet) bool {
	// Rows up to an error are enough to recognise a table, and reading it meets the error again.
	head, _ := sheet.Head(headRows)
	for i, row := range head {
		columns, isHeader := newLayout(row)
		if !isHeader {
			continue
		}
		if err := r.read(sheet, columns, i+1); err != nil {
			r.problems = append(r.problems, fmt.Errorf("%s: %w", sheet, err))
		}
		return true
	}
	return false
}

func (r *Reader) read(sheet *table.Sheet, columns layout, skip int) error {
	s := scan{layout: columns, sheet: sheet, skip: skip, today: events.DateOf(r.Now)}
	if err := s.run(r.Format.Decimal); err != nil {
		return err
	}
	if r.filings == nil {
		r.filings = map[fdic.Quarter][]*fdic.Filing{}
	}
	for _, row := range s.rows {
		r.filings[row.quarter] = append(r.filings[row.quarter], row.filing)
	}
	for _, note := range s.notes() {
		r.Notes = append(r.Notes, fmt.Sprintf("%s: %s", sheet, note))
	}
	if r.paging {
		return nil
	}
	if page, isReply := pageOf([]byte(sheet.JSON)); isReply && page.Rows < page.Total {
		r.Notes = append(r.Notes, fmt.Sprintf("%s: it holds %d of the %d filings that its query matched; "+
			"if the other pages are not here, ask again with a higher limit", sheet, page.Rows, page.Total))
	}
	return nil
}

// Editions returns what was read, oldest first. Where a bank has a field twice in a quarter,
// the one read last stands.
func (r *Reader) Editions() ([]fdic.Edition, error) {
	if len(r.problems) > 0 {
		return nil, errors.Join(r.problems...)
	}
	var editions []fdic.Edition
	for _, quarter := range slices.Sorted(maps.Keys(r.filings)) {
		editions = append(editions, fdic.NewEdition(quarter, r.filings[quarter]))
	}
	return editions, nil
}

// Events returns the events of every edition, or else every table's problem, one to a line.
func (r *Reader) Events() ([]events.Event, error) {
	editions, err := r.Editions()
	if err != nil {
		return nil, err
	}
	var all []events.Event
	for _, edition := range editions {
		knownAt := PublishedAt(edition.Quarter)
		if r.Live || knownAt.After(r.Now) {
			knownAt = r.Now
		}
		tables, err := EditionEvents(edition, knownAt)
		if err != nil {
			return nil, err
		}
		all = append(all, tables...)
	}
	return all, nil
}

// Finish is Events with the notes, as package files asks of its readers.
func (r *Reader) Finish([]events.Event) ([]events.Event, []string, error) {
	all, err := r.Events()
	return all, r.Notes, err
}

// PublishedAt returns when a quarter's filings are taken to have become known, for history
// that does not say: noon UTC on the last day of the second month after it.
func PublishedAt(quarter fdic.Quarter) time.Time {
	day := events.MonthStart(3*int(quarter)+3+lagMonths) - 1
	return day.Time().Add(12 * time.Hour)
}

// EditionEvents returns the events that carry an edition.
func EditionEvents(edition fdic.Edition, knownAt time.Time) ([]events.Event, error) {
	var all []events.Event
	period := state.QuarterEnd(edition.Quarter)
	for filings := range slices.Chunk(edition.Filings, banksPerEvent) {
		part := fdic.NewTable(filings)
		e, err := events.WithData(events.FDICFilings, label(edition.Quarter, part), period, knownAt, part)
		if err != nil {
			return nil, err
		}
		e.Source = source
		all = append(all, e)
	}
	return all, nil
}

// label names a table by its banks and fields, so that it replaces only its own earlier version.
func label(quarter fdic.Quarter, part fdic.Table) string {
	shape := fmt.Append(nil, part.Fields)
	for _, row := range part.Banks {
		shape = fmt.Append(shape, " ", row.Cert)
	}
	return fmt.Sprintf("%s-%.8s", quarter, events.Hash(shape))
}
