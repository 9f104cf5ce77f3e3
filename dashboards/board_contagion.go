package dashboards

import "slices"

func contagion() Board {
	const (
		claims  = "cca/observed/system/"
		network = "network//system/"
	)
	return Board{
		ID: "contagion", Title: "Contagion", Scenarios: []string{adverse, severe},
		Description: "What share prices say about banks' risk of default (contingent claims), and how one bank's " +
			"losses spread to others (the network).",
		Panels: []Panel{
			{
				ID: "distance-to-default", Title: "Distance to default", Kind: History,
				Description: "How far each bank's assets, valued from its share price, are above its debts. Lower " +
					"is riskier.",
				Series: []Series{
					series("System", claims+"distance_to_default"),
					series("", "cca/observed/*/distance_to_default").banksOnly(),
				},
			},
			{
				ID: "joint-tail", Title: "Expected loss to banks' creditors", Kind: History,
				Description: "The sum of the banks' expected losses, and the tail of their joint distribution.",
				Series: []Series{
					series("Expected loss", claims+"expected_loss"),
					series("Value at risk", claims+"tail_var"),
					series("Expected shortfall", claims+"tail_shortfall"),
				},
			},
			{
				ID: "claims-table", Title: "Contingent claims bank by bank", Kind: Table, Wide: true,
				Missing: "An implied guarantee needs the bank's CDS series, and only banks share in the joint " +
					"tail.",
				Description: "The default probability is risk-neutral. The implied guarantee needs a CDS series.",
				Series: []Series{
					declared("cca/observed/*/distance_to_default").banksOnly(),
					series("Default probability", "cca/observed/*/risk_neutral_edf").banksOnly(),
					series("Expected loss", "cca/observed/*/expected_loss").banksOnly().places(1),
					declared("cca/observed/*/fair_value_spread_bps").banksOnly(),
					series("Share of joint tail", "cca/observed/*/tail_share").banksOnly(),
					declared("cca/observed/*/implied_guarantee").banksOnly().places(1),
				},
			},
			{
				ID: "loss-ratios", Title: "Expected loss ratios", Kind: History,
				Flat: "Creditors expect to lose almost nothing while a bank is far from default.",
				Description: "Expected loss over debt for each bank, and for sovereigns and companies whose " +
					"spreads are fed.",
				Series: []Series{series("", "cca/observed/*/expected_loss_ratio").banksOnly()},
			},
			{
				ID: "claims-responses", Title: "Canada after a rise in default risk", Kind: Table,
				Description: "The response after three months to a shock to an expected loss ratio, in the " +
					"Canadian VAR and the global one.",
				Series: slices.Concat(
					claimsResponse("Canadian banks, VAR", "var_ca_bank"),
					claimsResponse("Canadian banks, global VAR", "gvar_ca_bank"),
					claimsResponse("US banks, global VAR", "gvar_us_bank"),
					claimsResponse("US companies, global VAR", "gvar_us_corporate")),
			},
			{
				ID: "default-causes", Title: "Why banks default", Kind: History,
				Flat: "A cause stays near zero while banks have the capital to bear it.",
				Description: "The probability of default, split into a bank's own losses, unpaid claims on other " +
					"banks, and fire sales.",
				Series: []Series{
					series("Own losses", network+"pd_fundamental").as(Stacked),
					series("Network", network+"pd_network").as(Stacked),
					series("Fire sales", network+"pd_fire_sale").as(Stacked),
				},
			},
			{
				ID: "network-shortfall", Title: "Tail loss in the network", Kind: History,
				Description: "The system's expected shortfall with all exposures between banks, and with their " +
					"lending alone.",
				Series: []Series{
					series("All exposures", network+"shortfall"),
					series("Lending only", network+"shortfall_lending_only").as(Dashed),
				},
			},
			{
				ID: "network-contributions", Title: "Each bank's part in the system's loss", Kind: Bars, Ranked: true,
				Description: "Contributions add up to the expected shortfall and to the mean loss.",
				Series: []Series{
					series("Tail", "network//*/tail_contribution"),
					series("Mean", "network//*/contribution"),
				},
			},
			{
				ID: "network-banks", Title: "Default probability by cause", Kind: Table,
				Description: "Each bank's probability of default in the network's stress test.",
				Series: []Series{
					series("Own losses", "network//*/pd_fundamental"),
					series("Network", "network//*/pd_network"),
					series("Fire sales", "network//*/pd_fire_sale"),
				},
			},
			debtRankPanel(),
		},
	}
}

func claimsResponse(name, shock string) []Series {
	at := "cca/" + shock + "/ca/"
	return monthsAhead(3, []Series{
		series("Output", at+"output_response").row(name),
		series("Credit", at+"credit_response").row(name),
		series("Banks' loss ratio", at+"bank_ratio_response").row(name),
	})
}
