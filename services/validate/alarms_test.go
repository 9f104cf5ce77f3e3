package validate

import (
	"slices"
	"testing"

	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/backtest"
	"github.com/riskmon/riskmon/services/testenv/realdata"
)

func TestAlertsAreJudgedAgainstRecessions(t *testing.T) {
	day := func(text string) events.Date { return realdata.Date(t, text) }
	recessions := Monthly{}
	for month := day("2010-01-01").Month(); month <= day("2024-12-01").Month(); month++ {
		recessions[month] = 0
	}
	for _, start := range []string{"2013-03-01", "2016-03-01", "2020-03-01"} {
		recessions[day(start).Month()], recessions[day(start).Month()+1] = 1, 1
	}
	spells := []Spell{
		{day("2012-02-27"), day("2012-02-29"), FalseAlarm}, // It ends a day before the warning period.
		{day("2013-01-30"), day("2013-02-04"), Hit},
		{day("2020-03-09"), day("2020-06-01"), Hit},
		{day("2024-03-04"), day("2024-03-04"), Undecided},
	}
	var a alarm
	for d := range backtest.Days(day("2011-01-03"), day("2024-12-31"), 1) {
		a.days = append(a.days, d)
		a.firing = append(a.firing, slices.ContainsFunc(spells, func(s Spell) bool { return s.First <= d && d <= s.Last }))
	}
	r := a.record(recessions)
	if !slices.Equal(r.Alerts, spells) {
		t.Errorf("alerts %v", r.Alerts)
	}
	if w := r.Recessions; len(w) != 3 || *w[0].LeadDays != 30 || w[1].LeadDays != nil ||
		*w[2].LeadDays != -8 || w[0].Clipped {
		t.Errorf("recessions %+v", w)
	}
	// March and April have 43, 44 and 44 business days; the alert of 2020 missed five, and stood for 22 more.
	if r.Recession != (Cover{131, 39}) || r.Quiet.Firing != 3+22 {
		t.Errorf("recession days %v, quiet days %v", r.Recession, r.Quiet)
	}
	if late := a.on(a.days[slices.Index(a.days, day("2013-02-01")):]).record(recessions); !late.Recessions[0].Clipped {
		t.Error("a record that starts during an alert gives its lead as certain")
	}
	if blind := a.record(nil); slices.ContainsFunc(blind.Alerts, func(s Spell) bool { return s.Outcome != Undecided }) {
		t.Errorf("without recession dates: %v", blind.Alerts)
	}
}

func TestVIXTakesTheIndexLevelOfItsRank(t *testing.T) {
	scale := vixScale{vix: []float64{10, 20, 20, 40}, index: []float64{0.02, 0.1, 0.2, 0.5}}
	for vix, want := range map[float64]float64{5: 0.01, 10: 0.02, 15: 0.06, 20: 0.1, 30: 0.35, 40: 0.5, 60: 0.75} {
		near(t, "index", scale.asIndex(vix), want, 1e-12)
	}
}
