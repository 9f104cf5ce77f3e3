// Package files reads whatever a user hands over, series and books alike, into events.
package files

import (
	"errors"
	"time"

	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/schemas"
	"github.com/riskmon/riskmon/services/feed/books"
	"github.com/riskmon/riskmon/services/feed/history"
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
	shelf := books.Reader{Format: options.Format, Catalogue: catalogue, Now: options.Now.UTC().Truncate(time.Millisecond), Live: options.Live}
	if options.Series == "" {
		options.Claim = shelf.Claim
	}
	series, report, seriesErr := history.Read(paths, catalogue, options.Options)
	filed, booksErr := shelf.Events()
	report.Notes = append(report.Notes, shelf.Notes...)
	if booksErr == nil && len(filed) > 0 && options.Scale != 0 && options.Scale != 1 {
		booksErr = errors.New("--scale applies to series, not to books; convert the book's amounts")
	}
	if err := errors.Join(seriesErr, booksErr); err != nil {
		return nil, report, err
	}
	return history.Join(series, filed), report, nil
}
