package watchlist

import (
	"github.com/riskmon/riskmon/engine/chain"
	"github.com/riskmon/riskmon/engine/panel"
)

// Bank is one line of the list, with what lies behind it.
type Bank struct {
	ID   string `json:"bank"`
	Name string `json:"name"`
	// Rank is 1 for the most fragile bank, and zero for the system.
	Rank            int     `json:"rank,omitzero"`
	Assets          float64 `json:"assets"`
	CapitalRatio    float64 `json:"capital_ratio"`
	CapitalLow      float64 `json:"capital_low"`
	LoanLossRate    float64 `json:"loan_loss_rate"`
	CapitalAfterRun float64 `json:"capital_after_run"`
	Fragility       float64 `json:"fragility"`

	Changes []panel.Change `json:"changes"`
	Run     Run            `json:"run"`
	// Assumed lists what the bank did not file, and what stands in.
	Assumed []string `json:"assumed,omitempty"`
}

// Run is the money in a deposit run.
type Run struct {
	Withdrawn      float64 `json:"withdrawn"`
	Cash           float64 `json:"cash"`
	SecuritiesLoss float64 `json:"securities_loss"`
	LoanLoss       float64 `json:"loan_loss"`
	Realised       float64 `json:"realised"`
	// BreakingShare is nil for the system.
	BreakingShare *float64 `json:"breaking_share,omitzero"`
}

func newBank(b *chain.USBank, rank int) Bank {
	line := Bank{
		ID: b.ID, Name: b.Name, Rank: rank, Assets: b.Assets, CapitalRatio: b.CapitalRatio(),
		CapitalLow: b.Outcome.CapitalLow(), LoanLossRate: b.Outcome.LoanLossRate(),
		CapitalAfterRun: b.Run.CapitalAfter(), Fragility: b.Fragility,
		Changes: b.Outcome.Changes(),
		Run: Run{
			Withdrawn: b.Run.Withdrawn, Cash: b.Cash + b.Trading, Realised: b.Run.Realised,
			SecuritiesLoss: b.Run.SecuritiesLoss, LoanLoss: b.Run.LoanLoss,
		},
	}
	if rank == 0 {
		line.Name = "All banks"
	} else {
		line.Run.BreakingShare = &b.Run.BreakingShare
	}
	for _, gap := range panel.AllGaps() {
		if b.Assumed&gap != 0 {
			line.Assumed = append(line.Assumed, gap.String())
		}
	}
	return line
}
