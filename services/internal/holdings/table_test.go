package holdings

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/feed/table"
)

var errNoTable = errors.New("not a table of holdings")

func readTable(file, text string) ([]Report, error) {
	sheets, err := table.Parse(file, []byte(text), table.Format{})
	if err != nil {
		return nil, err
	}
	head, _ := sheets[0].Head(40)
	t, ok := FindTable(sheets[0], head)
	if !ok {
		return nil, errNoTable
	}
	return t.Read(table.Format{}, func(day events.Date) (float64, bool) { return 1.25, day != 0 })
}

// outline writes a fund's id, date, size, allocation, duration and share of high yield.
func outline(reports []Report) string {
	var lines []string
	for _, r := range reports {
		f := r.Fund
		lines = append(lines, fmt.Sprintf("%s %s %g%s %v %.2f %.2f",
			f.ID, r.AsOf, f.Assets, f.Currency, f.Allocation, f.Duration, floats.Sum(f.Ratings[4:])))
	}
	return strings.Join(lines, "; ")
}

const (
	plainHeader = "Name,Asset class,Market value,Duration,Rating\n"
	plainRows   = "Canada 2033,Government bond,400000000,8,AAA\nTotal SA,Corporate bond,300000000,4,Baa1\n" +
		"Minco,Corporate bond,200000000,3,BB (high)\nCash,Cash,100000000,,\n"
	plainFund = " {0.1 0 0.4 0.5 0} 5.56 0.40"
)

func TestTablesOfHoldings(t *testing.T) {
	for _, c := range []struct{ name, file, text, want string }{
		{"plain", "Core_holdings.csv", plainHeader + plainRows, "core 1970-01-01 1" + plainFund},
		{"dated by name, with totals", "core 2024-06-28.csv",
			plainHeader + "Bonds,,,,\n" + plainRows + "Bonds total,,900000000,,\nTotal,,1000000000,5,\nSource: us\n",
			"core 2024-06-28 1" + plainFund},
		{"in millions, in French", "holdings.csv", "Fonds Érable\nEn date du 28 juin 2024\n\n" +
			"Nom;Catégorie d'actif;Valeur marchande (millions $ US);Durée\nA;Obligations de sociétés;1 500,5;4,5\n",
			"fonds-erable 2024-06-28 1.5005USD {0 0 0 1 0} 4.50 0.00"},
		{"as iShares lays it out", "HYX_holdings.csv",
			"An Index High Yield ETF\nFund Holdings as of,\"Jun 28, 2024\"\n" +
				"Stock,-\n\nName,Sector,Asset Class,Market Value,Weight (%),Currency,Duration\n" +
				"A,Treasuries,Fixed Income,\"2,000,000.00\",20,USD,2\nB,Financial Other,Fixed " +
				"Income,\"7,000,000.00\",70,USD,2\n" +
				"C,Cash and/or Derivatives,Money Market,\"1,000,000.00\",10,USD,0\n\"Holdings are subject to change.\"\n" +
				"Fund Holdings as of,\"Jun 28, 2024\"\nD,Treasuries,Fixed Income,5.00,1,USD,2\n",
			"hyx 2024-06-28 0.01USD {0.1 0 0.2 0.7 0} 2.00 1.00"},
		{"several funds and dates", "a.csv", "fund,as_of,name,asset_class,market_value,duration\n" +
			"a,2024Q1,Province of Ontario,Bond,1e9,7\nb,2024Q1,X,Equity,2e9,\nA,2024Q2,Y Inc,Bond,3e9,5\n",
			"a 2024-03-31 1 {0 0 1 0 0} 7.00 0.00; b 2024-03-31 2 {0 1 0 0 0} 0.00 0.00; a 2024-06-30 3 {0 0 0 1 " +
				"0} 5.00 0.00"},
		{"two currencies", "a.csv", "As of 2024-06-28\nName,Class,Market value,Currency,Duration\n" +
			"A,Government,5e8,CAD,2\nB,Corporate,4e8,USD,4\n", "a 2024-06-28 1 {0 0 0.5 0.5 0} 3.00 0.00"},
		{"bonds' own currencies, by the weights", "a.csv", "Name,Class,Market value,Weight,Currency,Duration\n" +
			"A,Government,6e8,60%,CAD,2\nB,Corporate,4e8,40%,EUR,2\n", "a 1970-01-01 1 {0 0 0.6 0.4 0} 2.00 0.00"},
		{"grades as classes, and a gap", "a.csv", "Name,Asset class,Market value,Duration\n" +
			"A,High yield bonds,3e8,4\nB,Investment grade,6.9e8,4\nC,Investment grade,1e7,-\n",
			"a 1970-01-01 1 {0 0 0 1 0} 4.00 0.30"},
		{"bonds without classes", "a.csv",
			"Holdings:,As of 28-Jun-2024\nName,Coupon,Market Value,Local Currency,Maturity\n" +
				"US TREASURY N/B,0,6e8,USD,06/28/2026\nACME INC,0,3e8,USD,06/28/2026\nUS DOLLAR,0,1e8,USD,-\n",
			"a 2024-06-28 1USD {0.1 0 0.6 0.3 0} 2.00 0.00"},
		{"coupon and maturity", "a.csv", "As of 2024-06-28\nName,Asset class,Market value,Coupon (%),Maturity\n" +
			"A,Government,1e9,4,28-Jun-34\n", "a 2024-06-28 1 {0 0 1 0 0} 8.17 0.00"},
	} {
		reports, err := readTable(c.file, c.text)
		if got := outline(reports); err != nil || got != c.want {
			t.Errorf("%s: got %q, %v; want %q", c.name, got, err, c.want)
		}
	}
}

func TestBadTablesOfHoldings(t *testing.T) {
	for want, text := range map[string]string{
		`row 2, column "Market value": "about 5"`: plainHeader + "A,Cash,about 5,,\n" + plainRows,
		`row 2: the bond "A" has no duration`:     plainHeader + "A,Corporate,5,,\n",
		`column "Asset class": has no value`:      plainHeader + plainRows + "A,,5,1,\n",
		"row 2: it has 6 cells":                   plainHeader + "A,Corporate,5,000,4,BB\n",
		`"Market value": has no value`:            plainHeader + plainRows + "A,Corporate,NaN,4,\n",
		"a duration is in years":                  plainHeader + "A,Corporate,5,1800,\n",
		"header but no rows":                      plainHeader,
		"only CAD and USD":                        "Name,Class,Market value (EUR),Duration\nA,Cash,1e9,0\n",
		"give that day's ca.usd":                  "Name,Class,Market value,Currency,Duration\nA,Cash,1,CAD,0\nB,Cash,1,USD,0\n",
		errNoTable.Error():                        "date,name,type,value\n2008-09-15,VIX,index,31.7\n",
	} {
		if _, err := readTable("a.csv", text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	reports, err := readTable("a.csv", plainHeader+"A,Corporate,420.5,4,A\n")
	if err != nil || len(reports[0].Doubts) != 1 {
		t.Errorf("values in millions that do not say so: %+v, %v", reports, err)
	}
}

func TestRatings(t *testing.T) {
	for want, cells := range map[int][]string{
		0: {"AAA", "Aaa"}, 1: {"AA-", "Aa3", "AA (low)"}, 2: {"A+", "A2", "AH"}, 3: {"BBB-", "Baa3", "BBB/Baa2"},
		4: {"BB+", "Ba1"}, 5: {"B", "B3"}, 6: {"CCC+", "Caa1", "D"}, unrated: {"", "NR", "N/A", "Not rated", "-"},
	} {
		for _, cell := range cells {
			if got := ratingOf(cell); got != want {
				t.Errorf("%q is in place %d, want %d", cell, got, want)
			}
		}
	}
}
