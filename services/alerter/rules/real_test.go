package rules_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/riskmon/riskmon/engine/chain"
	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/alerter/rules"
	"github.com/riskmon/riskmon/services/backtest"
	"github.com/riskmon/riskmon/services/testenv"
	"github.com/riskmon/riskmon/services/testenv/realdata"
)

// history evaluates the default rules on real data. It computes only the observed scenario, and banks once a week.
func history(t *testing.T, from, to string) (alerts []events.Alert) {
	b, m := realdata.Backtest(t, ""), machineOf(t, defaults(t), nil)
	for day := range backtest.Days(realdata.Date(t, from), realdata.Date(t, to), 1) {
		signal, all := b.Signal(day), b.Front.Gather()
		in := chain.Inputs{
			Calibration: all.Calibration, Market: all.Market, FeedAges: all.FeedAges,
			Funds: all.Funds, FundFits: all.FundFits, FundReturns: all.FundReturns, Year: all.Year,
		}
		if day%7 == 0 {
			in.Banks = all.Banks
		}
		models := b.Back.Models(in).Result(signal.Run, events.ModelsLane)
		alerts = slices.Concat(alerts, m.Step(&signal), m.Step(&models))
	}
	for _, alert := range alerts {
		t.Log(alert.Run.Day, alert.Summary)
	}
	return alerts
}

// firingOn reports whether an alert stands at the end of a day.
func firingOn(alerts []events.Alert, rule, entity, day string) (firing bool) {
	for _, alert := range alerts {
		if alert.Rule == rule && alert.Entity == entity && alert.Run.Day.String() <= day {
			firing = alert.State == events.Firing
		}
	}
	return firing
}

func TestTaperTantrumIsAFundAlertOnly(t *testing.T) {
	testenv.Long(t)
	alerts := history(t, "2013-01-01", "2013-12-31")
	for day, want := range map[string]bool{"2013-05-01": false, "2013-07-15": true, "2013-12-31": false} {
		if got := firingOn(alerts, "fund_outflows_high", events.System, day); got != want {
			t.Errorf("on %s the fund alert firing is %v", day, got)
		}
	}
	if len(alerts) > 8 || slices.ContainsFunc(alerts, func(a events.Alert) bool { return a.Severity == "critical" }) {
		t.Errorf("a year without a crisis gave %d alerts, or a critical one", len(alerts))
	}
}

func TestCrisisRaisesFewAlertsAndTheRightOnes(t *testing.T) {
	testenv.Long(t)
	alerts := history(t, "2007-01-01", "2009-12-31")
	for _, id := range [][2]string{
		{"fsi_high", "us"},
		{"fsi_high", "ca"},
		{"fund_outflows_high", "system"},
		{"fund_premium_high", "system"},
	} {
		if firingOn(alerts, id[0], id[1], "2007-04-02") || !firingOn(alerts, id[0], id[1], "2008-11-03") {
			t.Errorf("%v should be quiet in April 2007 and firing in November 2008", id)
		}
	}
	const depletion = "bank_depletion_high"
	others := slices.DeleteFunc(slices.Clone(alerts), func(a events.Alert) bool { return a.Rule == depletion })
	if len(alerts)-len(others) != 2 || !firingOn(alerts, depletion, events.System, "2008-11-03") {
		t.Errorf("%s should have one spell, in the autumn of 2008", depletion)
	}
	if len(others) > 36 {
		t.Errorf("%d other alerts are more than one a month", len(others))
	}
}

func TestEveryDefaultRuleMeetsItsRows(t *testing.T) {
	// The alerter adds the pipeline's rows itself, so a backtest has none.
	onModels := slices.DeleteFunc(defaults(t), func(r rules.Rule) bool {
		return strings.HasPrefix(r.Watch, events.PipelineModel+"/")
	})
	b, m := realdata.Backtest(t, ""), machineOf(t, onModels, nil)
	var alerts []events.Alert
	for day := range backtest.Days(realdata.Date(t, "2008-10-27"), realdata.Date(t, "2008-10-29"), 1) {
		result := b.Run(day)
		alerts = append(alerts, m.Step(&result)...)
	}
	expect(t, m.Doubts())
	if !firingOn(alerts, "bank_capital_low_adverse", events.System, "2008-10-29") {
		t.Errorf("banks pass the adverse scenario at the height of the crisis: %+v", alerts)
	}
}
