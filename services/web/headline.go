package web

import (
	"cmp"
	"fmt"
	"html/template"
	"slices"
	"strings"

	"github.com/riskmon/riskmon/dashboards"
	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/internal/situation"
	"github.com/riskmon/riskmon/services/internal/words"
	"github.com/riskmon/riskmon/services/web/chart"
	"github.com/riskmon/riskmon/services/web/store"
)

const (
	driversShown = 3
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
	situation.Country
	Top []driverView
	// Worst is the peak of severity, or without that of the index.
	Worst    *dashboards.Point
	PeakLink string
	// Alerted is when the stress alert began, if it is firing: it outlasts brief dips under the threshold.
	Alerted events.Date
}

// driverView is an indicator's reading in words, and its part in severity.
type driverView struct {
	Text, Part string
	Bar        template.HTML
}

func inHeadline(p *dashboards.Panel) bool {
	return p.ID == dashboards.Regime || p.ID == dashboards.FundCost || p.ID == dashboards.BankCost
}

func viewHeadline(c *store.Contents, v View) *headline {
	both := situation.Countries(c, v.From, v.To)
	h := &headline{Verdict: situation.Verdict(both), Day: v.To, Firing: alertList{situation.Firing(c, v.To), v.served()}}
	for _, lane := range []events.Lane{events.ModelsLane, events.SignalLane} {
		if run, ok := c.LastRun(lane, v.From, v.To); ok {
			h.Day = run.Ref.Day
			if v.served() {
				h.Run = run.Ref.ID
			}
		}
	}
	for _, one := range both {
		view := countryView{Country: one, Top: topDrivers(one), Worst: worstOf(one)}
		if view.Worst != nil && v.served() {
			view.PeakLink = v.link("/", "to", view.Worst.Day.String())
		}
		for _, alert := range h.Firing.Alerts {
			if alert.Rule == stressRule && alert.Entity == one.Entity {
				view.Alerted = alert.Run.Day
			}
		}
		h.High = h.High || one.Level.Rank() >= situation.High.Rank()
		h.Countries = append(h.Countries, view)
	}
	for _, id := range []string{dashboards.FundCost, dashboards.BankCost} {
		_, p := dashboards.Find(id)
		h.Costs = append(h.Costs, viewPanel(c, v, p))
	}
	return h
}

// Calm reports whether no indicator adds to severity.
func (c countryView) Calm() bool {
	return c.Severity != nil && len(c.Severity.Indicators) > 0 && c.Severity.Indicators[0].Part <= 0
}

func worstOf(country situation.Country) *dashboards.Point {
	if country.Severity != nil {
		return &country.Severity.Peak
	}
	return country.Peak
}

// topDrivers gives the indicators behind severity. A result without severity has the index's segments instead.
func topDrivers(of situation.Country) (top []driverView) {
	var spans []chart.Span
	add := func(text string, part float64, decimals int) {
		if len(top) < driversShown {
			top = append(top, driverView{Text: text, Part: dashboards.Decimal(part, decimals)})
			spans = append(spans, chart.Span{To: part, Colour: "#5b7fa6"})
		}
	}
	// The scale reaches at least this far, so that a calm day's bars are short.
	reach := 0.5
	if of.Severity != nil {
		for _, indicator := range of.Severity.Indicators {
			add(indicator.Text, indicator.Part, 2)
		}
	} else {
		reach = 0.05
		for _, segment := range of.Drivers {
			add(words.Readable(segment.Name), segment.Value, 3)
		}
	}
	bars := chart.Bars(append(spans, chart.Span{To: reach, Colour: dashboards.Alarm}))
	for i := range top {
		top[i].Bar = bars[i]
	}
	return top
}

// Digest names each rule once, so that many stale series do not bury the one alert that matters.
func (l alertList) Digest() string {
	const named = 2
	var rules, parts []string
	for _, alert := range l.Alerts {
		if slices.Contains(rules, alert.Rule) {
			continue
		}
		rules = append(rules, alert.Rule)
		var entities []string
		for _, other := range l.Alerts {
			if other.Rule == alert.Rule && other.Entity != events.System {
				entities = append(entities, words.EntityOf(&other))
			}
		}
		switch title := words.TitleOf(&alert); {
		case len(entities) > named:
			parts = append(parts, fmt.Sprintf("%s (%d)", title, len(entities)))
		case len(entities) > 0:
			parts = append(parts, title+" ("+strings.Join(entities, ", ")+")")
		default:
			parts = append(parts, title)
		}
	}
	return strings.Join(parts, " · ")
}

// notice is a reason for caution that applies to the whole page.
type notice struct {
	// Kind is a class of the style sheet.
	Kind, Title, Text string
	Link, LinkText    string
}

func notices(c *store.Contents, v View, today events.Date) (all []notice) {
	if v.down {
		all = append(all, notice{
			Kind:  "warning",
			Title: "Not updating.",
			Text:  "The service cannot read new results from NATS and keeps trying.",
		})
	}
	if v.empty {
		return all
	}
	both := situation.Countries(c, v.From, v.To)
	if max(both[0].Provenance, both[1].Provenance) == events.Simulated {
		all = append(all, notice{
			Kind:  "simulated",
			Title: "Simulated data.",
			Text:  "These figures come from the bundled feed and describe no real market.",
		})
	} else if age := today - v.last; v.Timeline == events.Live && age > longWeekend {
		text := fmt.Sprintf("It ends on %s, %s days ago. Nothing here describes today.",
			words.Date(v.last), dashboards.Decimal(float64(age), 0))
		all = append(all, notice{Kind: "warning", Title: "Market data is old.", Text: text})
	}
	if v.Timeline == events.Live && v.first == v.last {
		all = append(all, notice{
			Kind:  "past",
			Title: "One day so far.",
			Text:  "Unless the config turns it off, the days before it are being filled in.",
		})
	}
	if run, _ := c.LastRun(events.SignalLane, v.From, v.To); run.Ref.Afterwards {
		text := "The monitor had no run on this day and raised no alert. " +
			"The figures use the market data known by then, with today's books and calibration."
		all = append(all, notice{Kind: "past", Title: "Computed afterwards.", Text: text})
	}
	if v.To < v.last || v.From > v.last {
		text := fmt.Sprintf("This view ends on %s; the timeline runs from %s to %s.",
			words.Date(v.To), words.Date(v.first), words.Date(v.last))
		all = append(all, notice{
			Kind:     "past",
			Title:    "Not the latest day.",
			Text:     text,
			Link:     cmp.Or(v.link("", "from", "", "to", ""), "?"),
			LinkText: "Show the latest",
		})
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
	for _, row := range rows {
		names = append(names, row.Name)
	}
	text := words.List(names, named)
	return notice{
		Kind:  "warning",
		Title: "Stale series:",
		Text:  text + ". The caveats say what the models do without them.",
	}
}
