package panel_test

import (
	"fmt"
	"log"

	"github.com/riskmon/riskmon/engine/cdm"
	"github.com/riskmon/riskmon/engine/fdic"
	"github.com/riskmon/riskmon/engine/panel"
	"github.com/riskmon/riskmon/engine/scenario"
	"github.com/riskmon/riskmon/engine/tdsa"
	"github.com/riskmon/riskmon/schemas"
)

// Two banks differ only in what they lend for. With one quarter of filings and no history, the
// equations are their priors.
func Example() {
	var params panel.Params
	var statements tdsa.Params
	if err := schemas.Defaults("panel", &params); err != nil {
		log.Fatal(err)
	}
	if err := schemas.Defaults("tdsa", &statements); err != nil {
		log.Fatal(err)
	}
	lender := func(cert int, name string, loans fdic.Field) *fdic.Filing {
		f := &fdic.Filing{Cert: cert, Name: name}
		f.Set(fdic.Assets, 1_000_000)
		f.Set(fdic.Loans, 700_000)
		f.Set(loans, 700_000)
		f.Set(fdic.Tier1, 90_000)
		f.Set(fdic.RWA, 750_000)
		return f
	}
	edition := fdic.NewEdition(4*2022+3, []*fdic.Filing{
		lender(1, "Factory Bank", fdic.BusinessLoans),
		lender(2, "Builders' Bank", fdic.ConstructionLoans),
	})
	banks, err := panel.NewPanel(params, []fdic.Edition{edition})
	if err != nil {
		log.Fatal(err)
	}

	// Markets stay still, and the industry charges off 3% a year on every type of loan.
	book := banks.Book()
	test := banks.Estimate(nil).Stress(params, statements, &book, panel.Scenario{
		Today:      cdm.Today{Month: 12 * 2023},
		Path:       scenario.Steady(scenario.Month{}, 36),
		ChargeOffs: []panel.ByRate{{0.03, 0.03, 0.03, 0.03}},
	})
	for _, bank := range book.Banks {
		outcome := test.Run(&bank)
		fmt.Printf("%s loses %.2f%% of its loans, and its capital goes from %.1f%% to %.1f%%\n",
			bank.Name, 100*outcome.LoanLossRate(), 100*outcome.Ratio(0), 100*outcome.CapitalLow())
	}
	// Output:
	// Factory Bank loses 6.75% of its loans, and its capital goes from 12.0% to 6.5%
	// Builders' Bank loses 13.50% of its loans, and its capital goes from 12.0% to -2.0%
}
