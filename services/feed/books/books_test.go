package books

import (
	"bytes"
	"os"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/riskmon/riskmon/engine/state"
	"github.com/riskmon/riskmon/services/feed/table"
	"github.com/riskmon/riskmon/services/testenv"
)

// leaves counts the numbers, texts and flags in a type, without its lists.
func leaves(t reflect.Type) int {
	switch t.Kind() {
	case reflect.Slice:
		return 0
	case reflect.Array:
		return t.Len()
	case reflect.Struct:
		n := 0
		for field := range t.Fields() {
			n += leaves(field.Type)
		}
		return n
	}
	return 1
}

func checkForm[T any](t *testing.T, f form[T], manual string) {
	t.Helper()
	if want := leaves(reflect.TypeFor[T]()); len(f.fields) != want {
		t.Errorf("the %s table has %d columns for %d fields", f.name, len(f.fields), want)
	}
	for _, field := range f.fields {
		if !strings.Contains(manual, "`"+field.name+"`") {
			t.Errorf("docs/books.md lacks the column %s of %s", field.name, f.name)
		}
	}
}

func TestEveryFieldHasADocumentedColumn(t *testing.T) {
	text, err := os.ReadFile(testenv.Root(t) + "/docs/books.md")
	testenv.OK(t, err)
	manual := string(text)
	checkForm(t, fundForm, manual)
	checkForm(t, bankForm, manual)
	checkForm(t, securityForm, manual)
	checkForm(t, loanForm, manual)
	checkForm(t, exposureForm, manual)
	checkForm(t, householdForm, manual)
}

func TestNamesStayText(t *testing.T) {
	grids, err := template("funds", 2018)
	testenv.OK(t, err)
	grid := table.Grid{Name: "funds", Rows: grids[0].Rows[:2]}
	grid.Rows[1][0].Text, grid.Rows[1][1].Text = "-1+1", "=SUM(A1)"
	var text, workbook bytes.Buffer
	testenv.OK(t, table.WriteCSV(&text, grid))
	testenv.OK(t, table.WriteWorkbook(&workbook, []table.Grid{grid}))
	if !strings.Contains(text.String(), "\n'-1+1,'=SUM(A1),") {
		t.Errorf("a formula is bare in %q", text.String())
	}
	for _, content := range [][]byte{text.Bytes(), workbook.Bytes()} {
		sheets, err := table.Parse("funds", content, table.Format{})
		testenv.OK(t, err)
		r := Reader{Now: time.Now()}
		if !r.Claim(sheets[0]) || r.funds[0].value.ID != "-1+1" || r.funds[0].value.Name != "=SUM(A1)" {
			t.Errorf("read back as %+v", r.funds)
		}
	}
}

// FuzzBooks reads tables that are parted by form feeds.
func FuzzBooks(f *testing.F) {
	f.Add("id,style,assets,duration,sensitivity,cash,as_of\nf,index,2,6,1,100%,2008Q3\n")
	f.Add("id,cash,other_assets,core_deposits,maturing_debt,cet1,tier1,rwa,leverage_exposure,net_interest,expenses\nb,10,5,60,10,6,7,50,120,3,2\n" +
		"\fbank,sector,drawn,pd,lgd\nb,cards,100,0.1,0.5\n\fbank,class,value,duration\nb,agency,1,2\n\flender,borrower,kind,amount\nb,,lending,1\n")
	f.Add("weight;age;income;inactive;term_months;known_at\n1,5;40;50.000;yes;60;2008-09-15 10:00\n")
	f.Add("fund,date,nav,total_return,flow\nf,2008-09-15,10,11,-2%\n")
	f.Add("pweight,pagemieg,pefatinc,pwaprval,pwdprmor,pwastdep\n1,6,50000,0,0,10\n")
	f.Add("lei_code,period,country,exposure,loan_amount,bond_amount,unit,currency\nL,201512,Total,Retail,1,0,Millions,Euro\n\flei_code,scenario,country,exposure,impairment_rate\nL,Baseline scenario,Total,Retail,0.01\n")
	f.Fuzz(func(t *testing.T, text string) {
		r := Reader{Now: time.Date(2026, time.March, 10, 0, 0, 0, 0, time.UTC)}
		for part := range strings.SplitSeq(text, "\f") {
			if sheets, err := table.Parse("table", []byte(part), table.Format{}); err == nil {
				r.Claim(sheets[0])
			}
		}
		all, _ := r.events()
		for _, e := range all {
			if err := e.Validate(); err != nil || (state.Rules{}).Admit(&e) != nil {
				t.Errorf("the fold would refuse %s %s: %v", e.Type, e.Data, err)
			}
		}
	})
}

func TestAMistypedSectorIsNamedOnce(t *testing.T) {
	sheets, err := table.Parse("loans.csv", []byte("bank,sector,drawn,pd,lgd\na,Mortgages,1,0.01,0.2\na,mortgage,1,0.01,0.2\nb,mortgage,1,0.01,0.2\n"), table.Format{})
	testenv.OK(t, err)
	var r Reader
	r.Claim(sheets[0])
	r.noteOwnSectors()
	if len(r.Notes) != 1 || !strings.Contains(r.Notes[0], `row 3: "mortgage"`) {
		t.Errorf("notes = %q", r.Notes)
	}
}
