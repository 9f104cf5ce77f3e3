package web

import (
	"cmp"
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"github.com/riskmon/riskmon/dashboards"
	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/web/store"
)

// View is what a request selects. Its dates are cut to those of the timeline's runs, where the two overlap.
type View struct {
	Timeline string
	dashboards.Selection

	// asked holds the parameters as given, so that links leave an open end open.
	asked url.Values
	store *store.Store
	loads int
	// scenarios are those that the board offers on this timeline.
	scenarios []string
	// down says that the store is not being kept up to date.
	down bool
	// first and last are the days of the timeline's runs, unless it is empty.
	first, last events.Date
	empty       bool
	// usBanks says that the timeline has results on US banks.
	usBanks bool
}

// view reads the parameters timeline, from, to and, for a board, scenario.
func (s *Service) view(r *http.Request, board *dashboards.Board) (View, error) {
	query := r.URL.Query()
	f, err := s.timelines.open(r.Context(), cmp.Or(query.Get("timeline"), s.timelines.home))
	if err != nil {
		return View{}, err
	}
	held, loads, down := f.state()
	v := wholeOf(held)
	v.Timeline, v.loads, v.down = f.name, loads, down
	for _, name := range []string{"timeline", "scenario", "from", "to", "sort", "find"} {
		if value := query.Get(name); value != "" {
			v.asked.Set(name, value)
		}
	}
	if board != nil {
		held.Read(func(c *store.Contents) { v.scenarios = board.ScenariosIn(c) })
		v.Scenario = cmp.Or(query.Get("scenario"), v.scenarios[0])
		if !slices.Contains(v.scenarios, v.Scenario) {
			return View{}, badRequest("scenario is %.40q; the %s board has %s",
				v.Scenario, board.ID, strings.Join(v.scenarios, ", "))
		}
	}
	return v, v.setDates(query.Get("from"), query.Get("to"))
}

func wholeOf(held *store.Store) View {
	v := View{asked: url.Values{}, store: held}
	held.Read(func(c *store.Contents) {
		first, last, ok := c.Span()
		v.first, v.last, v.From, v.To, v.empty = first, last, first, last, !ok
		v.usBanks = dashboards.HasUSBanks(c)
	})
	return v
}

func (v *View) setDates(from, to string) (err error) {
	if from != "" {
		if v.From, err = events.ParseDate(from); err != nil {
			return badRequest("from: %v", err)
		}
		v.To = max(v.To, v.From)
	}
	if to != "" {
		if v.To, err = events.ParseDate(to); err != nil {
			return badRequest("to: %v", err)
		}
		if from == "" {
			v.From = min(v.From, v.To)
		}
	}
	if v.From > v.To {
		return badRequest("from (%s) is after to (%s)", v.From, v.To)
	}
	if v.From <= v.last && v.To >= v.first {
		v.From, v.To = max(v.From, v.first), min(v.To, v.last)
	}
	return nil
}

// served tells a request's view from one of a store alone, as in the report, which has nothing to link to.
func (v View) served() bool { return v.Timeline != "" }

// link returns path with the view's parameters, changed by pairs of name and value. An empty value removes one.
func (v View) link(path string, changes ...string) string {
	query := url.Values{}
	maps.Copy(query, v.asked)
	for i := 0; i < len(changes); i += 2 {
		if query.Del(changes[i]); changes[i+1] != "" {
			query.Set(changes[i], changes[i+1])
		}
	}
	return (&url.URL{Path: path, RawQuery: query.Encode()}).String()
}
