package state_test

import (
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

func TestARetractionLeavesTheStateOfALogWithoutIt(t *testing.T) {
	catalogue, end := realdata.Catalogue(t), (monday + 10).End()
	cutoff := (monday + 5).Time()
	rapid.Check(t, func(t *rapid.T) {
		all := rapid.SliceOfN(rapid.Custom(anyEvent), 1, 25).Draw(t, "events")
		for i := range all {
			all[i].Batch = rapid.SampledFrom([]string{"", "good", "bad"}).Draw(t, "batch")
			all[i].SentAt = cutoff.UnixMilli() + int64(i) - 12
		}
		scope := events.Scope{Batch: "bad"}
		mistaken := func(e events.Event) bool { return e.Batch == "bad" }
		if rapid.Bool().Draw(t, "by series") {
			scope = events.Scope{Types: []events.Type{events.Observation}, Subject: "us.vix", From: new(monday + 1)}
			mistaken = func(e events.Event) bool {
				return e.Series == "us.vix" && e.Period > monday && e.SentAt < cutoff.UnixMilli()
			}
		}
		retraction, err := events.WithData(events.Retraction, "", monday, cutoff, scope)
		if err != nil {
			t.Fatal(err)
		}
		never := state.New(catalogue)
		never.Advance(end)
		for _, e := range slices.DeleteFunc(slices.Clone(all), mistaken) {
			never.Add(&e)
		}

		s := state.New(catalogue)
		s.Advance(end)
		log := rapid.Permutation(append(all, retraction, retraction)).Draw(t, "order")
		for i := range log {
			s.Add(&log[i])
			if rapid.IntRange(0, 5).Draw(t, "then") == 0 {
				s = state.Restore(catalogue, s.Snapshot())
			}
			if !s.NeedsRefold() {
				continue
			}
			view := s.View(monday)
			err := s.Refold(func(empty *state.State) error {
				for j := range log[:i+1] {
					empty.Add(&log[j])
				}
				return nil
			})
			if err != nil || s.NeedsRefold() || view.Current(monday) || s.TakeBackdated([]string{"us.vix"}) > monday {
				t.Fatalf("what was read before the retraction still counts: %v", err)
			}
		}
		got, want := s.Snapshot(), never.Snapshot()
		got.Events = slices.DeleteFunc(got.Events, func(e events.Event) bool { return e.Type == events.Retraction })
		if !reflect.DeepEqual(got.Series, want.Series) || !slices.Equal(got.Rosters, want.Rosters) ||
			!slices.EqualFunc(got.Events, want.Events, func(a, b events.Event) bool { return a.ID() == b.ID() }) {
			t.Fatalf("retracted: %+v\nnever sent: %+v", got, want)
		}
	})
}

func TestASimulatedTickLabelsResultsUntilTheObservedFeedGoesOn(t *testing.T) {
	tick := func(day events.Date, provenance events.Provenance) events.Event {
		e := vix(day, day.End().Add(-time.Duration(2-provenance)*time.Hour), 20+float64(provenance))
		e.Provenance = provenance
		return e
	}
	observed, simulated := events.Observed, events.Simulated
	for name, c := range map[string]struct {
		all  []events.Event
		want events.Provenance
		seen []float64
	}{
		"the newest value": {
			[]events.Event{tick(monday, observed), tick(monday+1, simulated)},
			simulated,
			[]float64{20, 22},
		},
		"for the same day": {[]events.Event{tick(monday, observed), tick(monday, simulated)}, observed, []float64{20}},
		"a made-up past": {
			[]events.Event{tick(monday, simulated), tick(monday+1, observed)},
			simulated,
			[]float64{22, 20},
		},
		"passed by the feed": {
			[]events.Event{tick(monday, observed), tick(monday+1, simulated), tick(monday+2, observed)},
			observed,
			[]float64{20, 20},
		},
	} {
		s := fold(t, (monday + 3).End(), c.all...)
		view := s.View(monday)
		if got := view.Series("us.vix").Values; !slices.Equal(got, c.seen) ||
			view.Provenance() != c.want || len(s.Vintages("us.vix")) != len(got) {
			t.Errorf("%s: models see %v, %s, and vintages %v", name, got, view.Provenance(), s.Vintages("us.vix"))
		}
	}
}

func TestWhatIsDatedAheadYieldsToItsCorrection(t *testing.T) {
	noon := monday.Time().Add(12 * time.Hour)
	calibration := func(period events.Date, knownAt time.Time, data string) events.Event {
		return events.Event{V: 1, Type: events.Calibration, Period: period, KnownAt: knownAt, Data: []byte(data)}
	}
	for name, c := range map[string]struct {
		period  events.Date
		knownAt time.Time
	}{
		"seconds":    {monday, noon.Add(90 * time.Second)},
		"a day":      {monday + 1, noon.Add(20 * time.Hour)},
		"its period": {monday + 1, noon},
	} {
		wrong := []events.Event{vix(monday, c.knownAt, 25), calibration(c.period, c.knownAt, `{"wrong":1}`)}
		later := noon.Add(time.Minute)
		right := []events.Event{vix(monday, later, 20), calibration(monday, later, `{}`)}
		for i := range wrong {
			wrong[i].SentAt, right[i].SentAt = noon.UnixMilli(), later.UnixMilli()
		}
		s := fold(t, later, slices.Concat(wrong, right)...)
		s = state.Restore(s.Catalogue(), s.Snapshot())
		s.Advance((monday + 2).End())
		if v := s.View(monday); v.Series("us.vix").Last() != 20 || string(v.Calibration()) != "{}" {
			t.Errorf("ahead by %s: the VIX is %g and the calibration %s", name, v.Series("us.vix").Last(), v.Calibration())
		}
	}
}

func TestAnOlderBookSentLaterChangesNothingAndSaysSo(t *testing.T) {
	filed := func(period, known events.Date, ids ...string) []events.Event {
		var banks []book.Bank
		for _, id := range ids {
			banks = append(banks, illustrative.Banks(2018)[0])
			banks[len(banks)-1].ID = id
		}
		all, err := state.Filed{Period: period, KnownAt: known.Time()}.Banks(banks)
		testenv.OK(t, err)
		return all
	}
	s := fold(t, (monday + 2).End(),
		slices.Concat(filed(monday-30, monday, "a", "b"), filed(monday-400, monday+1, "a", "b", "c"))...)
	s = state.Restore(s.Catalogue(), s.Snapshot())
	if banks := s.View(monday).Banks(); len(banks) != 2 {
		t.Errorf("the book has %d banks", len(banks))
	}
	const want = "the bank_filing of a (and 1 more) for 2019-01-27 is outranked and changes nothing: the one " +
		"for 2020-02-01"
	if got := s.Outranked(monday.Time()); len(got) != 2 || !strings.HasPrefix(got[0].String(), want) {
		t.Errorf("got %v", got)
	}
	if got := s.Outranked((monday + 2).Time()); got != nil {
		t.Errorf("afterwards: %v", got)
	}
}

func TestAVersion1SnapshotKeepsItsProvenance(t *testing.T) {
	vintage := state.Vintage{Period: monday, KnownAt: monday.Time().UnixMicro(), Value: 20}
	old := state.Snapshot{AsOf: monday.End(), Series: []state.SeriesSnapshot{
		{Type: events.Observation, Name: "us.vix", Provenance: events.Simulated, Vintages: []state.Vintage{vintage}},
	}}
	view := state.Restore(realdata.Catalogue(t), old).View(monday)
	if view.Series("us.vix").Last() != 20 || view.Provenance() != events.Simulated {
		t.Errorf("the series is %s", view.Provenance())
	}
}

func TestBadRetractionsAndConfirmationsAreRefused(t *testing.T) {
	rules := state.Rules{Catalogue: realdata.Catalogue(t)}
	const retraction, confirmation = `"type":"retraction","data":`, `"type":"confirmation","series":"us.vix",`
	for members, want := range map[string]string{
		retraction + `{}`:                                                         "name a batch",
		retraction + `{"batch":"b","subject":"a"}`:                                "taken back whole",
		retraction + `{"types":["retraction"]}`:                                   "cannot be taken back",
		retraction + `{"types":["observations"]}`:                                 `unknown type "observations"`,
		retraction + `{"types":["roster"],"from":"2020-01-02","to":"2020-01-01"}`: "is after to",
		retraction + `{"types":["roster"],"sent_before":"2100-01-01T00:00:00Z"}`:  "in the future",
		confirmation + `"data":{"as":"real"}`:                                     "value is missing",
		confirmation + `"value":1,"data":{"as":"fine"}`:                           "use real or new_base",
		confirmation + `"entity":"f","value":1,"data":{"as":"real"}`:              "takes no series",
		`"type":"observation","series":"us.vix","value":20,"split":-2`:            "split is -2",
	} {
		e, err := events.Decode([]byte(`{"v":1,"period":"2020-03-02","known_at":"2020-03-02T22:00:00Z",` + members + "}"))
		if err == nil {
			err = rules.Admit(&e)
		}
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", members, err, want)
		}
	}
}
