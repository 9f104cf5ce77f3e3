package fetch

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/riskmon/riskmon/engine/state"
	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/schemas"
)

// loss is what the monitor does without the series whose ids start with any of the prefixes.
type loss struct {
	prefixes []string
	cost     string
}

var losses = []loss{}

// missing returns a line for each group of series that has no fresh value on a day, with what that costs.
// newest gives the last period of a series up to that day.
func missing(catalogue *schemas.Catalogue, day events.Date, newest func(schemas.Series) (events.Date, bool)) []string {
	groups := make([][]string, len(losses))
	for _, series := range catalogue.All() {
		if last, ok := newest(series); ok && !state.IsStale(series, last, day) {
			continue
		}
		group := slices.IndexFunc(losses, func(l loss) bool {
			return slices.ContainsFunc(l.prefixes, func(prefix string) bool { return strings.HasPrefix(series.ID, prefix) })
		})
		if group >= 0 {
			groups[group] = append(groups[group], series.ID)
		}
	}
	var lines []string
	for i, ids := range groups {
		if len(ids) > 0 {
			lines = append(lines, fmt.Sprintf("no %s: %s", fewOf(ids), losses[i].cost))
		}
	}
	return lines
}

// MissingFrom lists the series that a feed lacks at the end of a day, with what that costs.
func MissingFrom(feed []events.Event, catalogue *schemas.Catalogue, day events.Date) []string {
	last, end := map[string]events.Date{}, day.End()
	for i := range feed {
		if e := &feed[i]; len(e.Data) == 0 && !e.KnownAt.After(end) {
			last[e.Key()] = max(last[e.Key()], e.Period)
		}
	}
	return missing(catalogue, day, func(series schemas.Series) (events.Date, bool) {
		period, ok := last[cmp.Or(series.Fund, series.ID)]
		return period, ok
	})
}

// Missing lists the series that a store lacks today, with what that costs.
func (f *Fetcher) Missing(store Store) []string {
	return missing(f.catalogue, events.DateOf(f.now()), func(series schemas.Series) (newest events.Date, found bool) {
		for _, source := range series.Sources {
			if known, err := store.Known(source); err == nil {
				if last, ok := known.Newest(series, ""); ok {
					newest, found = max(newest, last), true
				}
			}
		}
		return newest, found
	})
}
