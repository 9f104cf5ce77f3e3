// Package realdata runs tests on the real market history.
package realdata

import (
	"sync"
	"testing"

	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/schemas"
	"github.com/riskmon/riskmon/services/backtest"
	"github.com/riskmon/riskmon/services/feed/history"
	"github.com/riskmon/riskmon/services/testenv"
)

var read struct {
	once   sync.Once
	events []events.Event
	err    error
}

// Catalogue returns the bundled catalogue.
func Catalogue(tb testing.TB) *schemas.Catalogue {
	tb.Helper()
	catalogue, err := schemas.NewCatalogue()
	if err != nil {
		tb.Fatal(err)
	}
	return catalogue
}

// Events returns the real history, read once for all tests of a package. The caller must not change it.
func Events(tb testing.TB) []events.Event {
	tb.Helper()
	dir, catalogue := testenv.Shared(tb, "data/history"), Catalogue(tb)
	read.once.Do(func() { read.events, _, read.err = history.Read([]string{dir}, catalogue, history.Options{}) })
	if read.err != nil {
		tb.Fatal(read.err)
	}
	return read.events
}

// Backtest returns a backtest over the real history and any extra events.
// calibration is the JSON of the parameters that differ from the defaults, or empty.
func Backtest(tb testing.TB, calibration string, extra ...events.Event) *backtest.Backtest {
	tb.Helper()
	feed := Events(tb)
	b, err := backtest.New(Catalogue(tb), append(feed[:len(feed):len(feed)], extra...), []byte(calibration))
	if err != nil {
		tb.Fatal(err)
	}
	return b
}

// Date reads YYYY-MM-DD.
func Date(tb testing.TB, text string) events.Date {
	tb.Helper()
	day, err := events.ParseDate(text)
	if err != nil {
		tb.Fatal(err)
	}
	return day
}

// Value returns the value of a row without a horizon, and fails with the run's statuses if there is none.
func Value(tb testing.TB, result events.Result, model, scenario, entity, metric string) float64 {
	tb.Helper()
	row, ok := result.Value(events.Key{Model: model, Scenario: scenario, Entity: entity, Metric: metric})
	if !ok {
		tb.Fatalf("%s has no row %s/%s/%s/%s; statuses: %v", result.Run.Day, model, scenario, entity, metric, result.Statuses)
	}
	return row.Value
}
