package books

import (
	"fmt"

	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/schemas"
)

const (
	// flowLagDays is the time from a month's end to its flow being known, where a file does not say.
	flowLagDays = 15
	// largestFlow is well above a real month's inflow. More is a per cent or an amount.
	largestFlow = 3
)

func (r *Reader) priceEvents() (all []events.Event) {
	type key struct {
		kind    events.Type
		fund    string
		period  events.Date
		knownAt int64
	}
	seen := map[key]*entry[price]{}
	add := func(e *entry[price], column string, series schemas.Series, kind events.Type, value, totalReturn float64) {
		event := events.FromHistory(series, e.value.date, value)
		event.Type, event.TotalReturn = kind, totalReturn
		if kind == events.FundNAV {
			event.Split, event.Distribution = e.value.split, e.value.distribution
		}
		if !e.knownAt.IsZero() {
			event.KnownAt = e.knownAt
		}
		at := key{kind, event.Entity, event.Period, event.KnownAt.UnixMilli()}
		if event.KnownAt.After(r.Now) {
			event.KnownAt = r.Now
		}
		if first := seen[at]; first != nil {
			r.refuse(&e.origin, column,
				fmt.Sprintf("%s, row %d has this fund's %s for the same period", first.sheet, first.line, column))
		} else if err := event.Validate(); err != nil {
			r.refuse(&e.origin, column, err.Error())
		}
		seen[at], all = e, append(all, event)
	}
	for i := range r.prices {
		e := &r.prices[i]
		p := e.value
		if len(e.refused) > 0 {
			continue
		}
		if p.hasNAV {
			add(e, "nav", schemas.Series{Fund: p.fund, Frequency: schemas.Daily}, events.FundNAV, p.nav, p.totalReturn)
		} else if p.totalReturn != 0 {
			r.refuse(&e.origin, "nav", "is empty beside a total return; if that is all there is, put it in both")
		} else if p.split != 0 || p.distribution != 0 {
			r.refuse(&e.origin, "nav",
				"is empty beside a split or a distribution; put it on the row of the first NAV after it")
		}
		if p.hasFlow && (p.flow < -1 || p.flow > largestFlow) {
			r.refuse(&e.origin, "flow", fmt.Sprintf("is %g; write a month's net inflow as a fraction of opening assets,"+
				" such as -0.02 or -2%%", p.flow))
		} else if p.hasFlow {
			add(e, "flow", schemas.Series{Fund: p.fund, Frequency: schemas.Monthly, LagDays: flowLagDays},
				events.FundFlow, p.flow, 0)
		}
	}
	return all
}
