package dashboards

import (
	"strings"

	"github.com/riskmon/riskmon/engine/chain"
)

func systemic() Board {
	const (
		system = "systemic/observed/system/"
		firm   = "systemic/observed/" + chain.FirmPrefix + "*/"
		claims = "cca/observed/" + chain.FirmPrefix + "*/"
		total  = "cca/observed/" + chain.AllFirms + "/"

		needsPrices   = "This needs the prices of listed firms: give a workbook of them to --data or ingest."
		needsAccounts = "This needs listed firms with market values, assets and equity."
	)
	return Board{
		ID: "systemic", Title: "Systemic risk", Scenarios: []string{observed},
		Description: "What the share prices of listed firms say about the capital they would lack in a crash, " +
			"and about how they move together.",
		Panels: []Panel{
			{
				ID: "srisk", Title: "The system's capital shortfall in a crisis (SRISK)", Kind: History,
				Description: "What the firms would lack of their required capital if the market crashed. " +
					"It steps when accounts are published, and drops when a firm fails and leaves.",
				Series: []Series{series("SRISK", system+"srisk")}, Empty: needsAccounts,
			},
			{
				ID: "srisk-ranking", Title: "Who would be short", Kind: Bars, Ranked: true, Positive: true,
				Description: "Each firm's SRISK. Firms with a surplus are left out.",
				Series:      []Series{series("SRISK", firm+"srisk")},
				Empty:       "No firm has a shortfall, or none has market values and accounts.",
			},
			{
				ID: "who-moves-whom", Title: "Who moves whom", Kind: Network, Ranked: true,
				Description: "Arrows reach each firm from those whose shocks explain most of its variance. " +
					"Thicker arrows explain more. Most of it is movement on the same day, so it is no proof of cause.",
				Series: []Series{series("Share of variance", system+"link_*")}, Empty: needsPrices,
			},
			{
				ID: "connectedness", Title: "How closely the firms move together", Kind: History,
				Description: "Connectedness is the share of a firm's variance that comes from others. The absorption " +
					"ratio is the share of all variance that a few common factors explain.",
				Series: []Series{declared(system + "connectedness"), declared(system + "absorption_ratio")},
				Empty:  needsPrices,
			},
			{
				ID: "firm-measures", Title: "Firm by firm", Kind: Table, Ranked: true, Wide: true,
				Description: "MES is the mean loss on the market's worst days, and LRMES the loss in a crash. " +
					"ΔCoVaR is what a firm's bad day adds to the market's value at risk. " +
					"A negative SRISK is a surplus.",
				Series: []Series{
					series("SRISK", firm+"srisk"),
					series("Share", firm+"srisk_share").places(1),
					declared(firm + "market_value"),
					series("Leverage", firm+"leverage").places(1),
					series("LRMES", firm+"lrmes").places(1),
					series("MES", firm+"mes"),
					declared(firm + "delta_covar"),
					series("To others", firm+"connectedness_to").places(0),
					series("From others", firm+"connectedness_from").places(0),
				},
				Empty:   needsPrices,
				Missing: "SRISK needs a market value and accounts, and every measure needs enough prices.",
			},
			{
				ID: "firms-distance", Title: "The firms' distance to default", Kind: History,
				Description: "How far their assets, valued from their shares, are above their debts. " +
					"It is weighted by debt.",
				Series: []Series{series("All firms", total+"distance_to_default")}, Empty: needsAccounts,
			},
			{
				ID: "firms-claims", Title: "Default risk and the implied guarantee", Kind: Table, Ranked: true,
				Description: "The guarantee is the part of creditors' expected loss over five years that the CDS " +
					"spread does not price.",
				Series: []Series{
					declared(claims + "fair_value_spread_bps").places(0),
					declared(claims + "distance_to_default"),
					series("Expected loss", claims+"expected_loss").places(1),
					declared(claims + "implied_guarantee").places(1),
				},
				Empty: needsAccounts, Missing: "The implied guarantee needs a CDS spread.",
			},
		},
	}
}

// banksOnly keeps the listed firms and their total, which count in a currency of their own, out of a series.
func (s Series) banksOnly() Series {
	s.Except = strings.TrimSuffix(chain.FirmPrefix, "_")
	return s
}

func debtRankPanel() Panel {
	const bank = "network/observed/*/"
	return Panel{
		ID: "debt-rank", Title: "DebtRank", Kind: Bars, Ranked: true,
		Description: "The share of all banks' capital that the others lose when one fails and nothing is recovered.",
		Series: []Series{
			series("Passed on in full", bank+"debt_rank"),
			series("Passed on once", bank+"debt_rank_single_pass"),
		},
		Empty: "This needs exposures between the banks.",
	}
}
