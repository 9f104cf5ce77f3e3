package main

import (
	"encoding/csv"
	"io"
	"math"
	"strconv"
	"strings"
	"testing"

	"github.com/riskmon/riskmon/services/testenv"
)

func listBanks(t *testing.T, args ...string) string {
	t.Helper()
	var out strings.Builder
	root := newRoot()
	root.SetOut(&out)
	root.SetErr(io.Discard)
	root.SetArgs(append([]string{"banks"}, args...))
	testenv.OK(t, root.ExecuteContext(t.Context()))
	return out.String()
}

func banksCSV(t *testing.T, args ...string) [][]string {
	t.Helper()
	rows, err := csv.NewReader(strings.NewReader(listBanks(t, append(args, "--csv")...))).ReadAll()
	testenv.OK(t, err)
	return rows
}

func TestBanksListsTheSystemAndThenEveryBankByFragility(t *testing.T) {
	filings := testenv.File(t, "filings.csv", testenv.Filings(40, "20231231"))
	rows := banksCSV(t, "2024-03-01", "--data", filings)
	const header = "bank,name,assets,capital_ratio,capital_low,loan_loss_rate,capital_after_run,fragility"
	if strings.Join(rows[0], ",") != header || rows[1][0] != "system" || len(rows) != 2+42 {
		t.Fatalf("%d rows begin with %v", len(rows), rows[:2])
	}
	if got := strings.Join(rows[2][:4], ","); got != testenv.BuildersBank+",BUILDERS <&> SAVINGS,0.1,0.1" {
		t.Errorf("the most fragile is %s", got)
	}
	number := func(row []string, column int) float64 {
		value, err := strconv.ParseFloat(row[column], 64)
		testenv.OK(t, err)
		return value
	}
	for i, row := range rows[2:] {
		want := 0.045 - min(number(row, 4), number(row, 6))
		if math.Abs(number(row, 7)-want) > 1e-7 {
			t.Errorf("%v should have a fragility of %g", row, want)
		}
		if i > 0 && number(row, 7) > number(rows[i+1], 7) {
			t.Errorf("%s is more fragile than the bank before it", row[0])
		}
	}

	calm := testenv.File(t, "calm.csv", "Scenario Name,Date,Real GDP growth,CPI inflation rate,Unemployment rate,"+
		"3-month Treasury rate,10-year Treasury yield,BBB corporate yield,Dow Jones Total Stock Market Index,"+
		"House Price Index,Market Volatility Index\n"+
		"Actual,2023 Q4,2,2,4,3,4,5.5,100,100,15\nCalm,2024 Q1,2,2,4,3,4,5.5,100,100,15\n")
	system := banksCSV(t, "2024-03-01", "--data", filings, "--path", calm)[1]
	if system[4] != system[3] || number(system, 5) > number(rows[1], 5)/2 || system[6] != rows[1][6] {
		t.Errorf("a calm path gives %v, and the severe one %v", system, rows[1])
	}

	text := listBanks(t, "2024-03-01", "--data", filings, "--find", "savings builders")
	for _, want := range []string{"Construction loans", "no supervisor's assessment", "(fdic_103) files no capital"} {
		if !strings.Contains(text, want) || strings.Contains(text, "(fdic_1)\n") {
			t.Errorf("%q is not in:\n%s", want, text)
		}
	}
}

func TestBanksSaysWhatIsMissing(t *testing.T) {
	filings := testenv.File(t, "filings.csv", testenv.Filings(1, "20231231"))
	branch := testenv.File(t, "branch.csv", "CERT,REPDTE,NAME,ASSET\n1,20231231,A BRANCH,100\n")
	series := testenv.File(t, "VIXCLS.csv", "date,VIXCLS\n2024-01-02,13.2\n")
	for want, args := range map[string][]string{
		"became public on 2024-02-29":     {"2024-01-31", "--data", filings},
		"holds no FDIC filings":           {"2024-03-01", "--data", series},
		"the run is a market day":         {"last", "--data", filings},
		`3 banks of 2023Q4 matches ["x"]`: {"2024-03-01", "--data", filings, "--find", "x"},
		"(fdic_1) files no capital":       {"2024-03-01", "--data", branch},
	} {
		if got := failure(append([]string{"banks"}, args...)...); !strings.Contains(got, want) {
			t.Errorf("%v: got %q, want %q", args, got, want)
		}
	}
}
