package panel_test

import (
	"math"
	"testing"

	"github.com/riskmon/riskmon/engine/fdic"
	"github.com/riskmon/riskmon/engine/panel"
	"github.com/riskmon/riskmon/schemas"
	"github.com/riskmon/riskmon/services/testenv"
)

// firstOf2010 is 2010Q1.
const firstOf2010 = fdic.Quarter(4 * 2010)

var absent = math.NaN()

// fields holds USD billions, but for the two per cents.
type fields map[fdic.Field]float64

func defaults[P any](tb testing.TB, model string) (params P) {
	tb.Helper()
	testenv.OK(tb, schemas.Defaults(model, &params))
	return params
}

// filing returns a plain bank of USD 10 billion in a first quarter, with some fields changed.
// It earns 2% of assets a year before provisions, and its capital ratio is 12.5%.
func filing(cert int, changes ...fields) *fdic.Filing {
	plain := fields{
		fdic.Assets: 10, fdic.Cash: 1, fdic.Securities: 2, fdic.Loans: 6.5,
		fdic.BusinessLoans: 1.5, fdic.ConstructionLoans: 0.5, fdic.MultifamilyLoans: 0.5,
		fdic.NonResidentialLoans: 1, fdic.HomeLoans: 2, fdic.ConsumerLoans: 0.75, fdic.CardLoans: 0.25,
		fdic.NonCurrent: 0.06, fdic.PastDue30: 0.04, fdic.PastDue90: 0.01, fdic.Reserves: 0.1,
		fdic.Deposits: 8, fdic.CoreDeposits: 7, fdic.BrokeredDeposits: 0.25, fdic.InsuredPercent: 75,
		fdic.Equity: 1.2, fdic.Intangibles: 0.3, fdic.Tier1: 1, fdic.Tier2: 0.2, fdic.TotalRatio: 15,
		fdic.InterestIncome: 0.1, fdic.InterestExpense: 0.02, fdic.OtherIncome: 0.03,
		fdic.OtherExpense: 0.06, fdic.Provisions: 0.01, fdic.NetIncome: 0.025,
	}
	f := &fdic.Filing{Cert: cert, Name: "Test Bank"}
	for _, set := range append([]fields{plain}, changes...) {
		for field, value := range set {
			if field != fdic.InsuredPercent && field != fdic.TotalRatio {
				value *= 1e6
			}
			f.Set(field, value)
		}
	}
	return f
}

// yearToDate returns the plain bank's flows after some quarters of a year.
func yearToDate(quarters float64) fields {
	return fields{
		fdic.InterestIncome: 0.1 * quarters, fdic.InterestExpense: 0.02 * quarters,
		fdic.OtherIncome: 0.03 * quarters, fdic.OtherExpense: 0.06 * quarters,
		fdic.Provisions: 0.01 * quarters, fdic.NetIncome: 0.025 * quarters,
	}
}

// bookOf returns the book after consecutive quarters of filings, from 2010Q1 on.
func bookOf(tb testing.TB, quarters ...[]*fdic.Filing) panel.Book {
	tb.Helper()
	var editions []fdic.Edition
	for i, filings := range quarters {
		if filings != nil {
			editions = append(editions, fdic.NewEdition(firstOf2010+fdic.Quarter(i), filings))
		}
	}
	p, err := panel.NewPanel(defaults[panel.Params](tb, "panel"), editions)
	testenv.OK(tb, err)
	return p.Book()
}

// bankOf returns one bank after its filings of consecutive quarters; nil is a quarter missed.
func bankOf(tb testing.TB, filings ...*fdic.Filing) panel.Bank {
	tb.Helper()
	quarters := make([][]*fdic.Filing, len(filings))
	for i, f := range filings {
		if f != nil {
			quarters[i] = []*fdic.Filing{f}
		}
	}
	book := bookOf(tb, quarters...)
	if len(book.Banks) != 1 {
		tb.Fatalf("the bank is left out: %v", book.LeftOut)
	}
	return book.Banks[0]
}

func near(tb testing.TB, what string, got, want, tolerance float64) {
	tb.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		tb.Errorf("%s is %.6g, want %.6g", what, got, want)
	}
}
