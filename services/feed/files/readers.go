package files

import (
	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/schemas"
	"github.com/riskmon/riskmon/services/feed/books"
	"github.com/riskmon/riskmon/services/feed/table"
	"github.com/riskmon/riskmon/services/internal/bankfind"
	"github.com/riskmon/riskmon/services/internal/firms"
)

// tableReader gathers the tables of one kind that are not time series.
type tableReader interface {
	// Claim takes a table, and reports whether it did. It keeps what is wrong with it for Finish.
	Claim(*table.Sheet) bool
	// Finish is called once, after every file, whether or not anything was claimed. It is given
	// the time series that were read, and returns its own events and any notes for the user.
	Finish(series []events.Event) (all []events.Event, notes []string, err error)
}

// tableReaders lists the readers in the order in which each table is offered to them.
// A table that none claims is read as a time series. To add a kind of file, add a line here.
func tableReaders(catalogue *schemas.Catalogue, options Options) []tableReader {
	return []tableReader{
		&bankfind.Reader{Format: options.Format, Now: options.Now, Live: options.Live},
		&firms.Reader{Format: options.Format, Catalogue: catalogue, Now: options.Now, Live: options.Live},
		// Books are told by a few common words, so they come last.
		newBookReader(catalogue, options),
	}
}

type bookReader struct{ *books.Reader }

func newBookReader(catalogue *schemas.Catalogue, options Options) bookReader {
	return bookReader{&books.Reader{
		Format:    options.Format,
		Catalogue: catalogue,
		Now:       options.Now,
		Live:      options.Live,
		Vouch:     options.Vouch || options.Scale == 1,
	}}
}

func (r bookReader) Finish(series []events.Event) ([]events.Event, []string, error) {
	r.Series = series
	all, err := r.Events()
	return all, r.Notes, err
}
