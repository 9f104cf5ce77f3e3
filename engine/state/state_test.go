package state_test

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/riskmon/riskmon/engine/book"
	"github.com/riskmon/riskmon/engine/illustrative"
	"github.com/riskmon/riskmon/engine/state"
	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/testenv"
	"github.com/riskmon/riskmon/services/testenv/realdata"
)

var monday = events.NewDate(2020, time.March, 2)

func vix(period events.Date, knownAt time.Time, value float64) events.Event {
	return events.Event{V: 1, Type: events.Observation, Series: "us.vix", Period: period, KnownAt: knownAt, Value: value}
}

func fold(t *testing.T, asOf time.Time, all ...events.Event) *state.State {
	s := state.New(realdata.Catalogue(t))
	s.Advance(asOf)
	for i := range all {
		s.Add(&all[i])
	}
	return s
}

// anyEvent draws from few periods, times and values, so that ties and revisions are common.
func anyEvent(t *rapid.T) events.Event {
	period := monday + events.Date(rapid.IntRange(0, 3).Draw(t, "day"))
	e := vix(period, period.Time().Add(time.Duration(rapid.IntRange(0, 4).Draw(t, "known"))*12*time.Hour),
		float64(rapid.IntRange(10, 12).Draw(t, "value")))
	e.Source = rapid.SampledFrom([]string{"", "fred:VIXCLS", "yahoo:^VIX"}).Draw(t, "source")
	e.Provenance = events.Provenance(rapid.IntRange(0, 2).Draw(t, "provenance"))
	id := rapid.SampledFrom([]string{"a", "b"}).Draw(t, "id")
	switch rapid.IntRange(0, 4).Draw(t, "type") {
	case 0:
		e.Type, e.Series, e.Entity = events.FundNAV, "", id
	case 1:
		e.Type = events.FundHoldings
		e.Series = ""
		e.Entity = id
		e.Data = fmt.Appendf(nil, `{"id":%q,"assets":%g}`, id, e.Value)
		e.Value = 0
	case 2:
		e.Type, e.Series, e.Entity, e.Data, e.Value = events.Roster, "", state.FundBook, fmt.Appendf(nil, `[%q]`, id), 0
	}
	return e
}

func TestFoldIgnoresOrderDuplicatesAndRestarts(t *testing.T) {
	catalogue, end := realdata.Catalogue(t), (monday + 10).End()
	rapid.Check(t, func(t *rapid.T) {
		all := rapid.SliceOfN(rapid.Custom(anyEvent), 1, 25).Draw(t, "events")
		plain := state.New(catalogue)
		plain.Advance(end)
		for i := range all {
			plain.Add(&all[i])
		}
		disturbed := state.New(catalogue)
		for _, e := range rapid.Permutation(slices.Concat(all, all[:len(all)/2])).Draw(t, "order") {
			disturbed.Add(&e)
			switch rapid.IntRange(0, 5).Draw(t, "then") {
			case 0:
				disturbed.Advance(e.KnownAt)
			case 1:
				disturbed = state.Restore(catalogue, disturbed.Snapshot())
			}
		}
		disturbed.Advance(end)
		day := func(s *state.State) events.Date { day, _ := s.MarketDay(); return day }
		a, b := plain.View(monday), disturbed.View(monday)
		if !reflect.DeepEqual(plain.Snapshot(), disturbed.Snapshot()) || day(plain) != day(disturbed) ||
			!reflect.DeepEqual(a.Series("us.vix"), b.Series("us.vix")) || !reflect.DeepEqual(a.Funds(), b.Funds()) {
			t.Fatalf("in order: %+v\ndisturbed: %+v", plain.Snapshot(), disturbed.Snapshot())
		}
	})
}

func TestARevisionCountsFromWhenItIsKnown(t *testing.T) {
	s := fold(t, monday.End(), vix(monday, monday.Time(), 20), vix(monday, (monday+2).Time(), 25))
	for _, c := range []struct {
		day  events.Date
		want float64
	}{{monday + 1, 20}, {monday + 2, 25}} {
		s.Advance(c.day.End())
		if got := s.View(c.day).Series("us.vix").Values; !slices.Equal(got, []float64{c.want}) {
			t.Errorf("on %s the series is %v, want %g", c.day, got, c.want)
		}
	}
}

func TestTicksUpdateTodayWithoutGrowingTheState(t *testing.T) {
	s := fold(t, monday.End())
	for i := range 1000 {
		e := vix(monday, monday.Time().Add(time.Duration(i)*time.Second), float64(10+i))
		s.Add(&e)
	}
	if got := s.Vintages("us.vix"); len(got) != 1 || got[0].Value != 1009 {
		t.Errorf("kept %v", got)
	}
}

func TestViewKnowsWhenToReadAgain(t *testing.T) {
	s := fold(t, monday.End(), vix(monday, monday.Time(), 20))
	timeless, dated := s.View(monday), s.View(monday)
	timeless.Series("us.vix")
	_, _ = dated.Fresh("us.vix")
	if !timeless.Current(monday+1) || dated.Current(monday+1) {
		t.Error("only a view that used the day should lapse with it")
	}
	other, repeat, tick := vix(monday, monday.Time(), 1), vix(monday, monday.Time(), 20), vix(monday, monday.End(), 21)
	other.Series = "us.ted"
	s.Add(&other)
	s.Add(&repeat)
	if !timeless.Current(monday) {
		t.Error("another series, or a repeat, made the view lapse")
	}
	if s.Add(&tick); timeless.Current(monday) {
		t.Error("a tick left the view current")
	}
	if _, err := s.View(monday + 11).Fresh("us.vix"); err == nil || !strings.Contains(err.Error(), "us.vix is stale") {
		t.Errorf("got %v", err)
	}
}

func TestTheUsersBookReplacesTheBundledOneWhateverTheDates(t *testing.T) {
	filed := func(year int, provenance events.Provenance, banks ...book.Bank) []events.Event {
		day := events.NewDate(year, time.January, 1)
		all, err := state.Filed{Period: day, KnownAt: day.Time(), Provenance: provenance}.Banks(banks)
		testenv.OK(t, err)
		return all
	}
	own := illustrative.Banks(2007)[0]
	own.ID = "own"
	bundled, users := filed(2018, events.Illustrative, illustrative.Banks(2018)...), filed(2015, events.Observed, own)

	whole := fold(t, monday.End(), slices.Concat(bundled, users)...).View(monday)
	if banks := whole.Banks(); len(banks) != 1 || banks[0].ID != "own" || whole.Provenance() != events.Observed {
		t.Errorf("with the user's roster there are %d banks, %s", len(banks), whole.Provenance())
	}
	single := fold(t, monday.End(), append(bundled, users[0])...).View(monday)
	if banks := single.Banks(); len(banks) != 7 || single.Provenance() != events.Illustrative {
		t.Errorf("with one filing and no roster there are %d banks, %s", len(banks), single.Provenance())
	}
}

func TestAdmitNamesTheCause(t *testing.T) {
	rules := state.Rules{Catalogue: realdata.Catalogue(t)}
	for reason, e := range map[string]events.Event{
		"not in the catalogue":         {Type: events.Observation, Series: "us.vixx", Value: 20},
		"plausible range of us.vix":    {Type: events.Observation, Series: "us.vix", Value: 0.2},
		"send it as type fund_nav":     {Type: events.Observation, Series: "fund.agg", Value: 100},
		`data.id is "b"`:               {Type: events.BankFiling, Entity: "a", Data: []byte(`{"id":"b"}`)},
		"cet1 is 0":                    {Type: events.BankFiling, Entity: "a", Data: []byte(`{"id":"a"}`)},
		`unknown field "capital"`:      {Type: events.BankFiling, Entity: "a", Data: []byte(`{"id":"a","capital":1}`)},
		"reserved for totals":          {Type: events.FundHoldings, Entity: "system", Data: []byte(`{"id":"system"}`)},
		"data[0]: weight":              {Type: events.Households, Data: []byte(`[{"age":40}]`)},
		`a roster is for "funds" or "`: {Type: events.Roster, Entity: "firms", Data: []byte(`[]`)},
	} {
		if err := rules.Admit(&e); err == nil || !strings.Contains(err.Error(), reason) {
			t.Errorf("got %v, want %q", err, reason)
		}
	}
}
