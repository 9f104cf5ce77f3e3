package validate

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/riskmon/riskmon/engine/chain"
	"github.com/riskmon/riskmon/engine/state"
	"github.com/riskmon/riskmon/events"
)

const (
	flowSeries  = "us.bond_fund_flows"
	yieldSeries = "us.yield_10y"
	quarterDays = 63
	// flowMemory is how many quarters count as one case, since flows persist.
	flowMemory = 2
	// worstQuarters is how many quarters of real outflows are listed.
	worstQuarters = 6
)

// FlowQuarter is a quarter of real net outflows beside what Ceto made of it.
type FlowQuarter struct {
	End events.Date `json:"end"`
	// Flows is the industry's net new cash, in USD billions.
	Flows float64 `json:"flows"`
	// OutflowShare is Ceto's outflows as a fraction of assets, and Rank its place among Of quarters, the largest first.
	OutflowShare float64 `json:"outflow_share"`
	Rank         int     `json:"rank"`
	Of           int     `json:"of"`
}

// flowCall is Ceto's reading of one quarter, and its rivals'.
type flowCall struct {
	day           events.Date
	net, outflows float64
	provenance    events.Provenance
	// rivals follows flowRivals; each is higher for more inflow, and nil if its data is missing.
	rivals [len(flowRivals)]*float64
	// latest is the flows of the last three months published, or nil.
	latest *float64
}

var flowRivals = [...]struct{ name, series string }{
	{"last quarter's flows", flowSeries},
	{"fall in the 10-year yield", yieldSeries},
}

func newFlowCall(known *state.View, funds *events.Result, shockDays int) (flowCall, bool) {
	key := events.Key{Model: "ceto", Scenario: chain.Observed, Entity: events.System, Metric: "net_flow_share"}
	net, hasNet := funds.Value(key)
	key.Metric = "outflow_share"
	outflows, hasOutflows := funds.Value(key)
	call := flowCall{day: known.Day(), net: net.Value, outflows: outflows.Value, provenance: net.Provenance}
	if flows, ok := quarterFlows(known, call.day.Month()-3); ok {
		call.rivals[0] = &flows
	}
	if series, err := known.Fresh(flowSeries); err == nil {
		if flows, ok := quarterFlows(known, series.Periods[series.Len()-1].Month()); ok {
			call.latest = &flows
		}
	}
	yield, err := known.Fresh(yieldSeries)
	if start := yield.IndexAt(call.day.AddBusinessDays(-shockDays)); err == nil && start >= 0 {
		call.rivals[1] = new(yield.Values[start] - yield.Last())
	}
	return call, hasNet && hasOutflows
}

// quarterFlows returns the net flows of the three months up to last, in USD billions.
func quarterFlows(v *state.View, last int) (sum float64, ok bool) {
	for month := last - 2; month <= last; month++ {
		millions, ok := valueIn(v, flowSeries, month)
		if !ok {
			return 0, false
		}
		sum += millions / 1000
	}
	return sum, true
}

func scoreFlows(log *logbook, outcomes *state.View, shockDays int) Section {
	section := Section{Name: "ceto", Title: "Ceto: bond fund flows",
		Method: "Ceto's observed scenario at each quarter's end, against that quarter's " +
			"net new cash of US bond funds. The funds differ, so only co-movement is scored, not size."}
	calls := slices.DeleteFunc(slices.Clone(log.flows), func(call flowCall) bool {
		_, known := quarterFlows(outcomes, call.day.Month())
		return !known
	})
	switch {
	case outcomes.Series(flowSeries).Len() == 0:
		section.lack("the data hold no %s (the Investment Company Institute's flows)", flowSeries)
	case len(log.flows) == 0:
		section.lack("no quarter ends in the period with a result from Ceto%s", log.silence("ceto", ""))
	case len(calls) == 0:
		section.lack("%s covers no whole quarter of the period", flowSeries)
	default:
		for i := range flowRivals {
			section.scoreFlowsAgainst(i, calls, outcomes)
		}
		section.contest("next quarter's net flows", "latest 3 months' flows", correlation, nextFlows(calls, outcomes))
		if shockDays != quarterDays {
			section.Notes = append(section.Notes,
				fmt.Sprintf("Ceto's window is %d business days, and the flows' about %d.", shockDays, quarterDays))
		}
		section.Quarters = worstFlows(calls, outcomes)
		if calls[0].provenance == events.Illustrative {
			section.Notes = append(section.Notes, "The fund book is illustrative.")
		}
	}
	return section
}

func (section *Section) scoreFlowsAgainst(rival int, calls []flowCall, outcomes *state.View) {
	net, out := &sample{span: flowMemory}, &sample{span: flowMemory}
	for _, call := range calls {
		if other := call.rivals[rival]; other != nil {
			flows, _ := quarterFlows(outcomes, call.day.Month())
			net.add(call.day, call.net, *other, flows)
			out.add(call.day, call.outflows, -*other, -flows)
		}
	}
	name := flowRivals[rival].name
	if len(net.days) == 0 {
		section.lack("the rival %q needs earlier values of %s", name, flowRivals[rival].series)
	}
	section.contest("net flows", name, correlation, net)
	section.contest("outflows", name, correlation, out)
	section.contest("quarters of net outflow", name, areaUnderROC, out)
}

func nextFlows(calls []flowCall, outcomes *state.View) *sample {
	s := &sample{span: flowMemory}
	for _, call := range calls {
		if flows, known := quarterFlows(outcomes, call.day.Month()+3); known && call.latest != nil {
			s.add(call.day, call.net, *call.latest, flows)
		}
	}
	return s
}

func worstFlows(calls []flowCall, outcomes *state.View) (worst []FlowQuarter) {
	for _, call := range calls {
		q := FlowQuarter{End: call.day, OutflowShare: call.outflows, Rank: 1, Of: len(calls)}
		for _, other := range calls {
			if other.outflows > call.outflows {
				q.Rank++
			}
		}
		q.Flows, _ = quarterFlows(outcomes, call.day.Month())
		if q.Flows < 0 {
			worst = append(worst, q)
		}
	}
	slices.SortStableFunc(worst, func(a, b FlowQuarter) int { return cmp.Compare(a.Flows, b.Flows) })
	return worst[:min(len(worst), worstQuarters)]
}
