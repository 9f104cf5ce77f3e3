package illustrative

import "github.com/riskmon/riskmon/engine/book"

// bankSystem is the six banks added together, in CAD billions. Tier 1, leverage
// exposure and interbank claims in the 2007 vintage, and the first two in the
// 2018 one, are published totals. The rest is judgement, sized so that assets,
// revenue, costs and profit are near the six largest banks' annual reports.
type bankSystem struct {
	sum       book.Bank
	interbank []book.Exposure
}

func bankSystemOf(year int) bankSystem {
	if year < 2018 {
		return bankSystem2007()
	}
	return bankSystem2018()
}

func interbankTotals(lending, derivatives, crossHoldings float64) []book.Exposure {
	return []book.Exposure{
		{Kind: book.Lending, Amount: lending},
		{Kind: book.Derivatives, Amount: derivatives},
		{Kind: book.CrossHolding, Amount: crossHoldings},
	}
}

func bankSystem2007() bankSystem {
	return bankSystem{
		sum: book.Bank{
			Cash: 60, OtherAssets: 480,
			Securities: []book.Security{
				{Class: book.GovernmentBonds, Value: 150, Duration: 3.5},
				{Class: book.OtherGovernmentBonds, Value: 80, Duration: 4.5},
				{Class: book.AgencyBonds, Value: 65, Duration: 2.5},
				{Class: book.AssetBacked, Value: 45, Duration: 3},
				{Class: book.InvestmentGrade, Value: 85, Duration: 4},
				{Class: book.HighYield, Value: 8, Duration: 3.5},
				{Class: book.Equities, Value: 107},
			},
			Loans: []book.Loan{
				{Sector: book.Business, Drawn: 280, Undrawn: 240, PD: 0.009, LGD: 0.40},
				{Sector: book.CommercialProperty, Drawn: 65, Undrawn: 18, PD: 0.008, LGD: 0.30},
				{Sector: book.Mortgages, Drawn: 460, PD: 0.004, LGD: 0.10},
				{Sector: book.Consumer, Drawn: 215, Undrawn: 120, PD: 0.010, LGD: 0.45},
				{Sector: book.Cards, Drawn: 42, Undrawn: 110, PD: 0.025, LGD: 0.85},
				{Sector: book.Governments, Drawn: 18, Undrawn: 12, PD: 0.0005, LGD: 0.20},
				{Sector: book.Institutions, Drawn: 80, Undrawn: 35, PD: 0.002, LGD: 0.40},
			},
			CoreDeposits: 900, MaturingDebt: 300,
			CET1: 72, Tier1: 88, RWA: 890, LeverageExposure: 3350,
			Income: book.Income{
				NetInterest: 32, Fees: 18, MarketFees: 14, Trading: 4, Expenses: 42, TaxRate: 0.24, Dividends: 8.5,
			},
		},
		interbank: interbankTotals(12.7, 5.4, 3.5),
	}
}

func bankSystem2018() bankSystem {
	return bankSystem{
		sum: book.Bank{
			Cash: 270, OtherAssets: 1130,
			Securities: []book.Security{
				{Class: book.GovernmentBonds, Value: 330, Duration: 3.5},
				{Class: book.OtherGovernmentBonds, Value: 220, Duration: 4.5},
				{Class: book.AgencyBonds, Value: 160, Duration: 2.5},
				{Class: book.AssetBacked, Value: 60, Duration: 3},
				{Class: book.InvestmentGrade, Value: 110, Duration: 4},
				{Class: book.HighYield, Value: 10, Duration: 3.5},
				{Class: book.Equities, Value: 210},
			},
			Loans: []book.Loan{
				{Sector: book.Business, Drawn: 680, Undrawn: 520, PD: 0.007, LGD: 0.38},
				{Sector: book.CommercialProperty, Drawn: 220, Undrawn: 55, PD: 0.006, LGD: 0.30},
				{Sector: book.Mortgages, Drawn: 1150, PD: 0.0035, LGD: 0.12},
				{Sector: book.Consumer, Drawn: 480, Undrawn: 290, PD: 0.010, LGD: 0.45},
				{Sector: book.Cards, Drawn: 95, Undrawn: 240, PD: 0.025, LGD: 0.85},
				{Sector: book.Governments, Drawn: 45, Undrawn: 30, PD: 0.0005, LGD: 0.20},
				{Sector: book.Institutions, Drawn: 150, Undrawn: 80, PD: 0.002, LGD: 0.40},
			},
			CoreDeposits: 2250, MaturingDebt: 600,
			CET1: 210, Tier1: 239, RWA: 1820, LeverageExposure: 5522,
			Income: book.Income{
				NetInterest: 80, Fees: 30, MarketFees: 30, Trading: 8, Expenses: 82, TaxRate: 0.22, Dividends: 20,
			},
		},
		// The 2007 amounts, grown in step with total assets.
		interbank: interbankTotals(30, 13, 8),
	}
}
