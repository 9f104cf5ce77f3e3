package dashboards

// The panels that the page's first screen and its API summary are made from.
const (
	StressUS  = "stress-us"
	StressCA  = "stress-ca"
	DriversUS = "drivers-us"
	DriversCA = "drivers-ca"
	Regime    = "regime"
	FundCost  = "fund-cost"
	BankCost  = "bank-cost"
)

func overview() Board {
	return Board{
		ID: "overview", Title: "Overview", Scenarios: []string{observed, adverse},
		Description: "Financial stress in Canada and the United States, and what it would cost bond funds and banks.",
		Panels: []Panel{
			{
				ID: Regime, Title: "Stress regime", Kind: Table, Unit: index, Wide: true,
				Description: "A country is in high stress while its index is above the threshold that RAMM estimates from its history.",
				Series:      append(regimeRow("Canada", "ca"), regimeRow("United States", "us")...),
			},
			{
				ID: FundCost, Title: "Cost to bond funds", Kind: Table, Unit: billions,
				Description: "A quarter's redemptions in CAD, and the discount on the bonds sold to pay them. Recent markets are the last three months' moves.",
				Series: byScenario([]string{observed, rateShock, adverse},
					series("Outflows", "ceto//system/outflows"),
					series("Liquidity premium", "ceto//system/premium_bps").in(bps)),
			},
			{
				ID: BankCost, Title: "Cost to banks", Kind: Table, Unit: percent,
				Description: "Expected losses in CAD over two years, with fire sales, funding runs and contagion. The tail is the core capital (CET1) ratio after those years' losses and income; one outcome in 20 is worse.",
				Series: byScenario([]string{observed, adverse},
					series("Losses", "mfraf//system/total_loss").in(billions),
					series("CET1 today", "mfraf//system/cet1_start"),
					series("CET1 tail", "mfraf//system/cet1_p05")),
			},
			stress(StressCA, "Canada", "ca"), stress(StressUS, "United States", "us"),
			drivers(DriversCA, "Canada", "ca"), drivers(DriversUS, "United States", "us"),
			{
				ID: "outflows-chosen", Title: "Bond fund outflows", Kind: History, Unit: billions,
				Description: "Redemptions over a quarter that each day's shock would bring.",
				Series:      []Series{series("Outflows", "ceto//system/outflows")},
			},
			{
				ID: "cet1-chosen", Title: "Bank capital after stress", Kind: History, Unit: percent,
				Description: "The system's CET1 ratio at the end of the stress test that starts on each day.",
				Series: []Series{
					series("Expected", "mfraf//system/cet1_mean"), series("1-in-20 tail", "mfraf//system/cet1_p05"),
					series("Before stress", "mfraf//system/cet1_start").as(Limit),
				},
			},
			{
				ID: "alerts", Title: "Alerts", Kind: Alerts, Wide: true, Empty: "No alert fired or resolved in these dates.",
				Description: "Every alert that fired or resolved, newest first. A rule has a hold time and a margin, so its dates can differ from the shading's.",
			},
		},
	}
}

func regimeRow(name, country string) []Series {
	return []Series{
		series("High stress", "ramm/observed/"+country+"/high_regime").in(flag).row(name),
		series("Index", "fsi/observed/"+country+"/value").row(name),
		series("Threshold", "ramm/observed/"+country+"/threshold").row(name),
	}
}

func stress(id, name, country string) Panel {
	return Panel{
		ID: id, Title: name + ": financial stress", Kind: History, Unit: index,
		Description: "The daily index against the threshold as it was estimated on that day. Days in high stress are shaded.",
		Series: []Series{
			series("Index", "fsi/observed/"+country+"/value"),
			series("Threshold", "ramm/observed/"+country+"/threshold").as(Limit),
			series("High stress", "ramm/observed/"+country+"/high_regime").as(Shaded).in(flag),
		},
	}
}

func drivers(id, name, country string) Panel {
	return Panel{
		ID: id, Title: name + ": what drives the index", Kind: History, Unit: index,
		Description: "Contributions add up to the index. A market that is calm while others are stressed counts below zero.",
		Series:      []Series{series("", "fsi/observed/"+country+"/contribution_*").as(Stacked)},
	}
}
