package dashboards

import "slices"

func credit() Board {
	const system = "tdsa//system/"
	return Board{
		ID: "credit", Title: "Credit", Scenarios: []string{adverse},
		Description: "Loan defaults (CDM), household arrears (HRAM) and what they do to banks' income and capital over three years (TDSA).",
		Panels: []Panel{
			{
				ID: "credit-summary", Title: "Three years of the scenario", Kind: Stats, Unit: percent, Wide: true,
				Description: "Banks' figures are before any second round. Money is in CAD.",
				Series: []Series{
					series("CET1 today", system+"cet1_ratio"), series("CET1 at its lowest", system+"cet1_low"),
					series("Credit losses", system+"credit_losses").in(billions),
					series("Peak mortgage arrears", "hram//system/mortgage_arrears_peak"), series("Peak consumer arrears", "hram//system/consumer_arrears_peak"),
				},
			},
			{
				ID: "npl-sectors", Title: "Non-performing loans by sector", Kind: Bars, Unit: percent,
				Description: "The share of loans in default today and at the scenario's peak. By default, US delinquency rates stand in.",
				Series:      []Series{series("Today", "cdm//*/npl_ratio"), series("Peak", "cdm//*/npl_ratio_peak")},
			},
			{
				ID: "npl-peaks", Title: "Peak non-performing loans, as projected each day", Kind: History, Unit: percent,
				Description: "The highest share of each sector's loans in default over the three years that start on each day.",
				Series:      []Series{series("", "cdm//*/npl_ratio_peak")},
			},
			{
				ID: "arrears", Title: "Household arrears", Kind: Outlook, Unit: percent,
				Description: "Debt in arrears, from a simulation of each household's job, income and payments.",
				Series:      []Series{series("Mortgages", "hram//system/mortgage_arrears"), series("Consumer debt", "hram//system/consumer_arrears")},
			},
			{
				ID: "stretched-households", Title: "Stretched households", Kind: Outlook, Unit: percent,
				Description: "The share of debtors whose payments, or whose debts, are high for their after-tax income.",
				Series: []Series{
					series("High debt service", "hram//system/high_debt_service_share"), series("High debt", "hram//system/high_debt_share"),
				},
			},
			{
				ID: "solvency-path", Title: "Banks' capital through the scenario", Kind: Outlook, Unit: percent,
				Description: "The system's CET1 ratio, quarter by quarter.",
				Series:      []Series{series("CET1", system+"cet1_ratio")},
			},
			{
				ID: "bank-income", Title: "Banks' income", Kind: Bars, Unit: billions,
				Description: "The system's totals in each year of the scenario.",
				Series:      slices.Concat(income("Year 1", 12), income("Year 2", 24), income("Year 3", 36)),
			},
			{
				ID: "solvency-banks", Title: "Capital bank by bank", Kind: Table, Unit: percent,
				Description: "Each bank's CET1 ratio at the end of each year and at its lowest, and its credit losses.",
				Series: []Series{
					series("Year 1", "tdsa//*/cet1_ratio").at(12), series("Year 2", "tdsa//*/cet1_ratio").at(24), series("Year 3", "tdsa//*/cet1_ratio").at(36),
					series("Lowest", "tdsa//*/cet1_low"), series("Credit losses", "tdsa//*/credit_losses").in(billions),
				},
			},
			{
				ID: "credit-losses", Title: "Credit losses, as projected each day", Kind: History, Unit: billions,
				Description: "The system's losses on loans over the three years that start on each day.",
				Series:      []Series{series("Credit losses", system+"credit_losses")},
			},
		},
	}
}

func income(year string, months int) []Series {
	return monthsAhead(months, []Series{
		series("Before provisions", "tdsa//system/pre_provision_income").row(year), series("Provisions", "tdsa//system/provisions").row(year),
		series("Net income", "tdsa//system/net_income").row(year), series("Dividends", "tdsa//system/dividends").row(year),
	})
}
