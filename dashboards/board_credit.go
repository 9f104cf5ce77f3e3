package dashboards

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
				Description: "The share of loans in default today and at the scenario's peak. US delinquency rates stand in unless Canadian ones are fed.",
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
				Description: "HRAM's two measures of vulnerability: high payments, and high debt, relative to income.",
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
				ID: "bank-income", Title: "Banks' income", Kind: Outlook, Unit: billions,
				Description: "Totals for the year that ends at each point.",
				Series: []Series{
					series("Before provisions", system+"pre_provision_income"), series("Provisions", system+"provisions"),
					series("Net income", system+"net_income"), series("Dividends", system+"dividends"),
				},
			},
			{
				ID: "solvency-banks", Title: "Capital bank by bank", Kind: Bars, Unit: percent,
				Description: "Each bank's CET1 ratio today and at its lowest in the scenario.",
				Series:      []Series{series("Today", "tdsa//*/cet1_ratio"), series("Lowest", "tdsa//*/cet1_low")},
			},
			{
				ID: "credit-losses", Title: "Credit losses, as projected each day", Kind: History, Unit: billions,
				Description: "The system's losses on loans over the three years that start on each day.",
				Series:      []Series{series("Credit losses", system+"credit_losses")},
			},
		},
	}
}
