package web

import (
	"cmp"
	"fmt"
	"html/template"
	"maps"
	"slices"
	"strings"

	"github.com/riskmon/riskmon/dashboards"
	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/web/chart"
	"github.com/riskmon/riskmon/services/web/store"
)

const (
	driversShown = 7
	// stressRule is the default alert rule on the index.
	stressRule = "fsi_high"
	// longWeekend is the most days by which market data can be old without a fault.
	longWeekend = 4
)

// headline is the overview's first screen.
type headline struct {
	Verdict   string
	High      bool
	Day       events.Date
	Countries []countryView
	Costs     []*panelView
	Firing    alertList
	// Run is the id of the day's last run. It is empty in the report, which has no links.
	Run string
}

type countryView struct {
	country
	Top      []driverView
	PeakLink string
	// Alerted is when the stress alert began, if it is firing: it outlasts brief dips under the threshold.
	Alerted events.Date
}

type driverView struct {
	events.Driver
	Bar template.HTML
}

func inHeadline(p *dashboards.Panel) bool {
	return p.ID == dashboards.Regime || p.ID == dashboards.FundCost || p.ID == dashboards.BankCost
}

func viewHeadline(c *store.Contents, v View) *headline {
	both := countries(c, v)
	h := &headline{Verdict: verdict(both), Day: v.To, Firing: alertList{c.Firing(v.To), v.served()}}
	for _, lane := range []events.Lane{events.ModelsLane, events.SignalLane} {
		if run, ok := c.LastRun(lane, v.From, v.To); ok {
			if h.Day = run.Ref.Day; v.served() {
				h.Run = run.Ref.ID
			}
		}
	}
	for _, one := range both {
		view := countryView{country: one, Top: topDrivers(one)}
		if one.Peak != nil && v.served() {
			view.PeakLink = v.link("/", "to", one.Peak.Day.String())
		}
		for _, alert := range h.Firing.Alerts {
			if alert.Rule == stressRule && alert.Entity == one.Entity {
				view.Alerted = alert.Run.Day
			}
		}
		h.High, h.Countries = h.High || one.Regime == regimeHigh, append(h.Countries, view)
	}
	for _, id := range []string{dashboards.FundCost, dashboards.BankCost} {
		_, p := dashboards.Find(id)
		h.Costs = append(h.Costs, viewPanel(c, v, p))
	}
	return h
}

func topDrivers(of country) (top []driverView) {
	drivers := of.Drivers[:min(len(of.Drivers), driversShown)]
	var spans []chart.Span
	for _, driver := range drivers {
		spans = append(spans, chart.Span{To: driver.Value, Colour: "#5b7fa6"})
	}
	// The scale reaches at least an equal share of the threshold, so that a calm day's bars are short.
	if of.Threshold != nil && len(drivers) > 0 {
		spans = append(spans, chart.Span{To: *of.Threshold / float64(len(of.Drivers)), Colour: dashboards.Alarm})
	}
	for i, bar := range chart.Bars(spans)[:len(drivers)] {
		top = append(top, driverView{drivers[i], bar})
	}
	return top
}

// Digest names each rule once, so that many stale series do not bury the one alert that matters.
func (l alertList) Digest() string {
	const named = 2
	entities := make(map[string][]string)
	for _, alert := range l.Alerts {
		entities[alert.Rule] = append(entities[alert.Rule], alert.Entity)
	}
	var parts []string
	for _, rule := range slices.Sorted(maps.Keys(entities)) {
		switch of := entities[rule]; {
		case len(of) > named:
			rule += fmt.Sprintf(" (%d)", len(of))
		case len(of) > 1 || of[0] != events.System:
			rule += " (" + strings.Join(of, ", ") + ")"
		}
		parts = append(parts, rule)
	}
	return strings.Join(parts, ", ")
}

// notice is a reason for caution that applies to the whole page.
type notice struct {
	// Kind is a class of the style sheet.
	Kind, Title, Text string
	Link, LinkText    string
}

func notices(c *store.Contents, v View, today events.Date) (all []notice) {
	if v.down {
		all = append(all, notice{Kind: "warning", Title: "Not updating.", Text: "The service cannot read new results from NATS and keeps trying."})
	}
	if v.empty {
		return all
	}
	both := countries(c, v)
	if max(both[0].Provenance, both[1].Provenance) == events.Simulated {
		all = append(all, notice{Kind: "simulated", Title: "Simulated data.", Text: "These figures come from the bundled feed and describe no real market."})
	} else if age := today - v.last; v.Timeline == events.Live && age > longWeekend {
		text := fmt.Sprintf("It ends on %s, %s days ago. Nothing here describes today.", longDate(v.last), dashboards.Decimal(float64(age), 0))
		all = append(all, notice{Kind: "warning", Title: "Market data is old.", Text: text})
	}
	if v.Timeline == events.Live && v.first == v.last {
		all = append(all, notice{Kind: "past", Title: "One day so far.", Text: "Live charts grow by a point each market day. To chart the past, run riskmon replay."})
	}
	if v.To < v.last || v.From > v.last {
		text := fmt.Sprintf("This view ends on %s; the timeline runs from %s to %s.", longDate(v.To), longDate(v.first), longDate(v.last))
		all = append(all, notice{Kind: "past", Title: "Not the latest day.", Text: text, Link: cmp.Or(v.link("", "from", "", "to", ""), "?"), LinkText: "Show the latest"})
	}
	_, stale := dashboards.Find(dashboards.StaleSeries)
	if rows := stale.Rows(stale.Evaluate(c, v.Selection)); len(rows) > 0 {
		all = append(all, staleNotice(rows))
	}
	return all
}

func staleNotice(rows []dashboards.TableRow) notice {
	const named = 4
	var names []string
	for _, row := range rows[:min(len(rows), named)] {
		names = append(names, row.Name)
	}
	text := strings.Join(names, ", ")
	if len(rows) > named {
		text += fmt.Sprintf(" and %d more", len(rows)-named)
	}
	return notice{Kind: "warning", Title: "Stale series:", Text: text + ". The caveats say what the models do without them."}
}
