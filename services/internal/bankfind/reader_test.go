package bankfind_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/riskmon/riskmon/engine/fdic"
	"github.com/riskmon/riskmon/engine/state"
	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/feed/table"
	"github.com/riskmon/riskmon/services/internal/bankfind"
	"github.com/riskmon/riskmon/services/testenv"
)

var now = time.Date(2024, 6, 1, 0, 0, 0, 0, time.UTC)

func read(t *testing.T, texts ...string) *bankfind.Reader {
	t.Helper()
	r := &bankfind.Reader{Now: now}
	for _, text := range texts {
		sheets, err := table.Parse("banks", []byte(text), table.Format{})
		testenv.OK(t, err)
		if !r.Claim(sheets[0]) {
			t.Fatalf("not recognised: %s", text)
		}
	}
	return r
}

// describe writes each filing as "quarter cert name FIELD=value ...".
func describe(editions []fdic.Edition) string {
	var lines []string
	for _, edition := range editions {
		for _, f := range edition.Filings {
			line := fmt.Sprintf("%s %d %s", edition.Quarter, f.Cert, f.Name)
			for field := range fdic.FieldCount {
				if f.Has(field) {
					line += fmt.Sprintf(" %s=%g", field, f.Value(field))
				}
			}
			lines = append(lines, line)
		}
	}
	return strings.Join(lines, "; ")
}

func TestEveryFormOfATableReadsTheSame(t *testing.T) {
	const want = "2022Q4 7 A, N.A. ASSET=12345 RBCRWAJ=12.5"
	for _, text := range []string{
		"CERT,REPDTE,NAMEFULL,ASSET,RBCRWAJ,SC\n7,20221231,\"A, N.A.\",12345,12.5,\n",
		"Download\n\nsc,name,rbcrwaj,asset,repdte,cert,ID\nNA,\"A,  N.A.\",12.5,\"12,345\",12/31/2022,7.0,x\n",
		"CERT;REPDTE;NAME;ASSET;RBCRWAJ\n7;20 221 231;A, N.A.;12 345;12,5\n",
		"CERT;REPDTE;NAMEFULL;ASSET;RBCRWAJ\n7;31.12.2022;A, N.A.;12.345;12,5\n",
		"CERT\tRISDATE\tNAME\tASSET\tRBCRWAJ\n7\t2022-12-31 00:00:00\tA, N.A.\t1.2345e4\t12.5\n",
		"CERT,REPDTE,NAME,ASSET,RBCRWAJ\n7,2022Q4,\"A, N.A.\",12345,12.5\nCERT,REPDTE,NAME,ASSET,RBCRWAJ\n",
		`{"meta":{"total":1,"parameters":{"limit":"10"}},"data":[{"data":{"CERT":7,"REPDTE":"20221231",` +
			`"NAMEFULL":"A, N.A.","ASSET":12345,"RBCRWAJ":12.5,"SC":null,"ID":"7_20221231"},"score":0}],` +
			`"totals":{"count":1}}`,
		`[{"CERT":"7","REPDTE":20221231,"NAME":"A, N.A.","ASSET":12345,"RBCRWAJ":12.5}]`,
	} {
		r := read(t, text)
		editions, err := r.Editions()
		if got := describe(editions); got != want || err != nil || len(r.Notes) > 0 {
			t.Errorf("%s\ngives %s, %v, %q", text, got, err, r.Notes)
		}
	}
}

func TestOtherTablesAreLeftAlone(t *testing.T) {
	for _, text := range []string{"name,cert,closing_date\nA,7,2008-07-11\n", "date,ASSET\n2008-03-31,1\n"} {
		sheets, err := table.Parse("other", []byte(text), table.Format{})
		testenv.OK(t, err)
		if new(bankfind.Reader).Claim(sheets[0]) {
			t.Errorf("claimed: %s", text)
		}
	}
}

func TestAnOddRowIsNotedAndTheRestAreRead(t *testing.T) {
	for row, c := range map[string]struct{ note, kept string }{
		"x,20221231,1,1":    {`row 3: CERT is "x"`, ""},
		"2,20221115,1,1":    {"not the last day of a quarter", ""},
		"2,20301231,1,1":    {"2030Q4 has not ended", ""},
		"2,20221231,1":      {"it has 3 cells and the header 4", ""},
		"2,20221231,1,1,1":  {"it has 5 cells", ""},
		"2,20221231,lots,1": {"ASSET of fdic_2 is taken as not filed", "; 2022Q4 2  EQ=1"},
		"2,20221231,1e20,1": {"money is in USD thousands", "; 2022Q4 2  EQ=1"},
		"1,20221231,,2":     {"fdic_1 has other figures for 2022Q4", ""},
	} {
		r := read(t, "CERT,REPDTE,ASSET,EQ\n1,20221231,10,2.5\n"+row+"\n")
		editions, err := r.Editions()
		testenv.OK(t, err)
		got := describe(editions)
		if !strings.HasPrefix(got, "2022Q4 1  ASSET=10 EQ=2") || !strings.HasSuffix(got, c.kept) ||
			strings.Contains(got, ";") != (c.kept != "") {
			t.Errorf("%s gives %s", row, got)
		}
		if len(r.Notes) != 1 || !strings.Contains(r.Notes[0], c.note) {
			t.Errorf("%s gives the notes %q", row, r.Notes)
		}
	}
}

func TestATableOfFaultsIsRefused(t *testing.T) {
	for text, want := range map[string]string{
		"CERT,REPDTE,ASSET\n": "no bank",
		"CERT,REPDTE,ASSET\n1,20221231,1\n" + strings.Repeat("2,soon,1\n", 20): "20 of its 21 rows cannot be read",
	} {
		if _, err := read(t, text).Events(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestOnePageOfSeveralIsNoted(t *testing.T) {
	r := read(t, `{"meta":{"total":4700},"data":[{"data":{"CERT":7,"REPDTE":"20221231","ASSET":1}}]}`)
	if len(r.Notes) != 1 || !strings.Contains(r.Notes[0], "1 of the 4700") {
		t.Errorf("the notes are %q", r.Notes)
	}
}

func eventsOf(t *testing.T, knownAt time.Time, text string) []events.Event {
	t.Helper()
	r := read(t, text)
	if !knownAt.IsZero() {
		r.Now, r.Live = knownAt, true
	}
	all, err := r.Events()
	testenv.OK(t, err)
	conforms := testenv.Schema(t, "event.v1")
	for i := range all {
		text, err := all[i].Encode()
		testenv.OK(t, err)
		testenv.OK(t, conforms(text))
		testenv.OK(t, state.Rules{}.Admit(&all[i]))
	}
	return all
}

func foldOn(day events.Date, all []events.Event) *state.State {
	fold := state.New(nil)
	for i := range all {
		fold.Add(&all[i])
	}
	fold.Advance(day.End())
	return fold
}

func TestAQuarterIsKnownTwoMonthsAfterItsEnd(t *testing.T) {
	all := eventsOf(t, time.Time{}, "CERT,REPDTE,ASSET\n1,20220930,1\n1,20221231,2\n")
	day := events.NewDate(2023, time.February, 27)
	if got := describe(foldOn(day, all).View(day).Editions()); got != "2022Q3 1  ASSET=1" {
		t.Errorf("on %s: %s", day, got)
	}
	if got := len(foldOn(day+1, all).View(day + 1).Editions()); got != 2 {
		t.Errorf("a day later there are %d editions", got)
	}
}

func TestLaterTablesAmendAQuarterInAnyOrderOfArrival(t *testing.T) {
	all := slices.Concat(
		eventsOf(t, now, "CERT,REPDTE,ASSET,EQ\n1,20221231,10,1\n2,20221231,20,2\n"),
		eventsOf(t, now.Add(1*time.Hour), "CERT,REPDTE,ASSET,EQ\n1,20221231,11,1\n2,20221231,20,2\n"),
		eventsOf(t, now.Add(2*time.Hour), "CERT,REPDTE,ASSET,SCHA\n2,20221231,21,5\n3,20221231,30,\n"),
	)
	const want = "2022Q4 1  ASSET=11 EQ=1; 2022Q4 2  ASSET=21 SCHA=5 EQ=2; 2022Q4 3  ASSET=30"
	day := events.DateOf(now)
	for _, order := range [][]int{{0, 1, 2}, {2, 1, 0}, {1, 2, 0, 1}} {
		var arrived []events.Event
		for _, i := range order {
			arrived = append(arrived, all[i])
		}
		restored := state.Restore(nil, foldOn(day, arrived).Snapshot())
		if got := describe(restored.View(day).Editions()); got != want {
			t.Errorf("in the order %v: %s", order, got)
		}
	}
}

func TestAMalformedEventIsRefused(t *testing.T) {
	for data, want := range map[string]string{
		`{"fields":["ASSET"],"banks":[]}`:                           "banks is empty",
		`{"fields":["asset"],"banks":[{"cert":1,"values":[1]}]}`:    `fields[0] is "asset"`,
		`{"fields":["EQ","EQ"],"banks":[{"cert":1,"values":[1]}]}`:  "EQ twice",
		`{"fields":["ASSET"],"banks":[{"cert":0,"values":[1]}]}`:    "banks[0].cert",
		`{"fields":["ASSET"],"banks":[{"cert":1,"values":[1,2]}]}`:  "2 entries for 1 fields",
		`{"fields":["ASSET"],"banks":[{"cert":1,"values":[1e15]}]}`: "USD thousands",
	} {
		e := events.Event{Type: events.FDICFilings, Period: events.NewDate(2022, 12, 31), Data: []byte(data)}
		if err := (state.Rules{}).Admit(&e); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", data, err, want)
		}
	}
}
