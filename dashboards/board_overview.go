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
		ID: "overview", Title: "Overview", Scenarios: []string{observed, adverse, severe},
		Description: "Financial stress in Canada and the United States, and what it would cost bond funds and banks.",
		Panels: []Panel{
			{
				ID: Regime, Title: "Stress regime", Kind: Table, Wide: true,
				Description: "A country is in high stress while its index is above the threshold that RAMM " +
					"estimates from its history.",
				Series: append(regimeRow("Canada", "ca"), regimeRow("United States", "us")...),
			},
			{
				ID: FundCost, Title: "Cost to bond funds", Kind: Table,
				Description: "A quarter's redemptions in CAD, and the discount on the bonds sold to pay them. The " +
					"Funds board gives the size of each shock.",
				Series: byScenario([]string{observed, rateShock, adverse, severe},
					series("Outflows", "ceto//system/outflows"),
					declared("ceto//system/premium_bps")),
			},
			{
				ID: BankCost, Title: "Cost to banks", Kind: Table,
				Description: "The core capital (CET1) ratio at its lowest on each scenario's path, after the market " +
					"shock, loan losses, fire sales, funding runs and contagion.",
				Series: byScenario([]string{observed, adverse, severe},
					declared("mfraf//system/cet1_start"),
					series("Low point", "mfraf//system/cet1_low"),
					series("Fall", "mfraf//system/cet1_depletion")),
			},
			stress(StressCA, "Canada", "ca"), stress(StressUS, "United States", "us"),
			{
				ID: "severity", Title: "Severity", Kind: History, Wide: true,
				Description: "How deep stress is: the indicators' mean distance from their own past averages. " +
					"Unlike the index, it tells a panic from a crisis. Above 3 is severe.",
				Series: []Series{
					series("Canada", "fsi/observed/ca/severity"), series("United States", "fsi/observed/us/severity"),
				},
			},
			severityParts("Canada", "ca"), severityParts("United States", "us"),
			drivers(DriversCA, "Canada", "ca"), drivers(DriversUS, "United States", "us"),
			{
				ID: "outflows-chosen", Title: "Bond fund outflows", Kind: History,
				Flat:        "A fixed shock to an unchanged book gives the same redemptions every day.",
				Description: "Redemptions over a quarter that each day's shock would bring.",
				Series:      []Series{series("Outflows", "ceto//system/outflows")},
			},
			{
				ID: "cet1-chosen", Title: "Bank capital after stress", Kind: History,
				Description: "The system's CET1 ratio at the low point of the stress test that starts on each day.",
				Series: []Series{
					series("Low point", "mfraf//system/cet1_low"),
					series("1-in-20 tail", "mfraf//system/cet1_low_p05"),
					series("Before stress", "mfraf//system/cet1_start").as(Limit),
				},
			},
			{
				ID: "alerts", Title: "Alerts", Kind: Alerts, Wide: true, Empty: "No alert fired or resolved in these dates.",
				Description: "Every alert that fired or resolved, newest first. A rule has a hold time and a " +
					"margin, so its dates can differ from the shading's.",
			},
		},
	}
}

func regimeRow(name, country string) []Series {
	return []Series{
		series("High stress", "ramm/observed/"+country+"/high_regime").row(name),
		series("Index", "fsi/observed/"+country+"/value").row(name),
		series("Threshold", "ramm/observed/"+country+"/threshold").row(name),
		declared("fsi/observed/" + country + "/severity").row(name),
	}
}

func stress(id, name, country string) Panel {
	return Panel{
		ID: id, Title: name + ": financial stress", Kind: History,
		Description: "The daily index against the threshold as it was estimated on that day. Days in high stress " +
			"are shaded.",
		Series: []Series{
			series("Index", "fsi/observed/"+country+"/value"),
			series("Threshold", "ramm/observed/"+country+"/threshold").as(Limit),
			series("High stress", "ramm/observed/"+country+"/high_regime").as(Shaded),
		},
	}
}

func severityParts(name, country string) Panel {
	return Panel{
		ID: "severity-" + country, Title: name + ": what drives severity", Kind: History,
		Description: "The parts add up to severity. An indicator that is calmer than its past average counts below zero.",
		Series:      []Series{series("", "fsi/observed/"+country+"/severity_from_*").as(Stacked)},
	}
}

func drivers(id, name, country string) Panel {
	return Panel{
		ID: id, Title: name + ": what drives the index", Kind: History,
		Description: "Contributions add up to the index. A market that is calm while others are stressed counts " +
			"below zero.",
		Series: []Series{series("", "fsi/observed/"+country+"/contribution_*").as(Stacked)},
	}
}
