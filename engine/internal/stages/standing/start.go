package standing

import (
	"fmt"

	"github.com/riskmon/riskmon/engine/internal/graph"
	"github.com/riskmon/riskmon/engine/internal/stages"
	fsistage "github.com/riskmon/riskmon/engine/internal/stages/fsi"
	"github.com/riskmon/riskmon/engine/ramm"
	"github.com/riskmon/riskmon/engine/scenario"
	"github.com/riskmon/riskmon/engine/state"
	"github.com/riskmon/riskmon/events"
)

// Start is the rates from which paths set by rule or table begin: each as it stood at the end of
// last month. It changes a few times a month, and the stages along those paths are reused between.
// It does not rest on RAMM, so these scenarios run when that cannot be estimated.
var Start = graph.NewInput[scenario.Month]("ScenarioStart")

func gatherStart(s *graph.Source) {
	assumed := graph.Params[ramm.Params](s.Run).Simulation.Satellites
	start := graph.Read(s, "ramm/start", graph.With(assumed, readStart))
	stress := fsistage.History.Of(s.Run)
	if start.OK() && stress.OK() {
		month := start.Value
		month.US.Stress, month.CA.Stress = last(stress.Value.US.Means), last(stress.Value.CA.Means)
		start = graph.NewPart(month, max(start.Provenance, stress.Provenance))
	}
	Start.Set(s, start)
}

func last(values []float64) float64 {
	if len(values) == 0 {
		return 0
	}
	return values[len(values)-1]
}

// source is a series, less another if one is named.
type source struct{ id, less string }

// readStart takes a country's rates from the other's where it has none.
func readStart(v *state.View, rep *graph.Report, assumed ramm.Satellites) (scenario.Month, error) {
	r := startReader{v, rep, stages.MonthEnd(v.Day().Month() - 1)}
	var month scenario.Month
	us, ca := &month.US, &month.CA
	us.Unemployment = r.level(assumed.Unemployment.Start, source{id: "us.unemployment"})
	us.ShortRate = r.level(assumed.ShortRate.Start, source{id: "us.bill_3m"}, source{id: "us.short_rate"})
	us.LongRate = r.level(assumed.LongRate.Start, source{id: "us.yield_10y"}, source{id: "us.long_rate"})
	us.Spread = r.level(assumed.Spread.Start, source{id: "us.spread.baa"}, source{"us.baa_yield", "us.long_rate"})
	ca.Unemployment = r.level(us.Unemployment, source{id: "ca.unemployment"})
	ca.ShortRate = r.level(us.ShortRate, source{id: "ca.bill_3m"}, source{id: "ca.short_rate"})
	ca.LongRate = r.level(us.LongRate,
		source{id: "ca.yield_long"}, source{id: "ca.yield_10y"}, source{id: "ca.long_rate"})
	ca.Spread = us.Spread
	if v.Series("us.unemployment").Len()+v.Series("ca.unemployment").Len() == 0 {
		return month, stages.Lacking("neither us.unemployment nor ca.unemployment has been fed")
	}
	return month, nil
}

type startReader struct {
	view *state.View
	rep  *graph.Report
	day  events.Date
}

// level returns the first source that was fresh, or else the newest, or else the fallback.
func (r startReader) level(fallback float64, sources ...source) float64 {
	level := fallback
	var newest events.Date
	for _, s := range sources {
		value, period, fresh := stages.ValueOn(r.view, s.id, r.day)
		if s.less != "" {
			base, _, known := stages.ValueOn(r.view, s.less, period)
			if !known {
				continue
			}
			value -= base
		}
		if fresh {
			return value
		}
		if period > newest {
			level, newest = value, period
		}
	}
	id := sources[0].id
	code, cause := events.MissingInput, id+" has not been fed"
	if newest > 0 {
		code, cause = events.Stale, fmt.Sprintf("%s is known only to %s", id, newest)
	}
	r.rep.Statusf(id, code, "%s; the severe and named scenarios start it from %.2f%%", cause, 100*level)
	return level
}
