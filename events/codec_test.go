package events_test

import (
	"strings"
	"testing"
	"time"

	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/schemas"
	"github.com/riskmon/riskmon/services/feed/bundled"
	"github.com/riskmon/riskmon/services/testenv"
)

const vix = `{"v":1,"type":"observation","series":"us.vix","period":"2008-10-10","known_at":"2008-10-10T22:00:00Z","value":69.95}`

func TestDecodeAndTheSchemaRefuseTheSameMistakes(t *testing.T) {
	conforms := testenv.Schema(t, "event.v1")
	testenv.OK(t, conforms([]byte(vix)))
	for _, c := range []struct{ old, new, reason string }{
		{`,"value":69.95`, ``, "value is missing"},
		{`69.95`, `null`, "value is missing"},
		{`69.95`, `"69.95"`, "value must be of type float64"},
		{`"period":"2008-10-10",`, ``, "period is missing"},
		{`"2008-10-10",`, `"10/10/2008",`, "YYYY-MM-DD"},
		{`"known_at":"2008-10-10T22:00:00Z",`, ``, "known_at is missing"},
		{`22:00:00Z`, `22:00:00`, "known_at"},
		{`"known_at"`, `"knownAt"`, `unknown field "knownAt"`},
		{`"v":1`, `"v":2`, "reads version 1"},
		{`observation`, `tick`, `unknown type "tick"`},
		{`"series"`, `"entity"`, "series is missing"},
		{`us.vix`, `us.\nvix`, "control character"},
		{`us.vix`, strings.Repeat("x", 201), "the limit is 200"},
		{`}`, `,"provenance":"real"}`, "use observed, illustrative or simulated"},
		{`}`, `,"data":{}}`, "takes no data"},
		{`}`, ``, "not valid JSON"},
		{vix, `[1]`, "expected a JSON object"},
	} {
		text := []byte(strings.Replace(vix, c.old, c.new, 1))
		if _, err := events.Decode(text); err == nil || !strings.Contains(err.Error(), c.reason) {
			t.Errorf("%s: got %v, want %q", text, err, c.reason)
		}
		if conforms(text) == nil {
			t.Errorf("the schema accepts %s", text)
		}
	}
}

func TestDecodeRefusesWhatNoSchemaCanSee(t *testing.T) {
	for reason, text := range map[string]string{
		"before it happens": strings.Replace(vix, `"2008-10-10",`, `"2008-10-13",`, 1),
		"duplicate":         strings.Replace(vix, `}`, `,"value":1}`, 1),
		"the limit is":      vix + strings.Repeat(" ", events.MaxEventBytes),
	} {
		if _, err := events.Decode([]byte(text)); err == nil || !strings.Contains(err.Error(), reason) {
			t.Errorf("got %v, want %q", err, reason)
		}
	}
}

func TestIDDependsOnContentAlone(t *testing.T) {
	id := func(text string) string {
		e, err := events.Decode([]byte(text))
		testenv.OK(t, err)
		return e.ID()
	}
	reworded := `{"value": 6.995e1, "known_at": "2008-10-10T18:00:00-04:00", "period": "2008-10-10", "series": "us.vix", "type": "observation", "v": 1}`
	if id(vix) != id(reworded) {
		t.Error("the same fact has two ids")
	}
	if id(vix) == id(strings.Replace(vix, "69.95", "69.96", 1)) {
		t.Error("two facts share an id")
	}
}

func TestBundledEventsMatchTheSchema(t *testing.T) {
	books, err := bundled.Beside(nil, []byte(`{"run":{"seed":2}}`))
	testenv.OK(t, err)
	conforms := testenv.Schema(t, "event.v1")
	for _, e := range books {
		text, err := e.Encode()
		testenv.OK(t, err)
		if err := conforms(text); err != nil {
			t.Fatalf("%s %s: %v", e.Type, e.Key(), err)
		}
	}
}

func TestHistoryIsKnownAfterItsPeriodEndsAndItsLag(t *testing.T) {
	day := events.NewDate(2008, time.February, 15)
	for frequency, want := range map[schemas.Frequency][2]string{
		schemas.Daily:     {"2008-02-15", "2008-02-25T22:00:00Z"},
		schemas.Monthly:   {"2008-02-01", "2008-03-10T22:00:00Z"},
		schemas.Quarterly: {"2008-01-01", "2008-04-10T22:00:00Z"},
	} {
		e := events.FromHistory(schemas.Series{ID: "x", Frequency: frequency, LagDays: 10}, day, 1)
		if got := [2]string{e.Period.String(), e.KnownAt.Format(time.RFC3339)}; got != want {
			t.Errorf("%s: got %v, want %v", frequency, got, want)
		}
	}
}

func TestDatesAgreeWithTheCalendar(t *testing.T) {
	for moment := time.Date(1899, 12, 25, 13, 0, 0, 0,
		time.UTC); moment.Year() < 2101; moment = moment.AddDate(0, 0, 11) {
		text := moment.Format(time.DateOnly)
		day, err := events.ParseDate(text)
		weekend := moment.Weekday() == time.Saturday || moment.Weekday() == time.Sunday
		if err != nil || day != events.DateOf(moment) || day.String() != text || day.IsBusinessDay() == weekend {
			t.Fatalf("%s became %s (%v), business day: %t", text, day, err, day.IsBusinessDay())
		}
	}
}

// FuzzDecode checks that whatever is accepted can be written and read again as the same event.
func FuzzDecode(f *testing.F) {
	f.Add(vix)
	f.Add(`{"v":1,"type":"fund_nav","entity":"a","period":"1960-01-01","known_at":"1960-01-01T00:00:00.5+01:00","value":1,"total_return":2}`)
	f.Add(`{"v":1,"type":"roster","entity":"funds","period":"2020-01-01","known_at":"2020-01-01T00:00:00Z","data":["a", "b"],"provenance":"simulated"}`)
	f.Fuzz(func(t *testing.T, text string) {
		e, err := events.Decode([]byte(text))
		if err != nil {
			return
		}
		written, err := e.Encode()
		testenv.OK(t, err)
		again, err := events.Decode(written)
		testenv.OK(t, err)
		if again.ID() != e.ID() {
			t.Errorf("%s came back as %s", text, written)
		}
	})
}
