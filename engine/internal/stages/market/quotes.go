package market

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/riskmon/riskmon/engine/internal/graph"
	"github.com/riskmon/riskmon/engine/internal/stages"
	"github.com/riskmon/riskmon/engine/scenario"
	"github.com/riskmon/riskmon/engine/state"
	"github.com/riskmon/riskmon/events"
)

// quote is a series today and at the start of the shock window.
type quote struct {
	id        string
	now, then float64
}

func (q quote) change() float64 { return q.now - q.then }

// spreadSource is a rate less a base rate. An empty base means that the rate is a spread already.
type spreadSource struct{ rate, base string }

// quoter takes each figure from the first usable series in a list, and says when that is a stand-in.
type quoter struct {
	view  *state.View
	rep   *graph.Report
	start events.Date
	// end is zero for a window that runs to the newest value.
	end  events.Date
	home scenario.Country
	// err is the first failure of need.
	err error
}

func (m *quoter) quote(id string) (quote, error) {
	series, err := m.view.Fresh(id)
	if err != nil {
		return quote{}, err
	}
	entry, _ := m.view.Catalogue().Lookup(id)
	i := series.IndexAt(m.start)
	if i < 0 || state.IsStale(entry, series.Periods[i], m.start) {
		return quote{}, stages.Lacking("%s does not reach back to the start of the shock window", id)
	}
	if m.end != 0 {
		return quote{id, series.Values[series.IndexAt(m.end)], series.Values[i]}, nil
	}
	return quote{id, series.Last(), series.Values[i]}, nil
}

// suits reports whether a series may stand for the home market. US series stand in for any.
func (m *quoter) suits(id string) bool {
	return strings.HasPrefix(id, m.home.Series("")) || strings.HasPrefix(id, scenario.UnitedStates.Series(""))
}

// need returns the first usable quote, and sets err if there is none.
func (m *quoter) need(ids ...string) quote {
	var preferred string
	var cause error
	for _, id := range ids {
		if !m.suits(id) {
			continue
		}
		q, err := m.quote(id)
		if err == nil {
			if cause != nil {
				m.rep.Problem(preferred, fmt.Errorf("%w; %s stands in", cause, id))
			}
			return q
		}
		if cause == nil {
			preferred, cause = id, err
		}
	}
	m.err = cmp.Or(m.err, cause)
	return quote{}
}

// spread returns the first usable difference as a fraction, floored at zero.
func (m *quoter) spread(what string, sources ...spreadSource) float64 {
	var preferred string
	var cause error
	for _, source := range sources {
		if !m.suits(source.rate) {
			continue
		}
		rate, err := m.quote(source.rate)
		var base quote
		if err == nil && source.base != "" {
			base, err = m.quote(source.base)
		}
		if err == nil {
			if cause != nil {
				m.rep.Problem(preferred, fmt.Errorf("%w; %s stands in", cause, source.rate))
			}
			return max(rate.now-base.now, 0) * stages.Percent
		}
		if cause == nil {
			preferred, cause = source.rate, err
		}
	}
	m.rep.Problem(preferred, fmt.Errorf("%w; the %s is taken as zero", cause, what))
	return 0
}
