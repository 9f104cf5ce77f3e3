package dashboards

import "github.com/riskmon/riskmon/events"

// The ids of the board of US banks, of its watch list, and of the board of one bank.
const (
	USBanksBoard   = "us-banks"
	WatchListPanel = "watch-list"
	USBankBoard    = "us-bank"
)

const (
	estimatesOnly = "These are model estimates from public data, and no supervisor's assessment."
	noFilings     = "No FDIC filings have been fed: riskmon fetch --fdic gets them."
	// filed, stressed and run begin the paths of the banks' rows; the entity follows.
	filed, stressed, run = "panel/observed/", "panel//", "depositrun/observed/"
)

var usBanksBoard = withUnits(usBanks())[0]

// USBanks returns the board of US banks. It is not among Boards, since only a timeline with FDIC
// filings has it. The caller must not change it.
func USBanks() *Board { return &usBanksBoard }

// HasUSBanks reports whether a timeline has any result on US banks.
func HasUSBanks(source Source) bool { return len(source.Keys("panel")) > 0 }

func usBanks() Board {
	const system, each = events.System + "/", "fdic_*/"
	board := Board{
		ID: USBanksBoard, Title: "US banks", Scenarios: []string{severe},
		Description: "Every US bank that files with the FDIC, in a severe recession and in a deposit run. " +
			estimatesOnly,
		Panels: []Panel{
			{
				ID: "us-bank-summary", Title: "All banks together", Kind: Stats, Wide: true,
				Description: "Capital is CET1, or Tier 1 where that is not filed, over risk-weighted assets.",
				Series: []Series{
					declared(filed + system + "banks"),
					series("Assets, USD", filed+system+"assets").places(0),
					declared(filed + system + "capital_ratio"),
					series("Lowest in a recession", stressed+system+"capital_low"),
					series("After a run", run+system+"capital_after_run"),
					series("Below the minimum in either", filed+system+"banks_below_minimum"),
				},
			},
			{
				ID: WatchListPanel, Title: "Watch list", Kind: Table, Wide: true, Ranked: true,
				Description: "The most fragile banks, the largest, and the largest that fall below the minimum. " +
					"Fragility is how far the worse of the severe scenario and a run falls short of it. " +
					"The command riskmon banks lists every bank.",
				Series: []Series{
					declared(filed + each + "fragility").places(1),
					declared(filed + each + "rank"),
					series("Assets, USD", filed+each+"assets"),
					declared(filed + each + "capital_ratio").places(1),
					series("Lowest in a recession", stressed+each+"capital_low").places(1),
					declared(stressed + each + "loan_loss_rate").places(1),
					series("After a run", run+each+"capital_after_run").places(1),
					declared(filed + each + "bad_loans").places(1),
					declared(run + each + "uninsured").places(0),
				},
			},
			capitalHistory("us-bank-capital", events.System),
			{
				ID: "us-bank-breaches", Title: "Banks below the minimum", Kind: History,
				Description: "Of all banks, whether on the watch list or not.",
				Series: []Series{
					series("In a recession", stressed+system+"banks_below_minimum"),
					series("After a run", run+system+"banks_below_minimum"),
				},
			},
			recessionCauses("us-bank-causes", events.System),
			unrealisedLosses("us-bank-unrealised", events.System),
			{
				ID: "us-charge-offs", Title: "Charge-off rates in a recession", Kind: Outlook, Wide: true,
				Description: "The yearly rate at which all banks write off each type of loan, as CDM projects it.",
				Series: []Series{
					series("Business", stressed+"business/industry_charge_off_rate"),
					series("Commercial property", stressed+"commercial_property/industry_charge_off_rate"),
					series("Mortgages", stressed+"mortgages/industry_charge_off_rate"),
					series("Cards", stressed+"cards/industry_charge_off_rate"),
				},
			},
		},
	}
	for i := range board.Panels {
		board.Panels[i].Empty = noFilings
	}
	return board
}

// USBank returns the board that shows why one bank stands where it does. It is not among Boards.
func USBank(id string) Board {
	bank := id + "/"
	board := Board{
		ID: USBankBoard, Title: "One US bank", Scenarios: []string{severe},
		Description: estimatesOnly + " A bank has figures on the days that it is on the watch list.",
		Panels: []Panel{
			{
				ID: "bank-standing", Title: "Where it stands", Kind: Stats, Wide: true,
				Description: "Fragility is the shortfall from the minimum in the worse of the severe scenario " +
					"and a run. Rank 1 is the most fragile of all banks.",
				Series: []Series{
					declared(filed + bank + "rank"),
					declared(filed + bank + "fragility"),
					declared(filed + bank + "capital_ratio"),
					series("Lowest in a recession", stressed+bank+"capital_low"),
					series("After a run", run+bank+"capital_after_run"),
					declared(run + bank + "breaking_share").places(0),
				},
			},
			capitalHistory("bank-capital", id),
			recessionCauses("bank-causes", id),
			{
				ID: "bank-against-all", Title: "Against all banks", Kind: Bars,
				Description: "From its last filing. Loans are shares of its loans, and the rest of its assets.",
				Series: againstAll(id,
					filed+"/bad_loans", filed+"/construction_share", filed+"/income", run+"/uninsured", run+"/cash"),
			},
			unrealisedLosses("bank-unrealised", id),
			{
				ID: "bank-filing", Title: "Size and losses", Kind: Stats, Wide: true,
				Description: "Loan losses are nine quarters' in the scenario, over today's loans.",
				Series: []Series{
					series("Assets, USD", filed+bank+"assets"),
					declared(stressed + bank + "loan_loss_rate"),
					declared(filed + bank + "rwa_estimated"),
				},
			},
		},
	}
	for i := range board.Panels {
		board.Panels[i].Empty = "The bank is not on the watch list in these dates."
	}
	return withUnits(board)[0]
}

func capitalHistory(id, entity string) Panel {
	return Panel{
		ID: id, Title: "Capital today, in a recession and after a run", Kind: History,
		Description: "The lowest ratio over nine quarters of the scenario, and the ratio after " +
			"selling assets, at the day's prices, to pay all uninsured depositors.",
		Series: []Series{
			declared(filed + entity + "/capital_ratio"),
			series("Lowest in a recession", stressed+entity+"/capital_low"),
			series("After a run", run+entity+"/capital_after_run"),
			series("Minimum", filed+events.System+"/minimum").as(Limit),
		},
	}
}

func recessionCauses(id, entity string) Panel {
	return Panel{
		ID: id, Title: "What a recession does to capital", Kind: Waterfall,
		Description: "The change in the capital ratio over nine quarters of the scenario, by cause.",
		Series:      waterfall(stressed + entity + "/change_"),
	}
}

func unrealisedLosses(id, entity string) Panel {
	return Panel{
		ID: id, Title: "Losses (+) and gains (−) that capital does not show", Kind: History,
		Description: "What the move in Treasury yields has cost on bonds and fixed-rate loans, in points of the " +
			"capital ratio. A run realises the losses.",
		Series: []Series{
			series("Securities", run+entity+"/securities_loss").as(Stacked),
			series("Loans", run+entity+"/loan_loss").as(Stacked),
		},
	}
}

// againstAll gives a row for each path, which names no entity, with a column for the bank and one for the system.
func againstAll(id string, paths ...string) []Series {
	var all []Series
	for _, path := range paths {
		own := declared(path)
		own.Row, own.Label, own.Key.Entity = own.Label, "This bank", id
		system := own
		system.Label, system.Key.Entity = "All banks", events.System
		all = append(all, own, system)
	}
	return all
}
