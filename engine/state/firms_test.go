package state_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/riskmon/riskmon/engine/state"
	"github.com/riskmon/riskmon/events"
)

func firmEvent(members string) (events.Event, error) {
	const head = `{"v":1,"period":"2008-09-15","known_at":"2008-09-15T22:00:00Z",`
	e, err := events.Decode([]byte(head + members + "}"))
	if err != nil {
		return e, err
	}
	return e, state.Rules{}.Admit(&e)
}

func TestFirmsAloneSetTheMarketDayAndSurviveARestart(t *testing.T) {
	var all []events.Event
	for _, members := range []string{
		`"type":"firm_roster","data":{"index":"sp500","currency":"USD","firms":["leh"]}`,
		`"type":"firm_price","entity":"leh","value":0.21`,
		`"type":"firm_equity","entity":"leh","value":-3`,
	} {
		e, err := firmEvent(members)
		if err != nil {
			t.Fatal(err)
		}
		all = append(all, e)
	}
	day := all[0].Period
	folded := fold(t, (day + 3).End(), all...)
	for _, s := range []*state.State{folded, state.Restore(folded.Catalogue(), folded.Snapshot())} {
		if got, ok := s.MarketDay(); !ok || got != day {
			t.Errorf("the market day is %s, %t", got, ok)
		}
		v := s.View(day)
		roster, _ := v.FirmRoster()
		price, equity := v.Firm(events.FirmPrice, "leh"), v.Firm(events.FirmEquity, "leh")
		if !slices.Equal(roster.Firms, []string{"leh"}) || price.Last() != 0.21 || equity.Last() != -3 {
			t.Errorf("got %+v, %v and %v", roster, price.Values, equity.Values)
		}
	}
}

func TestBadFirmEventsAreRefusedWithTheCause(t *testing.T) {
	const roster = `"type":"firm_roster","data":`
	for members, want := range map[string]string{
		`"type":"firm_price","entity":"leh","value":-1`:             "must be from 0",
		`"type":"firm_price","entity":"leh"`:                        "value is missing",
		`"type":"firm_cds","value":100`:                             "entity is missing",
		`"type":"firm_price","entity":"BRK/B","value":1`:            `write it as "brk_b"`,
		roster + `{"index":"spx","currency":"$","firms":["a"]}`:     "currency",
		roster + `{"index":"spx","currency":"USD","firms":["spx"]}`: `firms[0] repeats "spx"`,
		roster + `{"currency":"USD","firms":["a"]}`:                 "index is",
	} {
		if _, err := firmEvent(members); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", members, err, want)
		}
	}
}
