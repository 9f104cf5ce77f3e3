// Package files reads whatever a user hands over, series and books alike, into events.
package files

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/schemas"
	"github.com/riskmon/riskmon/services/feed/history"
	"github.com/riskmon/riskmon/services/feed/table"
)

// Options settle what the files do not say. The zero value suits a replay.
type Options struct {
	history.Options
	// Live makes books known from now, not from their own dates.
	Live bool
}

// Read returns the events in the given files and folders, ordered by known_at, key and period.
// If anything is wrong it returns no event, and every problem on a line of its own.
func Read(paths []string, catalogue *schemas.Catalogue, options Options) ([]events.Event, history.Report, error) {
	if options.Now.IsZero() {
		options.Now = time.Now()
	}
	options.Now = options.Now.UTC().Truncate(time.Millisecond)
	readers := tableReaders(catalogue, options)
	if options.Series == "" {
		options.Claim = func(sheet *table.Sheet) bool {
			return slices.ContainsFunc(readers, func(r tableReader) bool { return r.Claim(sheet) })
		}
	}
	series, report, err := history.Read(paths, catalogue, options.Options)
	failures := []error{err}
	var filed []events.Event
	for _, reader := range readers {
		more, notes, err := reader.Finish(series)
		filed = append(filed, more...)
		report.Notes = append(report.Notes, notes...)
		failures = append(failures, err)
	}
	for _, skip := range report.Skipped {
		failures = append(failures, checkSkipped(readers, skip))
	}
	if len(filed) > 0 && options.Scale != 0 && options.Scale != 1 {
		failures = append(failures, errors.New("a scale applies to series, not to books; convert the book's amounts"))
	}
	if err := errors.Join(failures...); err != nil {
		return nil, report, err
	}
	return history.Join(series, filed), report, nil
}

// checkSkipped refuses to go on without a file that looks like a book, or that is past a limit.
func checkSkipped(readers []tableReader, skip history.Skip) error {
	if errors.Is(skip.Err, table.ErrLimit) {
		return fmt.Errorf("%s: %w", skip.File, skip.Err)
	}
	// Only a table of dated values gets as far as asking for a setting.
	_, dated := errors.AsType[*table.SettingError](skip.Err)
	for _, reader := range readers {
		if shelf, ok := reader.(bookReader); ok {
			return shelf.CheckSkipped(skip.File, skip.Err, dated)
		}
	}
	return nil
}
