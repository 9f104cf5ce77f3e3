package illustrative_test

import (
	"math"
	"slices"
	"testing"

	"github.com/riskmon/riskmon/engine/book"
	"github.com/riskmon/riskmon/engine/ceto"
	"github.com/riskmon/riskmon/engine/illustrative"
	"github.com/riskmon/riskmon/engine/scenario"
)

// The expected figures are from Technical Report No. 115, section 3 and Table A-2.
func TestFundsMatchTheReport(t *testing.T) {
	for _, want := range []struct {
		year                   int
		sales, cash, corporate float64
	}{{2007, 5.0, 0.07, 0.36}, {2018, 31.7, 0.04, 0.52}} {
		funds := illustrative.Funds(want.year)
		demand, err := ceto.Redemptions(ceto.DemandInput{
			Funds: funds, Shock: scenario.Shock{Rates: scenario.Parallel(0.01)}, Policy: ceto.Policy{Selling: ceto.Vertical},
		})
		if err != nil {
			t.Fatal(err)
		}
		styles := map[book.Style]int{}
		var cash, corporate float64
		for _, f := range funds {
			styles[f.Style]++
			cash += f.Allocation.Cash / 300
			corporate += f.Allocation.Corporate / 300
			if (f.Allocation.Equity >= 0.3) != (f.Style == book.Mixed) {
				t.Errorf("%s is %s with %g in equities", f.ID, f.Style, f.Allocation.Equity)
			}
		}
		if styles[book.Mixed] != 67 || styles[book.Active] != 225 || styles[book.Index] != 8 {
			t.Errorf("%d: styles are %v", want.year, styles)
		}
		if math.Abs(demand.Sales.Corporate-want.sales) > 1e-3 || math.Abs(cash-want.cash) > 1e-4 ||
			math.Abs(corporate-want.corporate) > 1e-4 {
			t.Errorf("sales %g, cash %g, corporate %g; want %+v", demand.Sales.Corporate, cash, corporate, want)
		}
		if !slices.Equal(funds, illustrative.Funds(want.year)) {
			t.Errorf("%d: two calls differ", want.year)
		}
		t.Logf("%d: %+v", want.year, demand)
	}
}

func TestListedFundsAreValidAndSmall(t *testing.T) {
	total := 0.0
	for _, f := range illustrative.ListedFunds() {
		if err := f.Check().Err(); err != nil {
			t.Errorf("%s: %v", f.ID, err)
		}
		total += f.Assets
	}
	if total <= 0 || total > 1.07 {
		t.Errorf("listed funds hold %g; want under 1%% of the 2007 book", total)
	}
}
