package validate

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// table is rows of text under a header, whatever the format.
type table struct {
	Header []string
	Rows   [][]string
}

func (t *table) add(cells ...string) { t.Rows = append(t.Rows, cells) }

// tables lays out the section's figures.
func (section *Section) tables() []table {
	all := []table{
		aimTable(section.Aims),
		contestTable(section.Contests), bandTable(section.Bands), flowTable(section.Quarters),
		alarmTable(section.Alarms), warningTable(section.Alarms), spellTable(section.Alarms),
	}
	return slices.DeleteFunc(all, func(t table) bool { return len(t.Rows) == 0 })
}

func contestTable(contests []Contest) table {
	t := table{Header: []string{"Subject", "Measure", "Rival", "Years", "Cases", "Model", "Rival's", "p", "Verdict"}}
	for _, c := range contests {
		p, verdict := "", string(c.Verdict)
		if c.P != nil {
			p = strings.Replace(fmt.Sprintf("%.3f", *c.P), "0.000", "<0.001", 1)
		}
		if c.RestsOn != "" {
			verdict += ", rests on " + c.RestsOn
		}
		t.add(c.Subject, c.Measure, c.Rival, fmt.Sprintf("%d-%d", c.First.Month()/12, c.Last.Month()/12),
			fmt.Sprintf("%d (%d)", c.Cases, c.Independent),
			fmt.Sprintf("%.3f", c.ModelScore), fmt.Sprintf("%.3f", c.RivalScore), p, verdict)
	}
	return t
}

func bandTable(bands []Band) table {
	t := table{Header: []string{"90% band", "Of", "Cases", "Inside", "Below", "Above", "Mean width"}}
	for _, b := range bands {
		t.add(b.Subject, b.Forecaster, strconv.Itoa(b.Cases), share(b.Cases-b.Below-b.Above, b.Cases),
			share(b.Below, b.Cases), share(b.Above, b.Cases),
			fmt.Sprintf("%.1f", b.Width))
	}
	return t
}

func flowTable(quarters []FlowQuarter) table {
	t := table{Header: []string{"Worst real quarters", "Net flows, USD bn", "Ceto's outflows, of assets", "Their rank"}}
	for _, q := range quarters {
		t.add(fmt.Sprintf("%d Q%d", q.End.Month()/12, q.End.Month()%12/3+1), fmt.Sprintf("%.0f", q.Flows),
			fmt.Sprintf("%.2f%%", 100*q.OutflowShare), fmt.Sprintf("%d of %d", q.Rank, q.Of))
	}
	return t
}

func alarmTable(records []AlarmRecord) table {
	const businessDaysPerYear = 261
	t := table{Header: []string{
		"Country", "Rule", "From", "To", "Alerts", "A year", "False", "Undecided",
		"Days in alert", "Of recession days", "Of quiet days",
	}}
	for _, r := range records {
		outcomes := map[Outcome]int{}
		for _, spell := range r.Alerts {
			outcomes[spell.Outcome]++
		}
		t.add(r.Country, r.Rule, r.First.String(), r.Last.String(), strconv.Itoa(len(r.Alerts)),
			fmt.Sprintf("%.2f", businessDaysPerYear*float64(len(r.Alerts))/float64(r.All.Days)),
			strconv.Itoa(outcomes[FalseAlarm]), strconv.Itoa(outcomes[Undecided]),
			share(r.All.Firing, r.All.Days), share(r.Recession.Firing, r.Recession.Days), share(r.Quiet.Firing, r.Quiet.Days))
	}
	return t
}

func warningTable(records []AlarmRecord) table {
	t := table{Header: []string{"Country", "Rule", "Recession", "First alert", "Lead"}}
	for _, r := range records {
		for _, w := range r.Recessions {
			fired, lead := "none", "missed"
			if days := w.LeadDays; days != nil {
				fired, lead = w.Start.Time().AddDate(0, 0, -*days).Format("2006-01-02"), fmt.Sprintf("%d days early", *days)
				if *days < 0 {
					lead = fmt.Sprintf("%d days late", -*days)
				}
			}
			if w.Clipped {
				lead += " (the record starts too late to be sure)"
			}
			t.add(r.Country, r.Rule, fmt.Sprintf("%s, %.7s to %.7s", r.Against, w.Start, w.End), fired, lead)
		}
	}
	return t
}

// spellTable lists the models' alerts. The rival's are many, and are left to the JSON.
func spellTable(records []AlarmRecord) table {
	t := table{Header: []string{"Country", "Rule", "Alert from", "To", "Outcome"}}
	for _, r := range records {
		for _, spell := range r.Alerts {
			if !strings.HasPrefix(r.Rule, vixRule) {
				t.add(r.Country, r.Rule, spell.First.String(), spell.Last.String(), string(spell.Outcome))
			}
		}
	}
	return t
}

func share(part, whole int) string {
	if whole == 0 {
		return ""
	}
	return fmt.Sprintf("%.0f%%", 100*float64(part)/float64(whole))
}
