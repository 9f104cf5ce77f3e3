package dashboards

import "slices"

func feedback() Board {
	const loop = "coupled//system/"
	return Board{
		ID: "feedback", Title: "Feedback", Scenarios: []string{observed, adverse, severe},
		Description: "What is added when funds and banks, or banks and the economy, react to each other; and how " +
			"far markets are from breaking a limit.",
		Panels: []Panel{
			{
				ID: "loop-summary", Title: "The fund-bank loop", Kind: Table,
				Missing: "The models alone have no rounds, and a loop that spirals has no figures.",
				Description: "Fund sales mark down banks' bonds, and weaker dealers charge funds more. A loop that " +
					"spirals has no figure.",
				Series: []Series{
					series("Liquidity premium", loop+"premium_bps_one_round").row("Each model alone"),
					series("Outflows", loop+"outflows_one_round").row("Each model alone"),
					series("Expected CET1", loop+"cet1_mean_one_round").row("Each model alone"),
					series("Liquidity premium", loop+"premium_bps").row("With the loop"),
					series("Outflows", loop+"outflows").row("With the loop"),
					series("Expected CET1", loop+"cet1_mean").row("With the loop"),
					series("Rounds", loop+"rounds").row("With the loop"),
				},
			},
			{
				ID: "loop-rounds", Title: "What each round adds", Kind: Table,
				Missing: "A loop that settles or spirals early has no later rounds.",
				Description: "The rise in the premium from more sales and from weaker dealers, and the losses to " +
					"funds and banks.",
				Series: slices.Concat(round("Round 2", "round_2"), round("Round 3", "round_3"), round("Later", "later_rounds")),
			},
			{
				ID: "loop-premium", Title: "Liquidity premium with and without the loop", Kind: History,
				Description: "Days on which the loop has no fixed point are shaded.",
				Series: []Series{
					series("With the loop", loop+"premium_bps"),
					series("Funds alone", loop+"premium_bps_one_round").as(Dashed),
					series("Spiral", loop+"spiral").as(Shaded),
				},
			},
			{
				ID: "reverse-distance", Title: "Distance to a breach", Kind: History,
				Flat: "The distance is zero for as long as the limit is broken already.",
				Description: "The size of the most plausible market move that breaks each limit. Lower is more " +
					"fragile; a gap means that no move in range breaks it.",
				Series: []Series{
					series("Bank capital tail", "reverse/observed/cet1_tail/distance"),
					series("Funding freeze", "reverse/observed/freeze/distance"),
					series("Liquidity premium", "reverse/observed/premium/distance"),
				},
			},
			{
				ID: "reverse-moves", Title: "The most plausible move that breaks each limit", Kind: Table, Wide: true,
				Missing: "A limit that no move within the range searched breaks has no distance and no move.",
				Description: "Distance is in standard deviations of a quarter's market moves in the present " +
					"regime; zero means that the limit is broken already.",
				Series: slices.Concat(breach("Bank capital tail", "cet1_tail"), breach("Funding freeze", "freeze"),
					breach("Liquidity premium", "premium")),
			},
			creditLoop("creditloop-gdp", "GDP", "gdp", "Change from today"),
			creditLoop("creditloop-cet1", "Bank capital", "cet1", "The system's CET1 ratio"),
			creditLoop("creditloop-loans", "Lending", "loans", "Change from today"),
			{
				ID: "creditloop-feedback", Title: "GDP lost or gained through lending", Kind: History,
				Description: "GDP at the end of each day's scenarios with the credit loop closed, relative " +
					"to open.",
				Series: eachScenario("creditloop//system/gdp_feedback", adverse, severe),
			},
		},
	}
}

func round(name, entity string) []Series {
	at := "coupled//" + entity + "/"
	return []Series{
		series("From sales", at+"added_premium_bps_sales").row(name),
		series("From dealers", at+"added_premium_bps_dealer").row(name),
		series("Fund loss", at+"fund_loss").row(name),
		series("Bank markdown", at+"bank_markdown_loss").row(name),
	}
}

func breach(name, limit string) []Series {
	at := "reverse/observed/" + limit + "/"
	return []Series{
		declared(at + "in_range").row(name),
		series("Distance", at+"distance").row(name),
		declared(at + "move_short_rate").row(name),
		declared(at + "move_long_rate").row(name),
		declared(at + "move_spread").row(name),
		declared(at + "move_equity").row(name),
		declared(at + "move_vix").row(name),
		declared(at + "move_funding_spread").row(name),
	}
}

func creditLoop(id, title, metric, what string) Panel {
	at := func(scenario, loop string) string { return "creditloop/" + scenario + "/system/" + metric + loop }
	return Panel{
		ID: id, Title: title + " with the credit loop", Kind: Outlook,
		Description: what + ". With the loop closed, banks that lose capital lend less, which feeds back into GDP.",
		Series: []Series{
			series("Adverse, loop closed", at(adverse, "_closed")),
			series("Adverse, open", at(adverse, "_open")).as(Dashed),
			series("Severe, loop closed", at(severe, "_closed")),
			series("Severe, open", at(severe, "_open")).as(Dashed),
		},
	}
}
