package files

import (
	"strings"
	"testing"

	"github.com/riskmon/riskmon/events"
)

const accounts = "bank,fiscal_year,avg_assets_kcad,avg_equity_kcad\n"

func TestAccountsBecomeSeriesKnownAfterTheYearEnds(t *testing.T) {
	all, problems := read(t, false, "a.csv", accounts+"RY,2010,500000000,20000000\n")
	want := map[string]float64{"ca.bank.ry.liabilities": 480, "ca.bank.ry.book_equity": 20}
	if len(all) != len(want) {
		t.Fatal(all, problems)
	}
	for _, e := range all {
		if e.Value != want[e.Series] || e.Period.String() != "2010-10-01" ||
			events.DateOf(e.KnownAt).String() != "2010-12-30" {
			t.Errorf("got %+v", e)
		}
	}
}

func TestBadAccountsAreRefused(t *testing.T) {
	for row, want := range map[string]string{
		"RY,2010,500000000,-5":               "row 2, column avg_equity_kcad",
		"RY,2010,500,20":                     "write thousands of dollars",
		"RY,2026,500000000,20000000":         "a year that has ended",
		"XX,2010,500000000,20000000":         "no series ca.bank.xx.liabilities",
		"RY,2010,5e8,2e7\nRY,2010,5e8,2.1e7": "row 2 has the same bank and year",
	} {
		if _, got := read(t, false, "a.csv", accounts+row+"\n"); !strings.Contains(got, want) {
			t.Errorf("%s: got %q, want %q", row, got, want)
		}
	}
}
