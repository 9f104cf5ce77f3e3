package dashboards

import "slices"

func credit() Board {
	const system = "tdsa//system/"
	return Board{
		ID: "credit", Title: "Credit", Scenarios: []string{adverse, severe},
		Description: "Loan defaults (CDM), household arrears (HRAM) and what they do to banks' income and capital " +
			"over three years (TDSA).",
		Panels: []Panel{
			{
				ID: "credit-summary", Title: "Three years of the scenario", Kind: Stats, Wide: true,
				Description: "Banks' figures are before any second round.",
				Series: []Series{
					series("CET1 today", system+"cet1_ratio"),
					declared(system + "cet1_low"),
					declared(system + "credit_losses"),
					series("Peak mortgage arrears", "hram//system/mortgage_arrears_peak"),
					series("Peak consumer arrears", "hram//system/consumer_arrears_peak"),
				},
			},
			{
				ID: "npl-sectors", Title: "Non-performing loans by sector", Kind: Bars,
				Description: "The share of loans in default today and at the scenario's peak. By default, US " +
					"delinquency rates stand in.",
				Series: []Series{
					series("Today", "cdm//*/npl_ratio"),
					series("Peak", "cdm//*/npl_ratio_peak"),
				},
			},
			{
				ID: "npl-peaks", Title: "Peak non-performing loans, as projected each day", Kind: History,
				Flat: "Default rates are filed quarterly, and some sectors hardly respond to the scenario.",
				Description: "The highest share of each sector's loans in default over the three years that start " +
					"on each day.",
				Series: []Series{series("", "cdm//*/npl_ratio_peak")},
			},
			{
				ID: "arrears", Title: "Household arrears", Kind: Outlook,
				Description: "Debt in arrears, from a simulation of each household's job, income and payments.",
				Series: []Series{
					series("Mortgages", "hram//system/mortgage_arrears"),
					series("Consumer debt", "hram//system/consumer_arrears"),
				},
			},
			{
				ID: "stretched-households", Title: "Stretched households", Kind: Outlook,
				Description: "The share of debtors whose payments, or whose debts, are high for their after-tax " +
					"income.",
				Series: []Series{
					declared("hram//system/high_debt_service_share"),
					declared("hram//system/high_debt_share"),
				},
			},
			{
				ID: "solvency-path", Title: "Banks' capital through the scenario", Kind: Outlook,
				Description: "The system's CET1 ratio, quarter by quarter.",
				Series:      []Series{series("CET1", system+"cet1_ratio")},
			},
			{
				ID: "bank-income", Title: "Banks' income", Kind: Bars,
				Description: "The system's totals in each year of the scenario.",
				Series:      slices.Concat(income("Year 1", 12), income("Year 2", 24), income("Year 3", 36)),
			},
			{
				ID: "solvency-banks", Title: "Capital bank by bank", Kind: Table,
				Description: "Each bank's CET1 ratio at the end of each year and at its lowest, and its credit losses.",
				Series: []Series{
					series("Year 1", "tdsa//*/cet1_ratio").at(12),
					series("Year 2", "tdsa//*/cet1_ratio").at(24),
					series("Year 3", "tdsa//*/cet1_ratio").at(36),
					series("Lowest", "tdsa//*/cet1_low"),
					declared("tdsa//*/credit_losses"),
				},
			},
			{
				ID: "credit-losses", Title: "Credit losses, as projected each day", Kind: History,
				Description: "The system's losses on loans over the three years that start on each day.",
				Series:      []Series{declared(system + "credit_losses")},
			},
		},
	}
}

func income(year string, months int) []Series {
	return monthsAhead(months, []Series{
		series("Before provisions", "tdsa//system/pre_provision_income").row(year),
		declared("tdsa//system/provisions").row(year),
		declared("tdsa//system/net_income").row(year),
		declared("tdsa//system/dividends").row(year),
	})
}
