package validate

import (
	"fmt"
	"maps"
	"slices"

	"github.com/riskmon/riskmon/events"
)

// warningMonths is how long before a recession an alert still counts as a warning of it.
const warningMonths = 12

// vixRule names the rival in an AlarmRecord.
const vixRule = "VIX"

// AlarmRecord is one rule's alerts in one country, on the days when both rules could judge.
type AlarmRecord struct {
	Country string `json:"country"`
	Rule    string `json:"rule"`
	// Against is whose recessions the alerts are scored on; empty without recession dates.
	Against string      `json:"against,omitzero"`
	First   events.Date `json:"first"`
	Last    events.Date `json:"last"`
	// All counts every day, Recession those in a recession, and Quiet those neither in nor just before one.
	All        Cover     `json:"all_days"`
	Recession  Cover     `json:"recession_days"`
	Quiet      Cover     `json:"quiet_days"`
	Alerts     []Spell   `json:"alerts"`
	Recessions []Warning `json:"recessions"`
}

// Cover counts business days, and those among them on which the alert stood.
type Cover struct {
	Days   int `json:"days"`
	Firing int `json:"firing"`
}

// Outcome says what followed an alert.
type Outcome string

// An alert is a hit if it stood in a recession or in the warningMonths before one.
// It is undecided while the recession dates do not reach that far.
const (
	Hit        Outcome = "hit"
	FalseAlarm Outcome = "false"
	Undecided  Outcome = "undecided"
)

// Spell is one alert, from the first to the last day on which it stood.
type Spell struct {
	First   events.Date `json:"first"`
	Last    events.Date `json:"last"`
	Outcome Outcome     `json:"outcome"`
}

// Warning is what a rule made of one recession.
type Warning struct {
	// Start and End are the first day of its first month and the last of its last.
	Start events.Date `json:"start"`
	End   events.Date `json:"end"`
	// LeadDays runs to Start from the first day of the first alert that was a hit. It is
	// negative for a late one, and nil for a miss.
	LeadDays *int `json:"lead_days"`
	// Clipped means that the lead may be longer: the record starts within the warning period or with that alert.
	Clipped bool `json:"clipped,omitzero"`
}

func (w Warning) opens() events.Date { return events.MonthStart(w.Start.Month() - warningMonths) }

func (w Warning) meets(first, last events.Date) bool { return first <= w.End && last >= w.opens() }

func scoreAlarms(log *logbook, published Published) Section {
	section := Section{Name: "alerts", Title: "Stress alerts",
		Method: fmt.Sprintf("The %s rule, with RAMM's threshold as estimated each day. "+
			"The rival is the same rule on VIX, put on the index's scale by its rank among past months. "+
			"An alert is false unless it stood in a recession or in the %d months before one.", stressRule, warningMonths)}
	if len(log.watches) == 0 {
		section.lack("the %s rule is disabled", stressRule)
	}
	for i, w := range log.watches {
		recessions, whose := published.recessions(i)
		record := func(rule string, a alarm) {
			r := a.record(recessions)
			r.Country, r.Rule = countryNames[i], rule
			if len(recessions) > 0 {
				r.Against = whose
			}
			section.Alarms = append(section.Alarms, r)
		}
		switch {
		case len(w.model.days) == 0:
			section.lack("%s: no day has both the index and a threshold%s", countryNames[i], log.silence("ramm", w.country))
		case len(w.rival.days) == 0:
			section.lack("%s: the rival needs %d months of %s beside the index", countryNames[i], w.minMonths, vixSeries)
			record("index", w.model)
		default:
			if w.model.days[0] < w.rival.days[0] {
				record("index, no rival yet", w.model.on(w.model.days[:slices.Index(w.model.days, w.rival.days[0])]))
			}
			record("index", w.model.on(w.rival.days))
			record(vixRule, w.rival)
		}
	}
	if len(published.USRecessions) == 0 {
		section.lack("--published has no recession dates (USREC), so there are no false alarms or lead times against them")
	} else if len(section.Alarms) > 0 {
		section.Notes = append(section.Notes,
			"So few recessions cannot rank two rules. The rule marks financial stress, which can be real without "+
				"a recession.")
	}
	return section
}

// on keeps the given days, which are in order.
func (a alarm) on(days []events.Date) (kept alarm) {
	for i, day := range a.days {
		if _, found := slices.BinarySearch(days, day); found {
			kept.days, kept.firing = append(kept.days, day), append(kept.firing, a.firing[i])
		}
	}
	return kept
}

func (a alarm) record(recessions Monthly) AlarmRecord {
	r := AlarmRecord{First: a.days[0], Last: a.days[len(a.days)-1]}
	all := recessionsOf(recessions)
	outcome := func(first, last events.Date) Outcome {
		if slices.ContainsFunc(all, func(w Warning) bool { return w.meets(first, last) }) {
			return Hit
		}
		_, begun := recessions[first.Month()]
		if _, settled := recessions[last.Month()+warningMonths]; begun && settled {
			return FalseAlarm
		}
		return Undecided
	}
	for i, day := range a.days {
		r.All.count(a.firing[i])
		if recessions[day.Month()] > 0 {
			r.Recession.count(a.firing[i])
		} else if outcome(day, day) == FalseAlarm {
			r.Quiet.count(a.firing[i])
		}
		if a.firing[i] {
			if i == 0 || !a.firing[i-1] {
				r.Alerts = append(r.Alerts, Spell{First: day})
			}
			spell := &r.Alerts[len(r.Alerts)-1]
			spell.Last, spell.Outcome = day, outcome(spell.First, day)
		}
	}
	for _, w := range all {
		if w.Start > r.Last || w.End < r.First {
			continue
		}
		w.Clipped = w.opens() < r.First
		if i := slices.IndexFunc(r.Alerts, func(s Spell) bool { return w.meets(s.First, s.Last) }); i >= 0 {
			w.LeadDays, w.Clipped = new(int(w.Start-r.Alerts[i].First)), w.Clipped || r.Alerts[i].First == r.First
		}
		r.Recessions = append(r.Recessions, w)
	}
	return r
}

func (c *Cover) count(firing bool) {
	if c.Days++; firing {
		c.Firing++
	}
}

func recessionsOf(months Monthly) (all []Warning) {
	for _, month := range slices.Sorted(maps.Keys(months)) {
		if months[month] > 0 {
			if months[month-1] <= 0 {
				all = append(all, Warning{Start: events.MonthStart(month)})
			}
			all[len(all)-1].End = events.MonthStart(month+1) - 1
		}
	}
	return all
}
