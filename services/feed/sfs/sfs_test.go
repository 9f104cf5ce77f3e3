package sfs

import (
	"math"
	"os"
	"strings"
	"testing"

	"github.com/riskmon/riskmon/engine/book"
	"github.com/riskmon/riskmon/services/testenv"
)

const header = "PWEIGHT,pagemieg,pefatinc,pwaprval,pwdprmor,pwastdep"

func TestCodesAndSkips(t *testing.T) {
	got, err := Read(strings.NewReader("\ufeff" + header + ",pasrcurg,pasrmryg,pattlmlc,pwdstloc,peducmie,plffptme\r\n" +
		"10,04,80000,500000,300000,9000,03,2021,25000,5000,4,1\r\n" +
		"20,14,-500,0,0,-200,96,9996,99999996,0,9,3\r\n"))
	if err != nil {
		t.Fatal(err)
	}
	for i, want := range []book.Household{
		{Weight: 10, Age: 32, Education: book.University, Income: 80000, FinancialAssets: 9000, HouseValue: 500000,
			Mortgage: 300000, TermMonths: 24, RenewalMonths: 20, ConsumerDebt: 5000, UnusedCredit: 20000},
		{Weight: 20, Age: 84, Inactive: true, ConsumerDebt: 200},
	} {
		if got[i] != want {
			t.Errorf("record %d = %+v, want %+v", i, got[i], want)
		}
	}
}

func TestBadFilesNamePlaceAndCause(t *testing.T) {
	for text, want := range map[string]string{
		"":                         "empty",
		header:                     "no records",
		"pweight,pefatinc\n1,2":    "no column PAGEMIEG",
		header + "\n1,4,abc,0,0,0": `row 2, column PEFATINC: "abc" is not a number`,
		header + "\n0,4,1,0,0,0":   "row 2: weight is 0",
		header + "\n1,4":           "row 2: it has 2 cells",
	} {
		if _, err := Read(strings.NewReader(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}

func TestEveryProblemIsListed(t *testing.T) {
	got, err := Read(strings.NewReader("An extract\n\n" + header + "\n1,4,abc,0,,0\n1,4,9,0,0,0\n0,4,1,0,0,0\n"))
	want := []string{"row 4, column PEFATINC", "row 4, column PWDPRMOR", "row 6: weight"}
	if got != nil || err == nil || strings.Count(err.Error(), "\n") != len(want)-1 {
		t.Fatalf("got %v, %v; want only %q", got, err, want)
	}
	for _, place := range want {
		if !strings.Contains(err.Error(), place) {
			t.Errorf("%q is not in %v", place, err)
		}
	}
}

func TestResavedInFrench(t *testing.T) {
	got, err := Read(strings.NewReader(strings.ReplaceAll(header, ",", ";") +
		"\n10,5;4;80 000;0;0;9000\nSource : Statistique Canada\n"))
	if err != nil || len(got) != 1 || got[0].Weight != 10.5 || got[0].Income != 80000 {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestRecognise(t *testing.T) {
	if !Recognise(strings.Split(header, ",")) || Recognise([]string{"date", "pweight"}) {
		t.Error("only the survey's header should be recognised")
	}
}

// The counts are the codebook's weighted frequencies.
func TestRealFileMatchesTheCodebook(t *testing.T) {
	file, err := os.Open(testenv.Shared(t, "data/books/sfs-2019.csv"))
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = file.Close() }()
	households, err := Read(file)
	if err != nil {
		t.Fatal(err)
	}
	var all, variable, quebec float64
	for _, h := range households {
		all += h.Weight
		if h.VariableRate {
			variable += h.Weight
		}
		if h.Region == book.Quebec {
			quebec += h.Weight
		}
	}
	if len(households) != 10422 || math.Abs(all-15914369) > 1 ||
		math.Abs(variable-914157) > 1 || math.Abs(quebec-3849341) > 1 {
		t.Errorf("%d records for %.0f households, %.0f on variable rates, %.0f in Quebec",
			len(households), all, variable, quebec)
	}
}
