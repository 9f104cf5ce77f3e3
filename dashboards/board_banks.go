package dashboards

func banks() Board {
	const system = "mfraf//system/"
	return Board{
		ID: "banks", Title: "Banks", Scenarios: []string{observed, adverse, severe},
		Description: "MFRAF: banks' capital after credit and market losses, then after the second rounds of fire " +
			"sales, funding runs and contagion.",
		Panels: []Panel{
			{
				ID: "bank-summary", Title: "The banking system under stress", Kind: Stats, Wide: true,
				Description: "CET1 is common equity Tier 1 capital over risk-weighted assets. The low point is " +
					"the lowest mean ratio on the path, from the moment after the market shock on.",
				Series: []Series{
					declared(system + "cet1_start"),
					series("Low point", system+"cet1_low"),
					series("Fall", system+"cet1_depletion"),
					series("1-in-20 low point", system+"cet1_low_p05"),
					declared(system + "second_round_loss"),
					series("Chance of a freeze", system+"freeze_probability"),
					declared(system + "default_probability"),
				},
			},
			{
				ID: "cet1-depletion", Title: "Fall in CET1 in each scenario", Kind: History,
				Description: "Today's ratio less its low point, in the stress test that starts on each day.",
				Series:      eachScenario(system+"cet1_depletion", observed, adverse, severe),
			},
			{
				ID: "cet1-path", Title: "CET1 along the path", Kind: Outlook,
				Description: "The mean ratio by quarter, second rounds included. Month 0 is just after the market shock.",
				Series:      eachScenario(system+"cet1_path", observed, adverse, severe),
			},
			{
				ID: "cet1-rounds", Title: "CET1 after two years, with and without second rounds", Kind: History,
				Description: "The gap between each dashed line and its solid one is what fire sales, funding runs " +
					"and contagion add.",
				Series: []Series{
					series("Expected", system+"cet1_mean"),
					series("Expected, first round", system+"cet1_mean_first_round").as(Dashed),
					series("1-in-20 tail", system+"cet1_p05"),
					series("Tail, first round", system+"cet1_p05_first_round").as(Dashed),
				},
			},
			{
				ID: "waterfall", Title: "What moves the CET1 ratio", Kind: Waterfall,
				Description: "The mean change from today to the end of the second year, by cause. The last five causes " +
					"are the second rounds.",
				Series: waterfall(system + "waterfall_"),
			},
			{
				ID: "freezes", Title: "Funding freezes, fire sales and failures", Kind: History,
				Flat: "At zero, no draw leaves a bank weak enough for it. A harsher scenario may.",
				Description: "The share of draws in which at least one bank cannot roll over its debt, must sell " +
					"assets, or fails.",
				Series: []Series{
					series("Freeze", system+"freeze_probability"),
					series("Fire sale", system+"fire_sale_probability"),
					series("Failure", system+"default_probability"),
				},
			},
			{
				ID: "second-round-loss", Title: "Second-round loss", Kind: History,
				Description: "The mean loss to fire sales, funding cost, liquidation and contagion.",
				Series:      eachScenario(system+"second_round_loss", observed, adverse, severe),
			},
			{
				ID: "bank-currency", Title: "The bank book", Kind: Table,
				Description: "The currency in which all of the banks' money is counted, and the number of banks.",
				Series:      []Series{declared("books/observed/*/banks")},
			},
			{
				ID: "bank-table", Title: "Bank by bank", Kind: Table, Wide: true,
				Description: "Each bank's CET1 ratio today, at its low point and after two years.",
				Series: []Series{
					declared("mfraf//*/cet1_start"),
					series("Low point", "mfraf//*/cet1_low"),
					series("Fall", "mfraf//*/cet1_depletion"),
					series("After two years", "mfraf//*/cet1_mean"),
					series("1-in-20 tail then", "mfraf//*/cet1_p05"),
					declared("mfraf//*/second_round_loss").places(3),
					series("Freeze", "mfraf//*/freeze_probability"),
					series("Failure", "mfraf//*/default_probability"),
				},
			},
			{
				ID: "bank-tails", Title: "Each bank's capital at its low point", Kind: History, Wide: true,
				Description: "The lowest mean CET1 ratio on each day's path.",
				Series:      []Series{series("", "mfraf//*/cet1_low")},
			},
		},
	}
}
