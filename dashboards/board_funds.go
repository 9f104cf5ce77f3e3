package dashboards

func funds() Board {
	return Board{
		ID: "funds", Title: "Funds", Scenarios: []string{observed, rateShock, adverse, severe},
		Description: "Ceto: what investors would take out of bond funds, what the funds would sell, and at what " +
			"discount.",
		Panels: []Panel{
			{
				ID: "fund-summary", Title: "Bond funds under the shock", Kind: Stats, Wide: true,
				Description: "Totals over all funds for one quarter. Money is in CAD.",
				Series: []Series{
					series("Return", "ceto//system/return"),
					series("Outflows", "ceto//system/outflows"),
					series("Share of assets", "ceto//system/outflow_share"),
					declared("ceto//system/corporate_sales"),
					declared("ceto//system/premium_bps"),
					series("Net of the bill rate", "ceto//system/premium_net_bps"),
					declared("ceto//system/liquidated_funds"),
				},
			},
			{
				ID: "outflows", Title: "Outflows in each scenario", Kind: History,
				Flat: "A fixed shock to an unchanged book gives the same redemptions every day.",
				Description: "Redemptions after the recent market moves, after the rate shock, and in the " +
					"adverse and severe scenarios.",
				Series: eachScenario("ceto//system/outflows", observed, rateShock, adverse, severe),
			},
			{
				ID: "premium", Title: "Liquidity premium in each scenario", Kind: History,
				Flat: "Sales that dealers can absorb cost little, and a fixed shock changes only with their " +
					"funding.",
				Description: "The discount at which dealers and long-term investors absorb the funds' corporate " +
					"bond sales.",
				Series: eachScenario("ceto//system/premium_bps", observed, rateShock, adverse, severe),
			},
			{
				ID: "fund-sales", Title: "How funds pay their investors", Kind: History,
				Flat: "A fixed shock to an unchanged book gives the same redemptions every day. Funds hold " +
					"little of some assets.",
				Description: "Cash used and assets sold; they add up to the outflows.",
				Series: []Series{
					series("Corporate bonds", "ceto//system/corporate_sales").as(Stacked),
					series("Government bonds", "ceto//system/government_sales").as(Stacked),
					series("Cash", "ceto//system/cash_used").as(Stacked),
					series("Shares", "ceto//system/equity_sales").as(Stacked),
					series("Other", "ceto//system/other_sales").as(Stacked),
				},
			},
			{
				ID: "bond-buyers", Title: "Who buys the corporate bonds", Kind: History,
				Flat: "Long-term investors buy nothing until the premium reaches their price, and a fixed shock " +
					"brings the same sales every day.",
				Description: "Dealers buy first; long-term investors step in as the premium rises.",
				Series: []Series{
					series("Dealers", "ceto//system/dealer_purchase").as(Stacked),
					series("Long-term investors", "ceto//system/investor_purchase").as(Stacked),
				},
			},
			{
				ID: "selling-strategies", Title: "Premium by selling strategy", Kind: History,
				Flat: "Funds that pay from cash and government bonds first sell few corporate bonds.",
				Description: "Horizontal sellers use their most liquid assets first; vertical sellers sell " +
					"everything in proportion.",
				Series: []Series{series("", "ceto//system/premium_bps_*")},
			},
			{
				ID: "shock-sizes", Title: "The size of the shocks", Kind: Stats,
				Description: "As the calibration sets them: the rise in yields of the rate shock, and the window " +
					"of recent moves.",
				Series: []Series{
					declared("market/rate_shock/system/yield_move"),
					declared("market/observed/system/window_days"),
				},
			},
			{
				ID: "fund-table", Title: "Funds with the largest outflows", Kind: Table, Ranked: true,
				Missing: "A fund's alpha needs a year of its prices.",
				Description: "Funds that report prices: return over the window of recent moves, the outflows that " +
					"it implies, and monthly alpha.",
				Empty: "No fund has reported prices.",
				Series: []Series{
					series("Outflows", "ceto/observed/fund.*/outflows").places(3),
					series("Return", "ceto/observed/fund.*/return"),
					series("Alpha", "ceto/observed/fund.*/alpha"),
				},
			},
		},
	}
}

// eachScenario is one line for each scenario.
func eachScenario(path string, scenarios ...string) []Series {
	lines := byScenario(scenarios, series("", path))
	for i := range lines {
		lines[i].Label, lines[i].Row = lines[i].Row, ""
	}
	return lines
}
