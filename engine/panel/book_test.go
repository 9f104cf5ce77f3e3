package panel_test

import (
	"testing"

	"github.com/riskmon/riskmon/engine/fdic"
	"github.com/riskmon/riskmon/engine/panel"
)

func TestAFilingBecomesABank(t *testing.T) {
	b := bankOf(t, filing(7))
	if want := (panel.BySector{1.5, 0.5, 1.5, 2, 0.25, 0.5, 0.25}); b.ID != "fdic_7" || b.Loans != want {
		t.Errorf("%s has the loans %v", b.ID, b.Loans)
	}
	if b.Assumed != 0 {
		t.Errorf("a whole filing has the gaps %v", b.Assumed)
	}
	near(t, "risk-weighted assets", b.RWA, 8, 1e-12)
	near(t, "uninsured deposits", b.Uninsured, 2, 1e-12)
	near(t, "non-accrual loans", b.NonAccrual, 0.05, 1e-12)
	near(t, "income", b.Record.Income, 0.02, 1e-12)
	near(t, "dividends", b.Record.Dividends, 0.45*0.01, 1e-12)
}

func TestOptionalFieldsAreUsedAndGapsAreFilled(t *testing.T) {
	ratio := func(b panel.Bank) float64 { return b.CapitalRatio() }
	uninsured := func(b panel.Bank) float64 { return b.Uninsured }
	// Loans weigh 4.5 + 0.55·2, securities 0.25·2, and the 0.2 left beside intangibles in full.
	const standardRWA = 6.3
	for name, c := range map[string]struct {
		changes fields
		of      func(panel.Bank) float64
		want    float64
		gaps    panel.Gaps
	}{
		"CET1 and RWA":      {fields{fdic.CET1: 0.9, fdic.RWA: 9}, ratio, 0.1, 0},
		"CET1 of zero":      {fields{fdic.CET1: 0, fdic.RWA: 0}, ratio, 0.125, 0},
		"a ratio of zero":   {fields{fdic.TotalRatio: 0}, ratio, 1 / standardRWA, panel.NoRWA},
		"no ratio":          {fields{fdic.TotalRatio: absent}, ratio, 1 / standardRWA, panel.NoRWA},
		"a ratio as 0.15":   {fields{fdic.TotalRatio: 0.15}, ratio, 1 / standardRWA, panel.NoRWA},
		"negative capital":  {fields{fdic.Tier1: -0.4, fdic.Tier2: 0, fdic.TotalRatio: -5}, ratio, -0.05, 0},
		"equity alone":      {fields{fdic.Tier1: absent, fdic.RWA: 9}, ratio, 0.1, panel.NoTier1},
		"uninsured filed":   {fields{fdic.UninsuredDeposits: 5}, uninsured, 5, 0},
		"over 100% insured": {fields{fdic.InsuredPercent: 103}, uninsured, 0, 0},
		"0% insured":        {fields{fdic.InsuredPercent: 0}, uninsured, 0.75 + 0.2*7, panel.NoUninsured},
		"deposits alone": {
			fields{fdic.InsuredPercent: absent, fdic.CoreDeposits: absent}, uninsured, 0.35 * 8, panel.NoUninsured,
		},
		"no securities": {
			fields{fdic.Securities: absent}, func(b panel.Bank) float64 { return b.Securities }, 0, panel.NoBalances,
		},
		"no income": {
			fields{fdic.OtherExpense: absent},
			func(b panel.Bank) float64 { return b.Record.Income }, 0.015, panel.NoIncome,
		},
		"no construction": {
			fields{fdic.ConstructionLoans: absent},
			func(b panel.Bank) float64 { return b.Loans[panel.OtherLoans] }, 0.75, panel.NoLoanMix,
		},
		"charge-offs filed": {
			fields{fdic.NetChargeOffs: 0.0325}, func(b panel.Bank) float64 { return b.Record.ChargeOffs }, 0.02, 0,
		},
		"dividends filed": {
			fields{fdic.Dividends: 0.005}, func(b panel.Bank) float64 { return b.Record.Dividends }, 0.002, 0,
		},
		"dividends beyond income": {
			fields{fdic.Dividends: 0.5}, func(b panel.Bank) float64 { return b.Record.Dividends }, 0.006, 0,
		},
		"fair values": {
			fields{fdic.HeldCost: 1, fdic.HeldFairValue: 0.8, fdic.AvailableCost: 1.1, fdic.AvailableFairValue: 1},
			func(b panel.Bank) float64 { return b.FairValue.Loss }, 0.3, 0,
		},
	} {
		b := bankOf(t, filing(1, c.changes))
		near(t, name, c.of(b), c.want, 1e-9)
		if b.Assumed != c.gaps {
			t.Errorf("%s: the gaps are %v, want %v", name, b.Assumed, c.gaps)
		}
	}
}

func TestAnOddBankIsLeftOutAndTheRestGoOn(t *testing.T) {
	book := bookOf(t, []*fdic.Filing{
		filing(1, fields{fdic.Assets: 0}),
		filing(2, fields{fdic.Tier1: absent, fdic.Equity: absent}),
		filing(3, fields{fdic.Loans: 6500}),
		filing(4),
	})
	if len(book.Banks) != 1 || len(book.LeftOut) != 3 {
		t.Fatalf("%d banks are in the book and %d out", len(book.Banks), len(book.LeftOut))
	}
	for i, want := range []error{panel.ErrNoAssets, panel.ErrNoCapital, panel.ErrOutOfLine} {
		if got := book.LeftOut[i].Reason; got != want.Error() {
			t.Errorf("bank %d %s, want %v", i+1, got, want)
		}
	}
}

func TestYearToDateIncomeBecomesQuarters(t *testing.T) {
	first, second := filing(1), filing(1, yearToDate(2))
	twiceTheSize := fields{fdic.Assets: 20, fdic.InterestIncome: 0.9}
	for name, c := range map[string]struct {
		filings []*fdic.Filing
		want    float64
	}{
		"across a year's end": {
			[]*fdic.Filing{first, second, filing(1, yearToDate(3)), filing(1, yearToDate(4)), first}, 0.02,
		},
		"first seen in a third quarter": {[]*fdic.Filing{nil, nil, filing(1, yearToDate(3))}, 0.02},
		"a quarter missed":              {[]*fdic.Filing{first, nil, filing(1, yearToDate(3))}, 0.02},
		"a quarter without profit": {
			[]*fdic.Filing{first, filing(1, yearToDate(2), fields{fdic.OtherExpense: 0.17})}, 0.01,
		},
		"a merger that restates the year": {[]*fdic.Filing{first, filing(1, yearToDate(2), twiceTheSize)}, 0.02},
		"a new owner who restarts it":     {[]*fdic.Filing{first, second, filing(1, yearToDate(0.5))}, 0.02},
		"goodwill written down": {
			[]*fdic.Filing{first, filing(1, yearToDate(2), fields{fdic.OtherExpense: 0.42, fdic.Intangibles: 0})}, 0.02,
		},
	} {
		near(t, name, bankOf(t, c.filings...).Record.Income, c.want, 1e-9)
	}
}

func TestChargeOffsAreProvisionsLessTheRiseInReserves(t *testing.T) {
	quarters := []*fdic.Filing{nil, nil, nil, filing(1, yearToDate(4))}
	for q := 1.0; q <= 4; q++ {
		quarters = append(quarters, filing(1, yearToDate(q), fields{fdic.Reserves: 0.1 + 0.0035*q}))
	}
	near(t, "the charge-off rate", bankOf(t, quarters...).Record.ChargeOffs, 4*0.0065/6.5, 1e-9)
}

func banks(n int) (filings []*fdic.Filing) {
	for cert := range n {
		filings = append(filings, filing(cert+1))
	}
	return filings
}

func TestABankThatStopsFilingLeavesUnlessTheQuarterIsPartial(t *testing.T) {
	if book := bookOf(t, banks(10), banks(9)); len(book.Banks) != 9 || book.Stopped != 1 {
		t.Errorf("%d banks are left and %d stopped", len(book.Banks), book.Stopped)
	}
	book := bookOf(t, banks(10), banks(2))
	if len(book.Banks) != 10 || book.Banks[1].Assumed != 0 || book.Banks[2].Assumed != panel.NoNewFiling {
		t.Errorf("a partial quarter leaves %d banks", len(book.Banks))
	}
	if book := bookOf(t, banks(10), banks(2), banks(2)); len(book.Banks) != 2 {
		t.Errorf("%d banks are carried for a second quarter", len(book.Banks)-2)
	}
}

func TestABankIsHeldAgainstThoseWithItsLoans(t *testing.T) {
	cardsOnly := fields{
		fdic.BusinessLoans: 0, fdic.ConstructionLoans: 0, fdic.MultifamilyLoans: 0, fdic.NonResidentialLoans: 0,
		fdic.HomeLoans: 0, fdic.ConsumerLoans: 6.5, fdic.CardLoans: 6.5, fdic.Provisions: 0.08,
	}
	filings := banks(60)
	for cert := 100; cert < 110; cert++ {
		filings = append(filings, filing(cert, cardsOnly))
	}
	filings = append(filings, filing(200, fields{fdic.Provisions: 0.08}))
	all := bookOf(t, filings).Banks
	near(t, "a card bank's standing", all[60].Standing.ChargeOffs, 0, 0.05)
	if got := all[70].Standing.ChargeOffs; got < 1.4 {
		t.Errorf("a plain bank with a card bank's losses stands at %.2f", got)
	}
}
