package books

import (
	"maps"
	"slices"

	"github.com/riskmon/riskmon/engine/state"
	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/schemas"
	"github.com/riskmon/riskmon/services/feed/table"
	"github.com/riskmon/riskmon/services/internal/holdings"
)

// monthEvents gives the filings' flows, and their returns as an index at month ends that starts from 100.
// Each filing restates what it changes, so an amendment carries through to the later months.
func (r *Reader) monthEvents() []events.Event {
	filings := slices.Clone(r.portfolios)
	slices.SortStableFunc(filings, func(a, b *portfolio) int { return a.Public.Compare(b.Public) })
	var all []events.Event
	histories := map[string]*monthlyHistory{}
	for _, p := range filings {
		if histories[p.Fund.ID] == nil {
			histories[p.Fund.ID] = newMonthlyHistory(p.Fund.ID)
		}
		known := r.complete(state.Filed{Period: p.AsOf, KnownAt: p.Public}).KnownAt
		for _, e := range histories[p.Fund.ID].add(p.Months) {
			e.KnownAt = known
			all = append(all, e)
		}
	}
	return all
}

// monthlyHistory is one fund's months as its filings so far give them.
type monthlyHistory struct {
	fund                   string
	returns, levels, flows map[int]float64
}

func newMonthlyHistory(fund string) *monthlyHistory {
	return &monthlyHistory{fund, map[int]float64{}, map[int]float64{}, map[int]float64{}}
}

// add returns the events, without their known_at, that some months add or revise.
func (h *monthlyHistory) add(months []holdings.Month) []events.Event {
	monthly := schemas.Series{Fund: h.fund, Frequency: schemas.Monthly}
	daily := schemas.Series{Fund: h.fund, Frequency: schemas.Daily}
	var all []events.Event
	for _, m := range months {
		if m.HasReturn {
			h.returns[m.Index] = m.Return
		}
		// A fund that multiplies in a month is new or has merged, which says nothing of its investors.
		plausible := m.HasFlow && m.Flow >= -1 && m.Flow <= largestFlow
		if old, held := h.flows[m.Index]; plausible && (!held || old != m.Flow) {
			h.flows[m.Index] = m.Flow
			e := events.FromHistory(monthly, events.MonthStart(m.Index), m.Flow)
			e.Type = events.FundFlow
			all = append(all, e)
		}
	}
	set := func(month int, level float64) {
		if h.levels[month] != level {
			h.levels[month] = level
			e := events.FromHistory(daily, lastBusinessDay(month), level)
			e.TotalReturn = level
			all = append(all, e)
		}
	}
	level := 100.0
	for _, month := range slices.Sorted(maps.Keys(h.returns)) {
		// After a gap the index goes on from where it stood. After a gap of one month
		// that would invent a return of zero, so the next return is given up instead.
		_, follows := h.returns[month-1]
		if _, afterOne := h.returns[month-2]; !follows && afterOne {
			set(month, level)
			continue
		}
		if !follows {
			set(month-1, level)
		}
		level = table.Scale(level, 1+h.returns[month])
		set(month, level)
	}
	return all
}

func lastBusinessDay(month int) events.Date { return events.MonthStart(month + 1).AddBusinessDays(-1) }
