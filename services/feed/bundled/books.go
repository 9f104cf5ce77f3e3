// Package bundled turns the illustrative books and the simulated feed into events.
package bundled

import (
	"errors"
	"slices"
	"time"

	"github.com/riskmon/riskmon/engine/illustrative"
	"github.com/riskmon/riskmon/engine/state"
	"github.com/riskmon/riskmon/events"
)

const households = 10_000

// Books returns the illustrative funds, banks and households. The 2007 vintage stands for
// every date before 2018. The fold prefers any book of the user's own to these.
func Books() ([]events.Event, error) {
	var all []events.Event
	for _, vintage := range []struct{ year, from int }{{2007, 1970}, {2018, 2018}} {
		filed := filedFrom(vintage.from)
		funds, fundsErr := filed.Funds(slices.Concat(illustrative.Funds(vintage.year), illustrative.ListedFunds()))
		banks, banksErr := filed.Banks(illustrative.Banks(vintage.year))
		exposures, exposuresErr := filed.Exposures(illustrative.Exposures(vintage.year))
		if err := errors.Join(fundsErr, banksErr, exposuresErr); err != nil {
			return nil, err
		}
		all = append(slices.Concat(all, funds, banks), exposures)
	}
	population, err := filedFrom(1970).Households(illustrative.Households(households))
	return append(all, population), err
}

func filedFrom(year int) state.Filed {
	day := events.NewDate(year, time.January, 1)
	return state.Filed{Period: day, KnownAt: day.Time(), Provenance: events.Illustrative}
}

// Beside returns a feed together with the illustrative books and a calibration that
// holds from the start, ordered by the time each event became known.
func Beside(feed []events.Event, calibration []byte) ([]events.Event, error) {
	books, err := Books()
	if err != nil {
		return nil, err
	}
	if len(calibration) > 0 {
		start := filedFrom(1970)
		books = append(books, events.Event{
			V:       events.Version,
			Type:    events.Calibration,
			Period:  start.Period,
			KnownAt: start.KnownAt,
			Data:    calibration,
		})
	}
	all := slices.Concat(feed, books)
	if !slices.IsSortedFunc(feed, byKnownAt) {
		slices.SortStableFunc(all, byKnownAt)
		return all, nil
	}
	// Merging from the back spares a sort of several hundred thousand events.
	slices.SortStableFunc(books, byKnownAt)
	for f, b := len(feed)-1, len(books)-1; b >= 0; {
		if f >= 0 && byKnownAt(feed[f], books[b]) > 0 {
			all[f+b+1], f = feed[f], f-1
		} else {
			all[f+b+1], b = books[b], b-1
		}
	}
	return all, nil
}

func byKnownAt(a, b events.Event) int { return a.KnownAt.Compare(b.KnownAt) }
