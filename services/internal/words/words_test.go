package words_test

import (
	"testing"

	"github.com/riskmon/riskmon/engine/chain"
	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/internal/words"
)

func TestWords(t *testing.T) {
	ted := words.ReadingKey("us", "ted_spread")
	freeze := events.Key{Model: "mfraf", Scenario: "adverse", Entity: events.System, Metric: "freeze_probability"}
	value, level := words.Beside(new(events.Result), freeze, 0.05004, 0.05)
	usBook := &events.Result{Rows: []events.Row{{Key: chain.CurrencyKey("USD")}}}
	loss := events.Key{Model: "mfraf", Metric: "total_loss"}
	alert := &events.Alert{Entity: "fdic_1", Summary: "A bank is fragile (Bank (Ohio): One): fragility at 9, above 8"}
	for _, c := range [][2]string{
		{words.Reading(ted, 0.0458, 1), "TED spread 4.58 points, the highest on record"},
		{words.Rank(0.99999), "higher than on 99.9% of days"},
		{words.Rank(0.255), "lower than on 74% of days"},
		{words.Figure(freeze), "Chance of a funding freeze, adverse scenario"},
		{value + " " + level, "5.004% 5.000%"},
		{words.ValueIn(usBook, loss, 12.34), "12.3 bn USD"},
		{words.Change(freeze, 0.012), "+1.2 pp"},
		{words.Value(words.StressKey("us", "nearest_day_1"), 19981008), "8 Oct 1998"},
		{words.InSentence("VIX") + words.InSentence("Fund return"), "VIXfund return"},
		{words.List([]string{"a", "b", "c"}, 2), "a, b and 1 more"},
		{words.TitleOf(alert), "A bank is fragile"},
		{words.EntityOf(alert), "Bank (Ohio): One"},
	} {
		if c[0] != c[1] {
			t.Errorf("got %q, want %q", c[0], c[1])
		}
	}
}
