package validate

import (
	"fmt"
	"math"
	"slices"

	"github.com/riskmon/riskmon/engine/chain"
	"github.com/riskmon/riskmon/engine/fsi"
	"github.com/riskmon/riskmon/engine/state"
	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/alerter/rules"
)

var escalationRules = []string{"stress_severe", "stress_jump"}

// severityLog is both countries' severity and its alerts, beside a severity of VIX alone under the same rules.
type severityLog struct {
	means       [len(countries)]monthlyMeans
	escalations []*escalation
	vix         *fsi.Severity
	// vixNext is the first day that the rival has not had.
	vixNext events.Date
}

// escalation is one rule's history in one country, or for the rival.
type escalation struct {
	rule string
	// country indexes countries. The rival is scored as the US is.
	country int
	rival   bool
	alarm
}

func newSeverityLog(changes []rules.Rule, params fsi.Params) (*severityLog, error) {
	inForce, err := rules.WithDefaults(changes)
	if err != nil {
		return nil, err
	}
	params.Severity.MinIndicators = 1
	l := &severityLog{vix: fsi.NewSeverity(&params, make([]fsi.SeverityIndicator, 1))}
	for _, rule := range inForce {
		if !slices.Contains(escalationRules, rule.Name) {
			continue
		}
		for _, e := range []*escalation{{country: 0}, {country: 0, rival: true}, {country: 1}} {
			e.rule = rule.Name
			if e.machine, err = rules.NewMachine([]rules.Rule{rule}, nil); err != nil {
				return nil, err
			}
			l.escalations = append(l.escalations, e)
		}
	}
	return l, nil
}

func severityKey(country, metric string) events.Key {
	return events.Key{Model: "fsi", Scenario: chain.Observed, Entity: country, Metric: metric}
}

// step takes a day's signal. vix is empty when it is stale.
func (l *severityLog) step(signal *events.Result, vix state.Series) {
	var rows [len(countries)][]events.Row
	for i, country := range countries {
		if row, ok := signal.Value(severityKey(country, "severity")); ok {
			l.means[i].add(signal.Run.Day, row.Value)
			rows[i] = slices.DeleteFunc(slices.Clone(signal.Rows), func(r events.Row) bool { return r.Entity != country })
		}
	}
	rival := l.vixRows(signal.Run.Day, vix)
	for _, e := range l.escalations {
		own := events.Result{Run: signal.Run, Lane: signal.Lane, Rows: rows[e.country]}
		if e.rival {
			own.Rows = rival
		}
		if len(own.Rows) > 0 {
			e.step(&own)
		}
	}
}

// vixRows commits VIX up to a day, from its start if need be, and returns that day's rows.
func (l *severityLog) vixRows(day events.Date, vix state.Series) []events.Row {
	if vix.Len() == 0 {
		return nil
	}
	var reading fsi.SeverityReading
	for next := max(l.vixNext, vix.Periods[0]); next <= day; next = next.AddBusinessDays(1) {
		now, before := vix.IndexAt(next), max(vix.IndexAt(next.AddBusinessDays(-1)), 0)
		reading = l.vix.Commit(int32(next), vix.Values[now:now+1], vix.Values[before:before+1])
	}
	l.vixNext = day.AddBusinessDays(1)
	if !reading.Valid || math.IsNaN(reading.JumpThreshold) {
		return nil
	}
	return []events.Row{
		{Key: severityKey(chain.US, "severity"), Value: reading.Value},
		{Key: severityKey(chain.US, "severity_change"), Value: reading.Change},
		{Key: severityKey(chain.US, "jump_threshold"), Value: reading.JumpThreshold},
	}
}

func scoreSeverity(log *logbook, published Published) Section {
	section := Section{Name: "severity", Title: "Severity and escalation", Method: fmt.Sprintf(
		"Monthly means of severity, as it stood each day, against published indices; and the %s and %s rules, "+
			"scored as the stress alert is. The rival is VIX alone, under the same rules.",
		escalationRules[0], escalationRules[1])}
	vix := log.vix.monthly()
	for i, reference := range [...]struct {
		subject string
		values  Monthly
	}{
		{"US and the OFR's US component", published.OFR},
		{"Canada and the Bank of Canada's index", published.BankOfCanada},
	} {
		severity := log.severity.means[i].monthly()
		levels := commonMonths(severity, vix, reference.values, monthsOfMemory)
		changes := commonMonths(severity.changes(), vix.changes(), reference.values.changes(), 1)
		if len(levels.days) == 0 {
			section.lack("%s: no month has severity, VIX and a published index", countryNames[i])
		}
		section.contest(reference.subject, "VIX", correlation, levels)
		section.contest(reference.subject+", monthly changes", "VIX", correlation, changes)
	}
	for _, e := range log.severity.escalations {
		// A rival without a model to beat is no score.
		if len(e.days) == 0 || len(log.severity.means[e.country].monthly()) == 0 {
			continue
		}
		recessions, whose := published.recessions(e.country)
		record := e.record(recessions)
		record.Country, record.Rule = countryNames[e.country], e.rule
		if e.rival {
			record.Rule = vixRule + " as " + e.rule
		}
		if len(recessions) > 0 {
			record.Against = whose
		}
		// These rules mark a panic as it happens, so lead times would say nothing.
		record.Recessions = nil
		section.Alarms = append(section.Alarms, record)
	}
	if len(section.Alarms) > 0 {
		section.Notes = append(section.Notes,
			"Neither rule forecasts recessions: an alert counted false, as in 1998, may still mark a real panic.")
	}
	return section
}
