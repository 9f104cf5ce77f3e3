package files

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/riskmon/riskmon/engine/book"
	"github.com/riskmon/riskmon/engine/state"
	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/backtest"
	"github.com/riskmon/riskmon/services/feed/history"
	"github.com/riskmon/riskmon/services/testenv"
	"github.com/riskmon/riskmon/services/testenv/realdata"
)

const (
	twoBanks = banks + "a,10,15,60,10,6,7,50,130,3,2\nb,10,15,60,10,6,7,50,130,3,2\n"
	ownLoans = loans + "a,business,100,0.01,0.4\nb,business,100,0.01,0.4\n"
	claims   = "lender,borrower,kind,amount\n"
)

// withBanks returns a sound book of two banks, with further or other files.
func withBanks(files ...string) []string {
	return append([]string{"banks.csv", twoBanks, "loans.csv", ownLoans}, files...)
}

func TestImplausibleBooksAreRefusedUnlessVouchedFor(t *testing.T) {
	testenv.Long(t)
	for want, files := range map[string][]string{
		"add up to assets of 100025 (loans 100000,": withBanks("loans.csv", strings.Replace(ownLoans, "100", "100000", 1)),
		"securities 20000,": withBanks("s.csv",
			"bank,class,value,duration\na,government,20000,3\n"),
		"loans.csv, row 3, column pd": withBanks("loans.csv",
			loans+"a,cards,100,0.03,0.8\nb,cards,100,0.6,0.8\n"),
		"undrawn amount": withBanks("l.csv",
			"bank,sector,drawn,undrawn,pd,lgd\na,cards,1,9000,0.03,0.8\n"),
		"row 2, column rwa": withBanks("banks.csv",
			strings.Replace(twoBanks, ",50,", ",50000,", 1)),
		"row 2, column expenses": withBanks("banks.csv",
			strings.Replace(twoBanks, ",2\n", ",2000\n", 1)),
		"a lends 2000 in all":                   withBanks("i.csv", claims+"a,b,lending,2000\n"),
		"a lends 20 in all":                     withBanks("i.csv", claims+"a,b,lending,10\na,b,derivatives,10\n"),
		"b owes 90 in all":                      withBanks("i.csv", claims+",b,lending,90\n"),
		"too large for a claim":                 {"i.csv", claims + "a,b,lending,2000\n"},
		"is 900, too large for a Canadian fund": {"f.csv", funds + "f,,index,900,6,1,1,0,0,0\n"},
		"column duration":                       {"f.csv", funds + "f,,index,9,48,1,1,0,0,0\n"},
		"mean yearly income":                    {"h.csv", "weight,age,income\n1000,40,85\n"},
		"mean mortgage":                         {"h.csv", "weight,age,income,mortgage\n1000,40,85000,250\n"},
		"add up to only 420 dollars":            {"f.csv", "name,asset class,market value,duration\nA,cash,420,0\n"},
	} {
		if all, problem := read(t, true, files...); all != nil || !strings.Contains(problem, want) {
			t.Errorf("got %q, want %q", problem, want)
		}
		options := Options{Options: history.Options{Now: now, Vouch: true}}
		all, report, err := Read([]string{folder(t, files...)}, realdata.Catalogue(t), options)
		if notes := strings.Join(report.Notes, "\n"); err != nil || !strings.Contains(notes, want) {
			t.Errorf("vouched for: got %q, %v; want a note with %q", notes, err, want)
		}
		// What a log holds already, or what was vouched for, must stay readable.
		for _, e := range all {
			testenv.OK(t, state.Rules{}.Admit(&e))
		}
	}
	// A stated total includes the single claims.
	if _, problem := read(t, true, withBanks("i.csv", claims+"a,b,lending,10\na,,lending,12\n")...); problem != "" {
		t.Error(problem)
	}
}

func TestInterbankMatrix(t *testing.T) {
	const want = "[{a b lending 2} {b a lending 1.5}]"
	for name, text := range map[string]string{
		"lenders down":              "lender,a,b\na,0,2\nb,1.5,0\n",
		"an empty corner":           "Claims, CAD billions\n\n,a,b,Total\na,,2,2\nb,1.5,-,1.5\nTotal,1.5,2,3.5\n",
		"borrowers down":            "Borrower \\ Lender;b;a\nb;;2\na;1,5;\n",
		"as pandas pivots":          "borrower,a,b,All\nlender,,,\na,,2.0,2.0\nb,1.5,,1.5\nAll,1.5,2.0,3.5\n",
		"in capitals, with remarks": "B,A,Lender,Remark\n2e0,0e0,a,checked\n0,1.5,b,\n",
		"with its kind":             "lender,kind,a,b\na,lending,0,2\nb,lending,1.5,0\n",
	} {
		all, problem := read(t, true, withBanks("x.csv", text)...)
		got := editionsOf[[]book.Exposure](all, events.Interbank)
		if len(got) != 1 || fmt.Sprint(got[0].entries[0]) != want {
			t.Errorf("%s: got %v, %s", name, got, problem)
		}
	}
	if all, problem := read(t, true, "correlations.csv", ",a,b\na,1,0.3\nb,0.3,1\n"); len(all) > 0 || problem != "" {
		t.Errorf("correlations: got %v, %s", all, problem)
	}
}

func TestAFileThatLooksLikeABookIsNeverSkipped(t *testing.T) {
	for file, text := range map[string]string{
		"interbank.csv":      "who,whom,how much\na,b,2\n",
		"Our funds 2024.csv": "\x00\x01\x02\x03\x04\x05",
		"banks.ods":          "anything",
		"capital.csv":        "Institution,CET1,RWA\na,6,50\n",
		"turned.csv":         "item,a,b\ncet1,6,6\nrwa,50,50\n",
		"filing.xml":         `<?xml version="1.0"?><edgarSubmission xmlns="http://www.sec.gov/edgar/nport"><formData>`,
	} {
		if _, problem := read(t, true, withBanks(file, text)...); !strings.HasPrefix(problem, file) {
			t.Errorf("%s: got %q", file, problem)
		}
	}
	for file, text := range map[string]string{
		"securities.csv":  "date,holdings\n2008-09-15,3\n",
		"funds notes.txt": "Ask about the funds.",
		"banks.pdf":       "%PDF",
	} {
		if _, problem := read(t, true, withBanks(file, text)...); problem != "" {
			t.Errorf("%s: got %q", file, problem)
		}
	}
}

func TestSummary(t *testing.T) {
	all, problem := read(t, true, withBanks("i.csv", claims+"a,b,lending,2\n",
		"f.csv", funds+"f,,index,1,6,1,0,0.5,0.5,1\ng,,index,3,2,2,0.5,0.5,0,0\n",
		"h.csv", "weight,age,income,mortgage\n1,40,50000,0\n3,40,90000,200000\n")...)
	got := strings.Join(Summary(all), "\n")
	for _, want := range []string{
		"2 in CAD billions; assets 4; cash 37.5%", "duration 3.60 for the bonds, 2.25 for the whole; sensitivity 1.75",
		"assets 250, loans 200, securities 0; CET1 ratio 12.0%, leverage ratio 5.4%", "  a: assets 125",
		"2 between named banks", "mean income 80000; 75.0% have a mortgage, of 200000 on average; debt is 187.5%",
	} {
		if !strings.Contains(got, want) {
			t.Errorf("no %q in:\n%s%s", want, got, problem)
		}
	}
}

// filing returns the invented filing for a fund and a date, with further changes in pairs.
func filing(t *testing.T, id, asOf string, changes ...string) string {
	content, err := os.ReadFile(filepath.Join(testenv.Root(t), "services/internal/holdings/testdata/nport.xml"))
	testenv.OK(t, err)
	return strings.NewReplacer(append(changes, "S000000001", id, "2023-12-31", asOf)...).Replace(string(content))
}

func TestAFolderOfFilingsIsABookWithEditions(t *testing.T) {
	all, problem := read(t, false,
		"a1.xml", filing(t, "A", "2023-12-31"),
		"a2.xml", filing(t, "A", "2024-03-31", ">1000000000<", ">900000000<"),
		"a2 amended.xml", filing(t, "A", "2024-03-31", ">1000000000<", ">950000000<",
			"NPORT-P", "NPORT-P/A", "2024-01-25", "2024-07-01", `rtn3="0.50"`, `rtn3="0.51"`),
		"b.xml", filing(t, "B", "2024-01-31", "<isFinalFiling>N", "<isFinalFiling>Y"),
		"funds.csv", funds+"own,,index,2,6,1,1,0,0,0\n")
	if problem != "" {
		t.Fatal(problem)
	}
	b, err := backtest.New(realdata.Catalogue(t), all, nil)
	testenv.OK(t, err)
	for _, c := range []struct{ day, want string }{
		{"2024-02-28", "own 2 "}, {"2024-02-29", "A 1 own 2 "}, {"2024-04-01", "A 1 B 1 own 2 "},
		{"2024-05-30", "A 0.9 own 2 "}, {"2024-07-01", "A 0.95 own 2 "},
	} {
		day, got := realdata.Date(t, c.day), ""
		b.Signal(day)
		for _, f := range b.State.View(day).Funds() {
			got += fmt.Sprint(f.ID, " ", f.Assets, " ")
		}
		if got != c.want {
			t.Errorf("on %s the book is %q, want %q", c.day, got, c.want)
		}
	}
	view := b.State.View(events.NewDate(2024, time.July, 1))
	navs, want := view.NAVs("A"), 100*1.01*0.98*1.005*1.01*0.98*1.0051
	if navs.Len() != 7 || math.Abs(navs.Last()-want) > 1e-9 || view.Flows("A").Len() != 6 {
		t.Errorf("NAVs %v, want them to end at %g; flows %v", navs.Values, want, view.Flows("A").Values)
	}
}

func TestUSDFundsAreConvertedAtEachDaysRate(t *testing.T) {
	testenv.Long(t)
	all, problem := read(t, false, "funds.csv",
		"id,style,assets,currency,duration,sensitivity,government\nf,index,10,usd,5,2,1\n")
	if problem != "" {
		t.Fatal(problem)
	}
	b := realdata.Backtest(t, "", all...)
	outflows := func(day string) float64 {
		return realdata.Value(t, b.Run(realdata.Date(t, day)), "ceto", "rate_shock", events.System, "outflows")
	}
	// 10 billion lose 5%, and twice that is redeemed.
	first, second := outflows("2017-12-28"), outflows("2017-12-29")
	if math.Abs(first-1.2586) > 1e-9 || math.Abs(second-1.2517) > 1e-9 {
		t.Errorf("outflows of %g and %g", first, second)
	}
}
