package firms_test

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"

	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/feed/files"
	"github.com/riskmon/riskmon/services/testenv/realdata"
)

// write saves a workbook. Each sheet is its name and then rows of cells, on lines and between bars.
func write(t *testing.T, sheets ...string) string {
	t.Helper()
	book := excelize.NewFile()
	for _, sheet := range sheets {
		lines := strings.Split(sheet, "\n")
		if _, err := book.NewSheet(lines[0]); err != nil {
			t.Fatal(err)
		}
		for i, line := range lines[1:] {
			cells := strings.Split(line, "|")
			if err := book.SetSheetRow(lines[0], fmt.Sprint("A", i+1), &cells); err != nil {
				t.Fatal(err)
			}
		}
	}
	path := filepath.Join(t.TempDir(), "firms.xlsx")
	if err := book.SaveAs(path); err != nil {
		t.Fatal(err)
	}
	return path
}

// read returns a line for each event: its type, entity, period, day known and value or data.
func read(t *testing.T, paths ...string) ([]string, error) {
	t.Helper()
	var options files.Options
	options.Now = time.Date(2020, 1, 1, 0, 0, 0, 0, time.UTC)
	all, _, err := files.Read(paths, realdata.Catalogue(t), options)
	var lines []string
	for _, e := range all {
		value := fmt.Sprint(math.Round(1e6*e.Value) / 1e6)
		if len(e.Data) > 0 {
			value = string(e.Data)
		}
		known := events.DateOf(e.KnownAt)
		lines = append(lines, fmt.Sprint(e.Type, " ", e.Key(), " ", e.Period, " ", known, " ", value))
	}
	return lines, err
}

func mustRead(t *testing.T, paths ...string) []string {
	t.Helper()
	lines, err := read(t, paths...)
	if err != nil {
		t.Fatal(err)
	}
	return lines
}

func expectAmong(t *testing.T, lines []string, wanted ...string) {
	t.Helper()
	for _, want := range wanted {
		if !slices.Contains(lines, want) {
			t.Errorf("no %q among\n%s", want, strings.Join(lines, "\n"))
		}
	}
}

const prices = "Shares\nDate|SPX|OLD|New.B\n2008-09-12|100|4|0\n2008-09-15|95|0|20\n2008-09-16|96|0|"

func TestEverySheetBecomesEvents(t *testing.T) {
	lines := mustRead(t, write(t, prices,
		"Volumes\nDate|OLD\n2008-09-12|5",
		"Capitalizations\nDate|OLD|New.B\n2008-09-12|2500|0",
		"CDS\nDate|RF|OLD\n2008-09-12|0.01|700\n2008-09-15|0.01|0",
		"Assets\nDate|OLD|New.B\nQ2 2008|600000|0",
		"Equity\nDate|OLD|New.B\nQ2 2008|-26000|0",
		"Separate Accounts\nDate|OLD|New.B\nQ1 2008|50|0\nQ2 2008|0|0",
		"State Variables\nDate|VIX\n2008-09-12|0",
		"Groups\nName|Short Name|Count\nBanks|B|2"))
	want := []string{
		`firm_roster firm_roster 2008-05-30 2008-05-30 ` +
			`{"index":"spx","currency":"USD","firms":["old","new.b"],"state_variables":["vix"]}`,
		"firm_price spx 2008-09-12 2008-09-12 100",
		"firm_price spx 2008-09-15 2008-09-15 95",
		"firm_price spx 2008-09-16 2008-09-16 96",
		"firm_price old 2008-09-12 2008-09-12 4",
		"firm_price old 2008-09-15 2008-09-15 0",
		"firm_price new.b 2008-09-15 2008-09-15 20",
		"firm_market_value old 2008-09-12 2008-09-12 2.5",
		"firm_cds old 2008-09-12 2008-09-12 700",
		"firm_assets old 2008-06-30 2008-08-29 600",
		"firm_equity old 2008-06-30 2008-08-29 -26",
		"firm_separate_accounts old 2008-03-31 2008-05-30 0.05",
		"firm_separate_accounts old 2008-06-30 2008-08-29 0",
		"state_variable vix 2008-09-12 2008-09-12 0",
	}
	expectAmong(t, lines, want...)
	if len(lines) != len(want) {
		t.Errorf("got\n%s", strings.Join(lines, "\n"))
	}
}

func TestOtherSpellingsGiveTheSamePrices(t *testing.T) {
	want := mustRead(t, write(t, prices))
	dated := func(friday, monday, tuesday string) string {
		return strings.NewReplacer("2008-09-12", friday, "2008-09-15", monday, "2008-09-16", tuesday).Replace(prices)
	}
	for name, sheet := range map[string]string{
		"day first":      dated("12/09/2008", "15/09/2008", "16/09/2008"),
		"month first":    dated("9/12/08", "9/15/08", "9/16/08"),
		"digits":         strings.ReplaceAll(prices, "-", ""),
		"serials":        dated("39703", "39706", "39707"),
		"decimal commas": strings.Replace(prices, "|95|", "|95,0|", 1),
		"newest first":   "shares\n|SPX|OLD|New.B\n2008-09-16|96|0|#N/A\n2008-09-15|95|0|20\n2008-09-12|100|4|",
		"title and note": strings.Replace(prices, "\n", "\nClosing prices\n\n", 1) + "\n\nSource: a vendor",
		"a row of units": strings.Replace(prices, "New.B", "New.B\n|points|USD|EUR", 1),
		"remarks":        strings.Replace(prices, "New.B", "New.B|Remarks", 1) + "|checked",
		"a margin":       strings.ReplaceAll(prices, "\n", "\n|"),
		"a repeated row": prices + "\n2008-09-15|95|0|20",
	} {
		if got, err := read(t, write(t, sheet)); !slices.Equal(got, want) {
			t.Errorf("%s: got %q, %v", name, got, err)
		}
	}
}

func TestAccountsAreDatedAtTheEndOfTheirPeriod(t *testing.T) {
	for dates, want := range map[[2]string]string{
		{"2007Q3", "2007Q4"}:         "2007-12-31",
		{"2006", "2007"}:             "2007-12-31",
		{"Sep 2007", "Dec 2007"}:     "2007-12-31",
		{"2007-07-01", "2007-10-01"}: "2007-12-31",
		{"2006-01-01", "2007-01-01"}: "2007-12-31",
		{"2007-10-01", "2007-11-01"}: "2007-11-30",
		{"31/08/2007", "30/11/2007"}: "2007-11-30",
	} {
		sheet := fmt.Sprintf("Assets\nDate|OLD\n%s|1\n%s|2", dates[0], dates[1])
		lines := mustRead(t, write(t, prices, sheet, "Settings\nAmounts|billions\nAccounts lag|0"))
		expectAmong(t, lines, fmt.Sprintf("firm_assets old %s %[1]s 2", want))
	}
}

func TestLogReturnsBecomePrices(t *testing.T) {
	lines := mustRead(t, write(t,
		"Shares\nDate|SPX|A|B\n2008-09-12|-0.1|0.5|0\n2008-09-15|0.1|0|0.5\n2008-09-16|0|0|0",
		"Capitalizations\nDate|A|B\n2008-09-15|5|5\n2008-09-16|0|5"))
	expectAmong(t, lines,
		"firm_price spx 2008-09-12 2008-09-12 90.483742", "firm_price spx 2008-09-15 2008-09-15 100",
		"firm_price a 2008-09-15 2008-09-15 164.872127", "firm_price a 2008-09-16 2008-09-16 0",
		"firm_price b 2008-09-16 2008-09-16 164.872127")
}

func TestWorkbooksOfOneIndexMakeOneRoster(t *testing.T) {
	first := write(t, prices)
	lines := mustRead(t, first, write(t, "Shares\nDate|SPX|C\n2008-09-12|100|7"))
	expectAmong(t, lines,
		`firm_roster firm_roster 2008-09-12 2008-09-12 {"index":"spx","currency":"USD","firms":["old","new.b","c"]}`)
	for sheet, want := range map[string]string{
		"Shares\nDate|DAX|C\n2008-09-12|100|7": "share one of each",
		"Shares\nDate|SPX|C\n2008-09-12|101|7": "100 in an earlier workbook",
	} {
		if _, err := read(t, first, write(t, sheet)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestASheetOfTheCataloguesBanksStaysATableOfSeries(t *testing.T) {
	lines := mustRead(t, write(t, "Shares\nDate|RY.TO|TD.TO\n2008-09-12|48|61"))
	expectAmong(t, lines, "observation ca.bank.ry 2008-09-12 2008-09-12 48")
}

func TestMistakesAreNamed(t *testing.T) {
	const values, equity = "Capitalizations\nDate|OLD\n2008-09-12|", "Equity\nDate|OLD\n2007|"
	for want, sheets := range map[string][]string{
		`[Shares], row 2, column OLD: "4x4" is not a number`: {strings.Replace(prices, "|4|", "|4x4|", 1)},
		"row 2, column OLD: value is -4":                     {strings.Replace(prices, "|4|", "|-4|", 1)},
		`row 3: "soon" is not a date`:                        {strings.Replace(prices, "2008-09-15", "soon", 1)},
		"rows 2 and 3: both are for 2008-09-12":              {strings.Replace(prices, "09-15", "09-12", 1)},
		"2028-09-16 is in the future":                        {strings.Replace(prices, "2008-09-16", "2028-09-16", 1)},
		`two columns are named "old"`:                        {strings.Replace(prices, "New.B", "old", 1)},
		"column 5 has a value and no name":                   {prices + "|7"},
		"log returns as fractions":                           {"Shares\nDate|SPX|A\n2008-09-12|-1.2|3"},
		"must be the index":                                  {"Shares\nDate|OLD|A\n2008-09-12|1|3", values + "5"},
		"needs prices in a sheet named Shares":               {values + "5"},
		"in basis points":                                    {prices, "CDS\nDate|RF|OLD\n2008-09-12|0.01|0.07"},
		"times book equity":                                  {prices, values + "2500", equity + "2.6"},
		"too much for millions":                              {prices, values + "2500000000"},
		`no setting "scale"`:                                 {prices, "Settings\nScale|1000"},
		"use a code such as USD":                             {prices, "Settings\nCurrency|dollars"},
	} {
		if _, err := read(t, write(t, sheets...)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
