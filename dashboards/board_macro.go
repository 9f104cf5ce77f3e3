package dashboards

func macro() Board {
	return Board{
		ID: "macro", Title: "Macro", Scenarios: []string{adverse, severe},
		Description: "RAMM's outlook for Canada from each day's stress, and the stress scenarios that the other " +
			"models follow.",
		Panels: []Panel{
			{
				ID: "adverse-summary", Title: "The scenario in brief", Kind: Stats, Wide: true,
				Description: "The worst point of the three-year path, and the market moves of its worst quarter.",
				Series: []Series{
					declared("ramm//ca/gdp_trough"),
					declared("ramm//ca/unemployment_peak"),
					series("Share prices", "ramm//market/equity_shock"),
					series("Credit spread", "ramm//market/spread_shock"),
					series("Long rate", "ramm//market/long_rate_shock"),
					declared("ramm//market/vix"),
				},
			},
			{
				ID: "gdp-fan", Title: "GDP growth", Kind: Outlook,
				Description: "Year-on-year growth of real GDP: the median of the simulated paths and the band that " +
					"holds 90% of them.",
				Series: fan("Median", "ramm/baseline/ca/gdp_growth"),
			},
			{
				ID: "unemployment-fan", Title: "Unemployment", Kind: Outlook,
				Description: "The unemployment rate: median, 90% band and the scenario's path.",
				Series: append(fan("Median", "ramm/baseline/ca/unemployment"),
					series("Scenario", "ramm//ca/unemployment")),
			},
			{
				ID: "stress-fan", Title: "Financial stress ahead", Kind: Outlook,
				Description: "Canada's stress index: median, 90% band and the scenario's path.",
				Series:      append(fan("Median", "ramm/baseline/ca/stress"), series("Scenario", "ramm//ca/stress")),
			},
			{
				ID: "high-stress-ahead", Title: "Chance of high stress", Kind: Outlook,
				Description: "The share of simulated paths that are in the high-stress regime.",
				Series: []Series{
					series("Canada", "ramm/baseline/ca/high_stress_probability"),
					series("United States", "ramm/baseline/us/high_stress_probability"),
				},
			},
			{
				ID: "growth-at-risk", Title: "Growth at risk", Kind: History,
				Description: "GDP growth 12 months ahead, as it was forecast on each day. The band's lower edge is " +
					"growth at risk.",
				Series: monthsAhead(12, fan("Median", "ramm/baseline/ca/gdp_growth")),
			},
			{
				ID: "adverse-path", Title: "Output and asset prices in the scenario", Kind: Outlook,
				Description: "Change from today's level.",
				Series: []Series{
					declared("ramm//ca/gdp_change"),
					declared("ramm//ca/house_price_change"),
					declared("ramm//ca/equity_change"),
					series("US output", "ramm//us/output_change"),
				},
			},
			{
				ID: "adverse-rates", Title: "Interest rates in the scenario", Kind: Outlook,
				Description: "Canadian government rates, and the US Baa spread that stands in for a Canadian " +
					"corporate spread.",
				Series: []Series{
					declared("ramm//ca/short_rate"),
					declared("ramm//ca/long_rate"),
					declared("ramm//ca/spread"),
				},
			},
			response("gdp-response", "GDP after a stress shock", "Canadian GDP", "Canadian", "gdp_to_ca_stress"),
			response("unemployment-response", "Unemployment after a stress shock",
				"the unemployment rate", "Canadian", "unemployment_to_ca_stress"),
			response("spillover-response", "Canadian stress after a US shock", "Canada's index", "US", "stress_to_us_stress"),
			{
				ID: "sampler", Title: "Thresholds and their estimation", Kind: Table, Wide: true,
				Description: "Each threshold's 90% credible interval. R-hat near 1 and a large effective sample " +
					"mean that the sampler has converged.",
				Series: append(samplerRow("Canada", "ca"), samplerRow("United States", "us")...),
			},
		},
	}
}

func monthsAhead(months int, all []Series) []Series {
	for i := range all {
		all[i] = all[i].at(months)
	}
	return all
}

func response(id, title, of, origin, metric string) Panel {
	return Panel{
		ID: id, Title: title, Kind: Outlook,
		Description: "The response of " + of + " to the same rise in " + origin + " stress in each regime, with 90% bands.",
		Series: append(fan("Low stress", "ramm/response_low/ca/"+metric),
			fan("High stress", "ramm/response_high/ca/"+metric)...),
	}
}

func samplerRow(name, country string) []Series {
	at := "ramm/observed/" + country + "/"
	return []Series{
		series("Threshold", at+"threshold").row(name),
		series("5th percentile", at+"threshold_p05").row(name),
		series("95th percentile", at+"threshold_p95").row(name),
		declared(at + "sample_months").row(name),
		declared(at + "rhat").row(name),
		declared(at + "ess").row(name),
	}
}
