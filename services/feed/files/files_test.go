package files

import (
	"bytes"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/riskmon/riskmon/engine/book"
	"github.com/riskmon/riskmon/engine/illustrative"
	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/backtest"
	"github.com/riskmon/riskmon/services/feed/books"
	"github.com/riskmon/riskmon/services/feed/history"
	"github.com/riskmon/riskmon/services/testenv"
	"github.com/riskmon/riskmon/services/testenv/realdata"
)

var now = time.Date(2026, time.March, 10, 15, 0, 0, 0, time.UTC)

// folder writes files, given as name and text in turn.
func folder(t *testing.T, files ...string) string {
	t.Helper()
	dir := t.TempDir()
	for i := 0; i < len(files); i += 2 {
		testenv.OK(t, os.WriteFile(filepath.Join(dir, files[i]), []byte(files[i+1]), 0o644))
	}
	return dir
}

// read writes files and reads their folder. Errors lose the folder's name.
func read(t *testing.T, live bool, files ...string) ([]events.Event, string) {
	t.Helper()
	dir := folder(t, files...)
	all, _, err := Read([]string{dir}, realdata.Catalogue(t), Options{Options: history.Options{Now: now}, Live: live})
	if err != nil {
		return all, strings.ReplaceAll(err.Error(), dir+string(filepath.Separator), "")
	}
	return all, ""
}

func listed(t *testing.T, all []events.Event) string {
	t.Helper()
	var out bytes.Buffer
	testenv.OK(t, List(&out, all, realdata.Catalogue(t)))
	return out.String()
}

const (
	funds = "id,name,style,assets,duration,sensitivity,cash,government,corporate,rated_a\n"
	banks = "id,cash,other_assets,core_deposits,maturing_debt,cet1,tier1,rwa,leverage_exposure,net_interest,expenses\n"
	loans = "bank,sector,drawn,pd,lgd\n"
)

func TestTemplatesReadBackAsTheIllustrativeBooks(t *testing.T) {
	for out, kinds := range map[string][]string{"books": nil, "books.xlsx": {"funds", "banks", "interbank"}} {
		path := filepath.Join(t.TempDir(), out)
		_, err := books.WriteTemplates(path, kinds, 2007)
		testenv.OK(t, err)
		if _, err := books.WriteTemplates(path, kinds, 2007); err == nil {
			t.Errorf("%s was overwritten", out)
		}
		all, _, err := Read([]string{path}, realdata.Catalogue(t), Options{})
		testenv.OK(t, err)
		count := map[events.Type]int{}
		for _, e := range all {
			// The label is given only to an entry whose every field is as it was.
			if count[e.Type]++; e.Type != events.Roster && e.Provenance != events.Illustrative {
				t.Fatalf("%s: %s %s differs from the illustrative book", out, e.Type, e.Entity)
			}
		}
		want := map[events.Type]int{
			events.FundHoldings: len(illustrative.Funds(2007)) + len(illustrative.ListedFunds()),
			events.BankFiling:   6,
			events.Roster:       2,
			events.Interbank:    1,
		}
		if kinds == nil {
			want[events.Households] = 1
		}
		if !reflect.DeepEqual(count, want) {
			t.Errorf("%s: got %v, want %v", out, count, want)
		}
	}
}

func TestOwnBooksReplaceTheIllustrativeOnes(t *testing.T) {
	all, problem := read(t, false,
		"a.csv", "Our funds\n\nID;Name;Style;Assets;Duration;Sensitivity;Cash;Government;Corporate;Rated "+
			"A\n'=x;\"Fonds; é\";Active;234,5;6;1,5;5%;0,45;50 %;1\nTotal;;;234,5\n",
		"b.csv", banks+"b1,10,5,60,10,6,7,50,120,3,2\n", "c.csv", loans+"b1,Commercial property,100,0.5%,0.4\n")
	if problem != "" {
		t.Fatal(problem)
	}
	b, err := backtest.New(realdata.Catalogue(t), all, nil)
	testenv.OK(t, err)
	day := events.NewDate(2019, time.June, 3)
	b.Signal(day)
	view := b.State.View(day)
	want := book.Fund{ID: "=x", Name: "Fonds; é", Style: book.Active, Assets: 234.5, Duration: 6, Sensitivity: 1.5,
		Allocation: book.Allocation{Cash: 0.05, Government: 0.45, Corporate: 0.5}, Ratings: [7]float64{2: 1}}
	if got := view.Funds(); len(got) != 1 || got[0] != want {
		t.Errorf("funds: %+v", got)
	}
	if got := view.Banks(); len(got) != 1 ||
		got[0].Loans[0] != (book.Loan{Sector: book.CommercialProperty, Drawn: 100, PD: 0.005, LGD: 0.4}) {
		t.Errorf("banks: %+v", got)
	}
	if view.Provenance() != events.Observed {
		t.Errorf("the books are %s", view.Provenance())
	}
}

func TestEveryProblemIsListed(t *testing.T) {
	all, problem := read(t, true,
		"banks.csv", banks+"b1,10,5,60,10,6,5,50,120,3,2\nb2,ten,5,60,10,6,7,50,120000,3,2\n",
		"claims.csv", "lender,borrower,kind,amount\nb1,b9,lending,1\n",
		"funds.csv", funds+"f1,,hedge,2,6,1,5,45,50,1\nf1,,index,,6,1,1,0,0,0\n",
		"good.csv", "date,VIXCLS\n2008-09-15,31.7\n",
		"loans.csv", loans+"b1,cards,100,2.5,0.8\nb3,cards,1,0.1,0.8\n",
		"prices.csv", "fund,date,nav,flow\nf1,2008-09-15,-1,\nf1,2008-09-16,10,-4\n")
	for _, want := range []string{
		"banks.csv, row 2, column tier1: is 5, less than", `banks.csv, row 3, column cash: "ten" is not a number`,
		`banks.csv, row 3, column id: "b2" has no loans`,
		`claims.csv, row 2, column borrower: "b9" is not an id`, "funds.csv, row 2, column style: ",
		"funds.csv, row 2, column cash to other: sums to 100", "funds.csv, row 3, column assets: has no value",
		`funds.csv, row 3, column id: "f1" is also in funds.csv, row 2`, "loans.csv, row 2, column pd: is 2.5",
		`loans.csv, row 3, column bank: "b3"`, "prices.csv, row 2, column nav: ", "prices.csv, row 3, column flow: is -4",
	} {
		if !strings.Contains(problem, want) {
			t.Errorf("no line has %q", want)
		}
	}
	if lines := strings.Count(problem, "\n") + 1; all != nil || lines != 12 {
		t.Errorf("%d events and %d problems:\n%s", len(all), lines, problem)
	}
}

func TestTablesThatCannotBeRead(t *testing.T) {
	for want, text := range map[string]string{
		"column lgd: is missing":              "bank,sector,drawn,pd\nb,cards,1,0.1\n",
		"name it mortgage":                    "weight,age,income,mortgages\n1,40,50000,100000\n",
		"appears twice":                       "weight,age,income,age\n1,40,50000,41\n",
		"row 2: it has 4 cells":               "weight,age,income\n1,40,50,000\n",
		"is ambiguous: its mark":              "weight\tage\tincome\n1\t40\t50,000\n",
		"has a header but no rows":            funds,
		"give the banks table":                loans + "b,cards,1,0.1,0.5\n",
		"column as_of: 2027-01-01 is in the":  "weight,age,income,as_of\n1,40,50000,2027-01-01\n",
		"column as_of: the dates are ambiguo": "weight,age,income,as_of\n1,40,50000,03/04/2008\n",
		"give both files": "LEI_code,Scenario,Country,Exposure,Impairment_rate\nL,Baseline " +
			"scenario,Total,Retail,0.01\n",
	} {
		if _, problem := read(t, true, "a.csv", text); !strings.Contains(problem, want) {
			t.Errorf("got %q, want %q", problem, want)
		}
	}
}

func TestDatesOfBooks(t *testing.T) {
	const dated = "weight,age,income,as_of\n1,40,50000,2007Q4\n2,41,52000,2008-12-31\n"
	for _, c := range []struct {
		text string
		live bool
		want string
	}{
		{dated, false, "2007-12-31 2007-12-31T22 2008-12-31 2008-12-31T22 "},
		{dated, true, "2007-12-31 2026-03-10T15 2008-12-31 2026-03-10T15 "},
		{"weight,age,income\n1,40,50000\n", true, "2026-03-10 2026-03-10T15 "},
		{"weight,age,income,as_of,known_at\n1,40,50000,2007-12-31,2008-02-28\n", false, "2007-12-31 2008-02-28T22 "},
		{"fund,date,nav,flow\nf,2008-09-30,10,-2%\n", false, "2008-09-30 2008-09-30T22 2008-09-01 2008-10-15T22 "},
	} {
		all, got := read(t, c.live, "a.csv", c.text)
		for _, e := range all {
			got += e.Period.String() + e.KnownAt.Format(" 2006-01-02T15 ")
		}
		if got != c.want {
			t.Errorf("%q: got %q, want %q", c.text, got, c.want)
		}
	}
}

func TestList(t *testing.T) {
	all, problem := read(t, true, "HYG.csv", "Date,Close\n2008-09-15,88\n", "a.csv", "date,UNRATE\n2008-09-01,6.1\n",
		"b.csv", "fund,date,nav,flow\nown,2008-09-30,10.5,-2%\n", "c.csv", funds+"own,,index,2,6,1,1,0,0,0\n")
	want := "series,date,value\nfund_flow:own,2008-09-01,-0.02\nus.unemployment,2008-09-01,6.1\nfund.hyg,2008-09-15,88\nfund_nav:own,2008-09-30,10.5\nfund_holdings:own,2026-03-10,2\n"
	if got := listed(t, all); got != want {
		t.Errorf("got %q, %s", got, problem)
	}
}
