package dashboards

func banks() Board {
	const system = "mfraf//system/"
	return Board{
		ID: "banks", Title: "Banks", Scenarios: []string{observed, adverse},
		Description: "MFRAF: banks' capital after credit and market losses, then after the second rounds of fire sales, funding runs and contagion.",
		Panels: []Panel{
			{
				ID: "bank-summary", Title: "The banking system under stress", Kind: Stats, Unit: percent, Wide: true,
				Description: "CET1 is common equity Tier 1 capital over risk-weighted assets. Money is in CAD.",
				Series: []Series{
					series("CET1 today", system+"cet1_start"), series("Expected after stress", system+"cet1_mean"),
					series("1-in-20 tail", system+"cet1_p05"), series("Second-round loss", system+"second_round_loss").in(billions),
					series("Chance of a freeze", system+"freeze_probability").in(chance), series("Chance of a failure", system+"default_probability").in(chance),
				},
			},
			{
				ID: "cet1-rounds", Title: "CET1 with and without second rounds", Kind: History, Unit: percent,
				Description: "The gap between each dashed line and its solid one is what fire sales, funding runs and contagion add.",
				Series: []Series{
					series("Expected", system+"cet1_mean"), series("Expected, first round", system+"cet1_mean_first_round").as(Dashed),
					series("1-in-20 tail", system+"cet1_p05"), series("Tail, first round", system+"cet1_p05_first_round").as(Dashed),
				},
			},
			{
				ID: "waterfall", Title: "What moves the CET1 ratio", Kind: Waterfall, Unit: points,
				Description: "The mean change from today to the end of the stress, by cause. The last five causes are the second rounds.",
				Series: []Series{
					cause("Earlier quarters", "earlier"), cause("Income", "income"), cause("Credit losses", "credit"), cause("Tax", "tax"),
					cause("Dividends", "dividends"), cause("Market losses", "market"), cause("Risk weights", "rwa"),
					cause("Fire sales", "fire_sale"), cause("Funding cost", "funding_cost"), cause("Liquidation", "liquidation"),
					cause("Price contagion", "contagion"), cause("Interbank losses", "interbank"),
				},
			},
			{
				ID: "freezes", Title: "Funding freezes, fire sales and failures", Kind: History, Unit: chance,
				Description: "The share of draws in which at least one bank cannot roll over its debt, must sell assets, or fails.",
				Series: []Series{
					series("Freeze", system+"freeze_probability"), series("Fire sale", system+"fire_sale_probability"),
					series("Failure", system+"default_probability"),
				},
			},
			{
				ID: "second-round-loss", Title: "Second-round loss", Kind: History, Unit: billions,
				Description: "The mean loss to fire sales, funding cost, liquidation and contagion.",
				Series:      eachScenario(system+"second_round_loss", observed, adverse),
			},
			{
				ID: "bank-table", Title: "Bank by bank", Kind: Table, Unit: percent, Wide: true,
				Description: "Each bank's CET1 ratio today and after the stress.",
				Series: []Series{
					series("CET1 today", "mfraf//*/cet1_start"), series("First round", "mfraf//*/cet1_mean_first_round"),
					series("All rounds", "mfraf//*/cet1_mean"), series("1-in-20 tail", "mfraf//*/cet1_p05"),
					series("Second-round loss", "mfraf//*/second_round_loss").in(smallSum),
					series("Freeze", "mfraf//*/freeze_probability").in(chance), series("Failure", "mfraf//*/default_probability").in(chance),
				},
			},
			{
				ID: "bank-tails", Title: "Each bank's capital tail", Kind: History, Unit: percent, Wide: true,
				Description: "The CET1 ratio that a bank ends below in one draw of 20.",
				Series:      []Series{series("", "mfraf//*/cet1_p05")},
			},
		},
	}
}

func cause(name, channel string) Series {
	return series("Change", "mfraf//system/waterfall_"+channel).row(name)
}
