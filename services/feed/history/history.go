// Package history reads downloaded time series, from files or folders, into events.
//
// A file goes through four steps: its layout is found, its columns are matched to series, their
// cells are read and checked, and the sources of each series are merged. docs/files.md gives the rules.
package history

import (
	"errors"
	"fmt"
	"math"
	"strings"
	"time"

	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/schemas"
	"github.com/riskmon/riskmon/services/feed/table"
)

// Options settle what a file does not say. The zero value reads ordinary downloads.
type Options struct {
	table.Format
	// Series is the one series that every file holds, by its own or its publisher's id.
	Series string
	// Uncatalogued lets Series be an id that the catalogue lacks. Its dates are kept as
	// written and may lie in the future, so its events are for display only.
	Uncatalogued bool
	// Column is the column that holds the values, or the id or label of the rows that do.
	Column string
	// Scale multiplies every value. Any scale, even 1, vouches for the unit: only the range is then checked.
	Scale float64
	// Vouch takes values whose unit or dates look wrong as they stand, and notes each doubt.
	Vouch bool
	// Now bounds known_at; the default is the clock's time.
	Now time.Time
	// Claim, if set, is offered each table first, and returns true for one that is not a time series.
	Claim func(*table.Sheet) bool
}

func (o Options) validate() error {
	if o.Scale < 0 || math.IsNaN(o.Scale) || math.IsInf(o.Scale, 0) {
		return fmt.Errorf("the scale is %g; it must be above zero", o.Scale)
	}
	return o.Validate()
}

// Report says what Read took and what it left out.
type Report struct {
	// Files counts the files that were read.
	Files int
	// Skipped lists the files of a folder, and the sheets, that hold no series of the catalogue.
	Skipped []Skip
	// Unused lists the columns and ids, in tables that were read, that are not in the catalogue.
	Unused []Unused
	// Notes are things to know that did not stop the reading.
	Notes []string
}

// Skip is a file or sheet that was left out.
type Skip struct {
	File, Reason string
	// Err is the error whose text is Reason, if there was one.
	Err error
}

func skipFor(file string, err error) Skip { return Skip{File: file, Reason: err.Error(), Err: err} }

// Unused is the part of a table that was left out.
type Unused struct {
	File  string
	Names []string
}

// Lines returns the report as short lines for a person.
func (r Report) Lines() []string { return r.Explained(error.Error) }

// Explained is Lines with the errors worded by explain, which may add the flags that cure them.
func (r Report) Explained(explain func(error) string) []string {
	var lines []string
	for _, skip := range r.Skipped {
		reason := skip.Reason
		if skip.Err != nil {
			reason = explain(skip.Err)
		}
		lines = append(lines, fmt.Sprintf("skipped %s: %s", skip.File, reason))
	}
	for _, unused := range r.Unused {
		lines = append(lines, fmt.Sprintf("%s: not in the catalogue: %s", unused.File, some(unused.Names, 4)))
	}
	return append(lines, r.Notes...)
}

// some quotes the first few of a list of names.
func some(names []string, most int) string {
	var quoted []string
	for _, name := range names[:min(len(names), most)] {
		quoted = append(quoted, fmt.Sprintf("%.80q", name))
	}
	if len(names) > most {
		return fmt.Sprintf("%s and %d more", strings.Join(quoted, ", "), len(names)-most)
	}
	return strings.Join(quoted, ", ")
}

// Read returns the events in the given files and folders, ordered by known_at, key and period.
// It reads every file before it fails, and then returns all their errors and no event.
func Read(paths []string, catalogue *schemas.Catalogue, options Options) ([]events.Event, Report, error) {
	r, err := newReader(catalogue, options)
	if err != nil {
		return nil, Report{}, err
	}
	files, err := r.list(paths)
	if err != nil {
		return nil, r.report, err
	}
	var failures []error
	for _, f := range files {
		sheets, err := table.Open(f.path, options.Format)
		failures = append(failures, r.readFile(f, sheets, err))
	}
	return r.finish(errors.Join(failures...))
}

// Parse is Read for the content of one file.
func Parse(name string, content []byte, catalogue *schemas.Catalogue, options Options) ([]events.Event, Report, error) {
	r, err := newReader(catalogue, options)
	if err != nil {
		return nil, Report{}, err
	}
	sheets, err := table.Parse(name, content, options.Format)
	return r.finish(r.readFile(file{path: name}, sheets, err))
}

// reader gathers the series of several files.
type reader struct {
	Options
	catalogue *schemas.Catalogue
	names     *names
	// chosen is Options.Series, if set.
	chosen *target

	runs []*run
	// verbatim holds the events of files that were events already.
	verbatim []events.Event
	report   Report
}

func newReader(catalogue *schemas.Catalogue, options Options) (*reader, error) {
	if options.Now.IsZero() {
		options.Now = time.Now()
	}
	options.Now = options.Now.UTC().Truncate(time.Millisecond)
	r := &reader{Options: options, catalogue: catalogue, names: newNames(catalogue)}
	if options.Series == "" {
		return r, options.validate()
	}
	r.chosen = r.names.byID(options.Series)
	if r.chosen == nil {
		if !options.Uncatalogued {
			return nil, fmt.Errorf("series %q is not in the catalogue; correct the id,"+
				" or add it under catalogue in the config", options.Series)
		}
		r.chosen = uncatalogued(options.Series)
	}
	return r, errors.Join(events.CheckName("the series", options.Series), options.validate())
}

func (r *reader) finish(err error) ([]events.Event, Report, error) {
	if err != nil {
		return nil, r.report, err
	}
	all, err := r.merge()
	return all, r.report, err
}
